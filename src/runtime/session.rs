//! Starting a program, and every way in which it can end.

use std::ffi::{CString, c_int};
use std::io;
use std::os::unix::ffi::OsStringExt;

use super::executable::{MODULE_FAILURE_STATUS, report};
use super::{ProgramState, output, stack, system};

pub(crate) type Entry = extern "C" fn() -> c_int;

/// Why a program ended.
pub(crate) enum Stop {
    Exit(c_int),
    /// The record is an exit status in one byte, then a C string.
    Fault {
        record: *const u8,
        value: i32,
    },
    StackOverflow,
    BadPointer {
        instruction: usize,
    },
    OutOfMemory,
    Output(io::Error),
}

struct Session {
    initialiser: Option<extern "C" fn()>,
    entry: Option<Entry>,
    arguments: Option<Vec<CString>>,
    outcome: Option<Stop>,
}

static SESSION: ProgramState<Session> =
    ProgramState::new(Session { initialiser: None, entry: None, arguments: None, outcome: None });

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_fault(record: *const u8, value: i32) -> ! {
    stop(Stop::Fault { record, value })
}

pub(super) fn run(
    initialiser: Option<extern "C" fn()>,
    entry: Entry,
    arguments: Vec<CString>,
) -> Stop {
    extern "C" fn body() {
        let (initialiser, entry) = SESSION.with(|session| (session.initialiser, session.entry));
        if let Some(initialiser) = initialiser {
            initialiser();
        }
        stop(Stop::Exit(entry.map_or(0, |entry| entry())));
    }
    let fresh =
        Session { initialiser, entry: Some(entry), arguments: Some(arguments), outcome: None };
    SESSION.with(|session| *session = fresh);
    let outcome = stack::run(body).then(|| SESSION.with(|session| session.outcome.take()));
    after_flushing(outcome.flatten().unwrap_or(Stop::OutOfMemory))
}

fn after_flushing(outcome: Stop) -> Stop {
    output::try_flush().map_or_else(Stop::Output, |()| outcome)
}

/// Ends the program from any depth.
#[cold]
pub(super) fn stop(outcome: Stop) -> ! {
    if !stack::is_running() {
        system::_exit(report(after_flushing(outcome), MODULE_FAILURE_STATUS));
    }
    SESSION.with(|session| session.outcome = Some(outcome));
    stack::leave()
}

pub(super) fn with_arguments<R>(action: impl FnOnce(&[CString]) -> R) -> R {
    let of_process = || {
        std::env::args_os().filter_map(|argument| CString::new(argument.into_vec()).ok()).collect()
    };
    SESSION.with(|session| action(session.arguments.get_or_insert_with(of_process)))
}

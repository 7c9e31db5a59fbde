//! Starting a program, and every way in which it can end.

use std::ffi::{CStr, CString, c_char, c_int};
use std::io::{self, Read, Write};
use std::os::unix::ffi::OsStringExt;
use std::sync::{Mutex, PoisonError};

use super::{
    Descriptor, ProgramState, collector, frames, heap, input, manual_memory, output, stack, system,
};

/// The status when the output cannot be written, as `EX_IOERR` in `sysexits.h`.
const OUTPUT_FAILURE_STATUS: c_int = 74;
/// Only UDF modules can be called from C, so theirs is the status of a failure outside `main`.
const MODULE_FAILURE_STATUS: c_int = 2;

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

/// What a program that runs inside another process is connected to.
pub(crate) struct Host<'a> {
    pub input: &'a mut dyn Read,
    pub output: &'a mut dyn Write,
    pub flush_each_line: bool,
    pub arguments: Vec<CString>,
}

/// Runs a program in this process, and frees all that it allocated.
pub(crate) fn run_hosted(initialiser: Option<extern "C" fn()>, entry: Entry, host: Host) -> Stop {
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
    // SAFETY: both streams are disconnected below, before the borrows end.
    unsafe {
        input::connect(host.input);
        output::connect(host.output, host.flush_each_line);
    }
    let outcome = run(initialiser, entry, host.arguments);
    input::disconnect();
    output::disconnect();
    heap::reset();
    collector::forget_roots();
    frames::reset();
    manual_memory::reset();
    outcome
}

/// The `main` of a built program calls this, and exits with its result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn advcalc_start(
    entry: Entry,
    count: c_int,
    values: *const *const c_char,
    failure_status: c_int,
) -> c_int {
    // SAFETY: these are the arguments of `main`.
    let argument = |index| unsafe { CStr::from_ptr(*values.add(index)) }.to_owned();
    report(run(None, entry, (0..count as usize).map(argument).collect()), failure_status)
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_fault(record: *const u8, value: i32) -> ! {
    stop(Stop::Fault { record, value })
}

fn run(initialiser: Option<extern "C" fn()>, entry: Entry, arguments: Vec<CString>) -> Stop {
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

/// Says on standard error why a built program ended, and gives its exit status.
fn report(outcome: Stop, failure_status: c_int) -> c_int {
    let failure = |message| (format!("run-time error: {message}"), failure_status);
    let (message, status) = match outcome {
        Stop::Exit(status) => return status,
        Stop::Fault { record, value } => {
            // SAFETY: the compiler lays records out as `Stop::Fault` says.
            let (status, text) =
                unsafe { (*record, CStr::from_ptr(record.add(1).cast()).to_string_lossy()) };
            (
                if text.ends_with(' ') { format!("{text}{value}") } else { text.into_owned() },
                status.into(),
            )
        }
        Stop::StackOverflow => failure("stack overflow"),
        Stop::BadPointer { .. } => failure("use of a null or wild pointer"),
        Stop::OutOfMemory => failure("out of memory"),
        Stop::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => return 0,
        Stop::Output(error) => {
            (format!("error: cannot write the output: {error}"), OUTPUT_FAILURE_STATUS)
        }
    };
    // If standard error fails too, the status is all that is left to say.
    let _ = Descriptor::errors().write_all((message + "\n").as_bytes());
    status
}

pub(super) fn with_arguments<R>(action: impl FnOnce(&[CString]) -> R) -> R {
    let of_process = || {
        std::env::args_os().filter_map(|argument| CString::new(argument.into_vec()).ok()).collect()
    };
    SESSION.with(|session| action(session.arguments.get_or_insert_with(of_process)))
}

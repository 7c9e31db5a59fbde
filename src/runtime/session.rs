//! Starts a program, and handles every way in which it can end.
//!
//! A program is a coroutine with its own stack. The caller creates that stack with [`new_stack`]
//! and calls [`resume`]. The program runs until it stores a [`Request`] in [`SESSION`] and switches
//! back. The caller serves a request for I/O and resumes the program. After [`Request::End`], the
//! caller drops the stack without unwinding it.

use std::ffi::{CString, c_int};
use std::io;
use std::ops::Range;
use std::os::unix::ffi::OsStringExt;

use super::bad_rows::Row;
use super::call_stack::{self, FoldedStack};
use super::rows;
use super::stack::{self, Stack};
use super::steps::StepRecord;
use super::table::RowError;
use super::{ProgramState, executable};

pub(crate) type Entry = extern "C" fn() -> c_int;

/// The reason why a program ended.
pub(crate) enum StopReason {
    Exit(c_int),
    /// A run-time check failed. `record` points to an encoded `TrapRecord`.
    Trap {
        record: *const u8,
        value: i32,
        row: Option<Row>,
    },
    BadRow {
        row: Row,
        problem: RowError,
    },
    StackOverflow,
    BadPointer,
    OutOfMemory,
    Input(io::Error),
    Output(io::Error),
}

/// The reason why a program has switched back to its caller.
pub(super) enum Request {
    Read(*mut [u8]),
    Write(*const [u8]),
    /// The buffer [`ProgramSession::steps`] is full.
    TakeSteps,
    /// The program has ended, and must not be resumed.
    End(StopReason),
}

/// The entry point and arguments of one run, and the data that the program and its caller exchange.
#[derive(Default)]
pub(super) struct ProgramSession {
    initialiser: Option<extern "C" fn()>,
    entry: Option<Entry>,
    arguments: Option<Vec<CString>>,
    request: Option<Request>,
    /// The addresses of a JIT-compiled program's code, for capturing its call stack.
    pub code: Option<Range<usize>>,
    /// The code addresses on the call stack, captured at a run-time error.
    pub call_stack: FoldedStack<usize>,
    /// Whether I/O goes through a [`Request`], instead of directly to the standard streams.
    pub sends_io_requests: bool,
    /// The number of bytes that the last [`Request::Read`] read.
    pub bytes_read: usize,
    /// The executed instructions that the host has not seen yet, if the program is traced.
    pub steps: Vec<StepRecord>,
    pub max_buffered_steps: usize,
}

const NO_SESSION: ProgramSession = ProgramSession {
    initialiser: None,
    entry: None,
    arguments: None,
    request: None,
    code: None,
    call_stack: FoldedStack::new(),
    sends_io_requests: false,
    bytes_read: 0,
    steps: Vec::new(),
    max_buffered_steps: 0,
};
pub(super) static SESSION: ProgramState<ProgramSession> = ProgramState::new(NO_SESSION);

impl ProgramSession {
    pub fn new(
        initialiser: Option<extern "C" fn()>,
        entry: Entry,
        arguments: Vec<CString>,
    ) -> Self {
        Self { initialiser, entry: Some(entry), arguments: Some(arguments), ..NO_SESSION }
    }
}

/// Stops the program at a trap. Compiled code calls this when a run-time check fails.
#[unsafe(no_mangle)]
pub extern "C" fn advcalc_fault(record: *const u8, value: i32) -> ! {
    stop(StopReason::Trap { record, value, row: rows::current() })
}

/// Creates a stack on which the session's program starts when it is first resumed.
pub(super) fn new_stack(frame_bytes: Option<usize>) -> Option<Stack> {
    extern "C" fn body() {
        let (initialiser, entry) = SESSION.with(|session| (session.initialiser, session.entry));
        if let Some(initialiser) = initialiser {
            initialiser();
        }
        stop(StopReason::Exit(entry.map_or(0, |entry| entry())));
    }
    Stack::new(body, frame_bytes)
}

pub(super) fn resume(stack: &mut Stack) -> Request {
    stack.resume();
    SESSION
        .with(|session| session.request.take())
        .expect("a program leaves only through `suspend_with`")
}

/// Suspends the program, and returns when the caller of [`resume`] has served the request.
pub(super) fn suspend_with(request: Request) {
    SESSION.with(|session| session.request = Some(request));
    stack::suspend();
}

/// Ends the program from any call depth. After a run-time error, it first captures the call stack.
#[cold]
pub(super) fn stop(reason: StopReason) -> ! {
    if matches!(
        reason,
        StopReason::Trap { .. }
            | StopReason::StackOverflow
            | StopReason::BadPointer
            | StopReason::OutOfMemory
    ) && let Some(top) = stack::find_top()
    {
        let code = SESSION.with(|session| session.code.clone());
        let code = code.map_or_else(executable::code, |code| vec![code]);
        let calls = call_stack::capture(&code, top);
        SESSION.with(|session| session.call_stack = calls);
    }
    stop_without_call_stack(reason)
}

/// Ends the program without capturing the call stack, for when the stack cannot be walked.
pub(super) fn stop_without_call_stack(reason: StopReason) -> ! {
    // If C's `main` called the compiled code, there is no context to switch back to.
    if !stack::is_running() {
        executable::exit_from_module(reason);
    }
    suspend_with(Request::End(reason));
    std::process::abort()
}

pub(super) fn with_arguments<R>(action: impl FnOnce(&[CString]) -> R) -> R {
    let of_process = || {
        std::env::args_os().filter_map(|argument| CString::new(argument.into_vec()).ok()).collect()
    };
    SESSION.with(|session| action(session.arguments.get_or_insert_with(of_process)))
}

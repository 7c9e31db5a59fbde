//! Starts and ends a program that was built as an executable, and prints its run-time errors. An
//! executable is linked from *modules* (compiled source files), and its `main` may be C code.

use std::ffi::{CStr, c_char, c_int};
use std::io::{self, Write};
use std::ops::Range;

use super::bad_rows::Notice;
use super::call_stack::sites::SiteTable;
use super::rows::{ROWS, Rows};
use super::session::{self, Entry, ProgramSession, Request, SESSION, StopReason};
use super::trap_record::TrapRecord;
use super::{Descriptor, ProgramState, output, signals, system};

/// The exit status when a stream cannot be read or written: `EX_IOERR` in `sysexits.h`.
const STREAM_FAILURE_STATUS: c_int = 74;
/// The exit status of a run-time error that cannot return to [`advcalc_start`], as when C's `main`
/// calls a module. It is UDF's status, since C can call only UDF code.
const MODULE_FAILURE_STATUS: c_int = 2;

/// A constructor that the C library calls before `main`. It is registered only in an executable,
/// because the runtime must not change a process that only runs JIT-compiled programs.
#[cfg_attr(standalone, unsafe(link_section = ".init_array"))]
#[used]
static SET_UP: extern "C" fn() = set_up;

/// Arranges to flush the output and catch invalid accesses even if C code defines `main` or calls
/// `exit`.
extern "C" fn set_up() {
    extern "C" fn flush_at_exit() {
        if let Err(error) = output::try_flush() {
            exit_from_module(StopReason::Output(error));
        }
    }
    system::atexit(flush_at_exit);
    signals::install_handlers_permanently();
}

/// One table for each module that has functions. A JIT-compiled program registers no table, so
/// `hosted` does not need to save this state.
static SITE_TABLES: ProgramState<Vec<SiteTable<'static>>> = ProgramState::new(Vec::new());

/// Registers a module's table of call sites. Each module calls this before `main`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn advcalc_add_sites(table: *const u32, addresses: *const usize) {
    // SAFETY: the compiler has made both arrays, and they last as long as the process.
    SITE_TABLES.with(|tables| tables.push(unsafe { SiteTable::read(table, addresses) }));
}

/// Prepares for a breakpoint instruction. Code built with `-g` calls this when a check fails.
#[unsafe(no_mangle)]
pub extern "C" fn advcalc_expect_breakpoint() {
    // A write error happens again when the program ends, and is reported then.
    let _ = output::try_flush();
    signals::survive_breakpoints();
}

pub(super) fn code() -> Vec<Range<usize>> {
    SITE_TABLES.with(|tables| tables.iter().filter_map(SiteTable::code).collect())
}

/// Runs `entry` on a new stack, and returns the exit status. An executable's `main` calls this.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn advcalc_start(
    entry: Entry,
    count: c_int,
    values: *const *const c_char,
    failure_status: c_int,
) -> c_int {
    signals::survive_closed_pipes();
    // SAFETY: these are the arguments of `main`.
    let argument = |index| unsafe { CStr::from_ptr(*values.add(index)) }.to_owned();
    SESSION.exchange(&mut ProgramSession::new(
        None,
        entry,
        (0..count as usize).map(argument).collect(),
    ));
    let reason = match session::new_stack(None).map(|mut stack| session::resume(&mut stack)) {
        Some(Request::End(reason)) => reason,
        _ => StopReason::OutOfMemory,
    };
    finish(reason, failure_status)
}

/// Ends the process when there is no call of [`advcalc_start`] to return from.
pub(super) fn exit_from_module(reason: StopReason) -> ! {
    // SAFETY: null means all of C's streams, which `_exit` would not flush.
    unsafe { system::fflush(std::ptr::null_mut()) };
    system::_exit(finish(reason, MODULE_FAILURE_STATUS))
}

/// Ends the process after a failed allocation outside the program's stack. It allocates nothing.
#[cfg(standalone)]
pub(super) fn exit_without_memory() -> ! {
    // The exit status shows that the program failed, even if these two writes fail.
    let _ = output::try_flush();
    let _ = Descriptor::errors().write_all(b"run-time error: out of memory\n");
    system::_exit(MODULE_FAILURE_STATUS)
}

fn finish(reason: StopReason, failure_status: c_int) -> c_int {
    let reason = output::try_flush().map_or_else(StopReason::Output, |()| reason);
    for Notice { problem, .. } in ROWS.with(Option::take).into_iter().flat_map(Rows::into_notices) {
        // If standard error cannot be written, there is nowhere left to report that.
        let _ =
            writeln!(Descriptor::errors(), "warning: {}\nhelp: {}", problem.message, problem.help);
    }
    report(reason, failure_status)
}

/// Prints why the program ended on standard error, if it failed, and returns the exit status.
fn report(reason: StopReason, failure_status: c_int) -> c_int {
    let failure = |message: &str| (format!("run-time error: {message}"), failure_status);
    let message_has_location = matches!(reason, StopReason::Trap { .. });
    let is_program_error = !matches!(reason, StopReason::Output(_));
    let (message, status) = match reason {
        StopReason::Exit(status) => return status,
        StopReason::Trap { record, value, row } => {
            // SAFETY: compiled code passes only the records that the compiler has made.
            let record = unsafe { TrapRecord::decode(record) };
            let status = record.status.into();
            let place = row.map_or(String::new(), |row| format!(" in row {}", row.number));
            (record.message_with(value) + &place, status)
        }
        StopReason::BadRow { row, problem } => {
            failure(&format!("row {}: {}\nhelp: {}", row.number, problem.message, problem.help))
        }
        StopReason::Input(error) => {
            (format!("error: cannot read the input: {error}"), STREAM_FAILURE_STATUS)
        }
        StopReason::StackOverflow => failure("stack overflow"),
        StopReason::BadPointer => failure("use of a null or wild pointer"),
        StopReason::OutOfMemory => failure("out of memory"),
        StopReason::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => return 0,
        StopReason::Output(error) => {
            (format!("error: cannot write the output: {error}"), STREAM_FAILURE_STATUS)
        }
    };
    let addresses = SESSION.with(|session| std::mem::take(&mut session.call_stack));
    let calls = SITE_TABLES.with(|tables| {
        addresses
            .resolved(|address| tables.iter().flat_map(|table| table.calls_at(address)).collect())
    });
    let adds_information =
        calls.has_callers() || !message_has_location && !calls.entries().is_empty();
    let call_stack =
        if is_program_error && adds_information { calls.text() } else { String::new() };
    // If standard error cannot be written, only the exit status reports the failure.
    let _ = Descriptor::errors().write_all(format!("{message}\n{call_stack}").as_bytes());
    status
}

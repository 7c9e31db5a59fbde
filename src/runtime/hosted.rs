//! A program that runs inside another process.

use std::ffi::CString;
use std::io::{Read, Write};
use std::sync::{Mutex, PoisonError};

use super::session::{Entry, Stop, run};
use super::{collector, frames, heap, input, manual_memory, output};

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

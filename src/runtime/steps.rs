//! Reports each executed instruction of a traced program to the *host*, the process that compiled
//! the program (see `hosted`).

use super::session::{self, Request, SESSION};
use super::stack;

/// The report that one instruction has been executed.
#[derive(Clone, Copy)]
pub(crate) struct StepRecord {
    /// The front end's number for the instruction.
    pub instruction: u32,
    /// The instruction's result, sign-extended.
    pub value: i64,
    /// The front end's tag for the result, which says whether the result is defined.
    pub shadow: u32,
}

/// Buffers a record, because switching to the host takes several system calls.
#[unsafe(no_mangle)]
pub extern "C" fn advcalc_record_step(instruction: u32, value: i64, shadow: u32) {
    stack::ensure_headroom();
    let is_full = SESSION.with(|session| {
        session.steps.push(StepRecord { instruction, value, shadow });
        session.steps.len() >= session.max_buffered_steps
    });
    if is_full {
        session::suspend_with(Request::TakeSteps);
    }
}

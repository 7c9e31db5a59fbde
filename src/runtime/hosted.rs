//! Runs a JIT-compiled program (the guest) inside the process that compiled it (the host).
//!
//! The runtime keeps a program's state in `ProgramState` statics. So each time the guest runs, the
//! host takes a lock, swaps the guest's state into those statics, and switches to the guest's
//! stack. When the guest ends or needs the host's streams, it switches back, and the host swaps the
//! state out and releases the lock.
//!
//! The host's `Read` and `Write` therefore run on the host's stack, under the host's signal
//! handlers and with no lock held. The runtime stays consistent even if they panic, cause a
//! segmentation fault, or run another program.

use std::ffi::CString;
use std::io::{self, Read, Write};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use super::bad_rows::Notice;
use super::call_stack::FoldedStack;
use super::collector::GLOBAL_ROOTS;
use super::contraction::Workspace;
use super::fields::LINE;
use super::frames::{FRAMES, Frames};
use super::heap::{HEAP, Heap};
use super::input::{INPUT, Input};
use super::library::SHARED_BUFFER;
use super::manual_memory::{ALLOCATIONS, Allocations};
use super::output::{OUTPUT, Output};
use super::rows::{ROWS, Rows};
use super::session::{self, Entry, ProgramSession, Request, SESSION, StopReason};
use super::stack::Stack;
use super::steps::StepRecord;
use super::streams::{read_some, write_and_flush};
use super::tensor::WORKSPACES;

const MAX_BUFFERED_STEPS: usize = 4_096;

/// The streams and arguments that the host provides for the program.
pub(crate) struct Host<'a> {
    pub input: &'a mut dyn Read,
    pub output: &'a mut dyn Write,
    /// Whether the streams are the process's standard ones. If so, the program reads and writes
    /// them directly, and does not switch back to the host for I/O.
    pub has_standard_streams: bool,
    pub flush_each_line: bool,
    pub arguments: Vec<CString>,
    /// The function that receives each step of a traced program. If it fails, the program ends.
    pub on_step: &'a mut dyn FnMut(StepRecord) -> io::Result<()>,
}

/// The values of the statics while a program is suspended. Dropping it frees all the program's
/// memory.
#[derive(Default)]
struct SavedState {
    session: ProgramSession,
    input: Input,
    output: Output,
    heap: Heap,
    global_roots: Vec<usize>,
    frames: Frames,
    allocations: Allocations,
    workspaces: Vec<Workspace>,
    shared_buffer: Vec<u8>,
    rows: Option<Rows>,
    line: Vec<u8>,
}

impl SavedState {
    fn exchange(&mut self) {
        SESSION.exchange(&mut self.session);
        INPUT.exchange(&mut self.input);
        OUTPUT.exchange(&mut self.output);
        HEAP.exchange(&mut self.heap);
        GLOBAL_ROOTS.exchange(&mut self.global_roots);
        FRAMES.exchange(&mut self.frames);
        ALLOCATIONS.exchange(&mut self.allocations);
        WORKSPACES.exchange(&mut self.workspaces);
        SHARED_BUFFER.exchange(&mut self.shared_buffer);
        ROWS.exchange(&mut self.rows);
        LINE.exchange(&mut self.line);
    }

    /// Runs the program until it needs the host's streams or ends.
    fn run_until_request(&mut self, stack: &mut Stack) -> Request {
        static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
        let _lock = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
        self.exchange();
        let request = session::resume(stack);
        self.exchange();
        request
    }
}

/// A compiled program in this process's memory.
pub(crate) struct Guest {
    pub initialiser: Option<extern "C" fn()>,
    pub entry: Entry,
    /// The address range of the program's functions, for the call stack of a run-time error. If it
    /// is `None`, no call stack is captured.
    pub code: Option<Range<usize>>,
    /// An upper bound on the stack space that the program's frames take, or `None` if it may
    /// recurse.
    pub frame_bytes: Option<usize>,
}

/// Runs a program to its end. Returns why it ended, its call stack after a run-time error, and
/// what it has to say about the rows of its input.
pub(crate) fn run_hosted(
    guest: Guest,
    host: Host,
) -> (StopReason, FoldedStack<usize>, Vec<Notice>) {
    let Some(mut stack) = session::new_stack(guest.frame_bytes) else {
        return (StopReason::OutOfMemory, FoldedStack::new(), Vec::new());
    };
    let mut state = SavedState {
        session: ProgramSession::new(guest.initialiser, guest.entry, host.arguments),
        output: Output::new(host.flush_each_line),
        ..SavedState::default()
    };
    state.session.sends_io_requests = !host.has_standard_streams;
    state.session.code = guest.code;
    // On a terminal, each step must appear in order with the program's output.
    state.session.max_buffered_steps = if host.flush_each_line { 1 } else { MAX_BUFFERED_STEPS };
    let reason = loop {
        let mut request = state.run_until_request(&mut stack);
        if let Err(error) = state.session.steps.drain(..).try_for_each(&mut *host.on_step) {
            request = Request::End(StopReason::Output(error));
        }
        match request {
            Request::TakeSteps => {}
            Request::Read(buffer) => {
                // SAFETY: the program has lent this buffer, and is suspended while it is filled.
                state.session.bytes_read =
                    read_some(host.input, unsafe { &mut *buffer }).unwrap_or(0);
            }
            Request::Write(bytes) => {
                // SAFETY: the program is suspended, so its bytes stay as they are.
                if let Err(error) = write_and_flush(host.output, unsafe { &*bytes }) {
                    break StopReason::Output(error);
                }
            }
            Request::End(reason) => {
                let flushed = write_and_flush(host.output, state.output.take_pending());
                break flushed.map_or_else(StopReason::Output, |()| reason);
            }
        }
    };
    (reason, state.session.call_stack, state.rows.map_or(Vec::new(), Rows::into_notices))
}

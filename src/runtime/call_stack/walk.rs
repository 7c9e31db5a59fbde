//! Collects the code addresses on the program's stack.
//!
//! Cranelift keeps a frame pointer in every function, but the runtime and the C library do not. So
//! the system's unwinder is used as far as the innermost frame of compiled code, and the chain of
//! frame pointers from there on.

use std::ffi::{c_int, c_void};
use std::ops::Range;

use super::{FRAME_POINTER, FoldedStack};

/// The results of the unwinder's callback: `_URC_NO_REASON` and `_URC_NORMAL_STOP`.
const CONTINUE: c_int = 0;
const STOP: c_int = 4;

unsafe extern "C" {
    fn _Unwind_Backtrace(
        visit: extern "C" fn(*mut c_void, *mut c_void) -> c_int,
        argument: *mut c_void,
    ) -> c_int;
    fn _Unwind_GetIPInfo(context: *mut c_void, is_interrupted: *mut c_int) -> usize;
    fn _Unwind_GetGR(context: *mut c_void, register: c_int) -> usize;
    fn _Unwind_GetCFA(context: *mut c_void) -> usize;
}

/// The last frame that the unwinder has reached.
struct UnwindState<'a> {
    code: &'a [Range<usize>],
    /// An address inside the instruction that failed or made the call.
    address: usize,
    frame_pointer: usize,
    stack_pointer: usize,
}

fn is_in(code: &[Range<usize>], address: usize) -> bool {
    code.iter().any(|range| range.contains(&address))
}

/// Returns the current call stack, from the innermost frame in `code` until the calls leave `code`.
pub(crate) fn capture(code: &[Range<usize>], stack_top: usize) -> FoldedStack<usize> {
    let mut stack = FoldedStack::new();
    if code.is_empty() {
        return stack;
    }
    let mut state = UnwindState { code, address: 0, frame_pointer: 0, stack_pointer: 0 };
    // SAFETY: `visit` is given the argument that it expects.
    unsafe { _Unwind_Backtrace(visit, (&raw mut state).cast()) };
    let UnwindState { address, mut frame_pointer, stack_pointer: mut lowest, .. } = state;
    if address == 0 {
        return stack;
    }
    stack.push(address);
    // A stray store may have corrupted the chain, so each link must lead further up the stack.
    let highest = stack_top - 2 * size_of::<usize>();
    while (lowest..=highest).contains(&frame_pointer)
        && frame_pointer.is_multiple_of(size_of::<usize>())
    {
        // SAFETY: these two words are on the part of the stack that is in use.
        let [outer, return_address] = unsafe { (frame_pointer as *const [usize; 2]).read() };
        // A return address is just past the call, and so may belong to the next line or function.
        let call = return_address.wrapping_sub(1);
        if !is_in(code, call) {
            break;
        }
        stack.push(call);
        lowest = frame_pointer + 1;
        frame_pointer = outer;
    }
    stack
}

/// Records a frame, and stops the unwinder if the frame is in compiled code. The unwinder also
/// stops by itself, after the first frame for which it has no unwind table.
extern "C" fn visit(context: *mut c_void, state: *mut c_void) -> c_int {
    let mut is_interrupted = 0;
    // SAFETY: the unwinder passes its context, and the argument from `capture`.
    let state = unsafe {
        let state = &mut *state.cast::<UnwindState>();
        let next = _Unwind_GetIPInfo(context, &mut is_interrupted);
        state.address = if is_interrupted == 0 { next.saturating_sub(1) } else { next };
        state.frame_pointer = _Unwind_GetGR(context, FRAME_POINTER.into());
        state.stack_pointer = _Unwind_GetCFA(context);
        state
    };
    if is_in(state.code, state.address) { STOP } else { CONTINUE }
}

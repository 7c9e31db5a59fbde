//! The large stack that a program runs on, and the way out of it.
//!
//! Switching contexts, rather than starting a thread, lets a fault leave any depth of compiled code
//! at once and hand its report to whoever started the program.

use std::ffi::c_int;
use std::ops::Range;
use std::ptr::null_mut;

use super::ProgramState;
use super::session::{Stop, stop};
use super::system::{self, Context, SignalAction, SignalDetails, StackArea};

/// Pages are only used once they are touched.
const LARGEST_STACK: usize = 1 << 30;
const SMALLEST_STACK: usize = 8 << 20;
const GUARD: usize = 1 << 20;
const SIGNAL_STACK: usize = 64 << 10;
/// What the runtime and the C library may need below a compiled function's frame.
const RUNTIME_MARGIN: usize = 256 << 10;
const SIGNALS: [c_int; 2] = [system::SIGSEGV, system::SIGBUS];

struct Stack {
    /// From the guard's lowest address to the stack's top; empty when no program runs.
    area: Range<usize>,
    thread: usize,
    caller: Context,
    previous_actions: [SignalAction; 2],
}

static STACK: ProgramState<Stack> = ProgramState::new(Stack {
    area: 0..0,
    thread: 0,
    caller: Context::new(),
    previous_actions: [SignalAction::new(0, 0); 2],
});

/// Calls `body` on a new stack, and returns when it calls [`leave`]. False if there is no memory.
pub(super) fn run(body: extern "C" fn()) -> bool {
    let Some(mapping) = map_stack() else { return false };
    let area = mapping.start..mapping.end - SIGNAL_STACK;
    let signal_area = StackArea { start: area.end, flags: 0, size: SIGNAL_STACK };
    let (caller, previous_actions) = STACK.with(|stack| {
        (stack.area, stack.thread) = (area.clone(), system::pthread_self());
        (&raw mut stack.caller, stack.previous_actions.as_mut_ptr())
    });
    let action =
        SignalAction::new(on_bad_access as *const () as usize, system::SA_DETAILS_ON_OWN_STACK);
    let (mut context, mut previous_area) = (Context::new(), StackArea::default());
    // SAFETY: every pointer is to a live value of the type that the C library expects, and the
    // mapping is ours until it is unmapped, after the last use of either stack.
    unsafe {
        system::mprotect(area.start, GUARD, system::PROT_NONE);
        system::sigaltstack(&signal_area, &mut previous_area);
        for (index, signal) in SIGNALS.into_iter().enumerate() {
            system::sigaction(signal, &action, previous_actions.add(index));
        }
        system::getcontext(&mut context);
        context.stack = StackArea { start: area.start, flags: 0, size: area.len() };
        system::makecontext(&mut context, body, 0);
        system::swapcontext(caller, &context);
        restore_signal_actions();
        system::sigaltstack(&previous_area, null_mut());
        system::munmap(mapping.start, mapping.len());
    }
    STACK.with(|stack| stack.area = 0..0);
    true
}

fn map_stack() -> Option<Range<usize>> {
    let sizes = std::iter::successors(Some(LARGEST_STACK), |size| Some(size / 2));
    sizes.take_while(|&size| size >= SMALLEST_STACK).find_map(|size| {
        // SAFETY: a new anonymous mapping overlaps nothing.
        let start =
            unsafe { system::mmap(0, size, system::PROT_READ_WRITE, system::MAP_LAZY, -1, 0) };
        (start != system::MAP_FAILED).then(|| start..start + size)
    })
}

/// False when C code with its own `main` calls a module.
pub(super) fn is_running() -> bool {
    STACK.with(|stack| !stack.area.is_empty())
}

/// Abandons the program's frames and returns from [`run`].
pub(super) fn leave() -> ! {
    // SAFETY: `run` saved this context and still waits in it.
    unsafe { system::setcontext(STACK.with(|stack| &raw const stack.caller)) };
    std::process::abort()
}

/// The end of the stack that the caller is on.
pub(super) fn top() -> usize {
    if is_running() {
        return STACK.with(|stack| stack.area.end);
    }
    let (mut attributes, mut start, mut size) = ([0; 16], 0, 0);
    // SAFETY: the attributes are read only after they were filled in.
    unsafe {
        if system::pthread_getattr_np(system::pthread_self(), &mut attributes) != 0 {
            stop(Stop::OutOfMemory);
        }
        system::pthread_attr_getstack(&attributes, &mut start, &mut size);
        system::pthread_attr_destroy(&mut attributes);
    }
    start + size
}

/// Reports an overflow now, if one could come inside the C library while it holds a lock.
pub(super) fn ensure_room() {
    let marker = 0u8;
    let area = STACK.with(|stack| stack.area.clone());
    let here = &raw const marker as usize;
    if area.contains(&here) && here < area.start + GUARD + RUNTIME_MARGIN {
        stop(Stop::StackOverflow);
    }
}

fn restore_signal_actions() {
    for (signal, action) in SIGNALS.into_iter().zip(STACK.with(|stack| stack.previous_actions)) {
        // SAFETY: these are the actions that were in force before `run`.
        unsafe { system::sigaction(signal, &action, null_mut()) };
    }
}

extern "C" fn on_bad_access(_signal: c_int, details: &SignalDetails, context: *const Context) {
    let (guard, thread) =
        STACK.with(|stack| (stack.area.start..stack.area.start + GUARD, stack.thread));
    if thread != system::pthread_self() {
        // Another thread of the host crashed. It will do so again, under the host's own handler.
        return restore_signal_actions();
    }
    // SAFETY: the kernel passes the interrupted context.
    let instruction = unsafe { (*context).machine[Context::PROGRAM_COUNTER] };
    stop(if guard.contains(&details.address) {
        Stop::StackOverflow
    } else {
        Stop::BadPointer { instruction }
    })
}

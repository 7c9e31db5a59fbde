//! The large stack that a program runs on, and the way out of it.
//!
//! Switching contexts, rather than starting a thread, lets a fault leave any depth of compiled code
//! at once and hand its report to whoever started the program.

use std::ops::Range;

use super::ProgramState;
use super::session::{Stop, stop};
use super::signals::{SIGNAL_STACK_SIZE, Watch, program_signal_mask};
use super::system::{self, Context, StackArea};

/// Pages are only used once they are touched.
const LARGEST_STACK: usize = 1 << 30;
const SMALLEST_STACK: usize = 8 << 20;
const GUARD: usize = 1 << 20;
/// What the runtime and the C library may need below a compiled function's frame.
const RUNTIME_MARGIN: usize = 256 << 10;

struct Stack {
    /// From the guard's lowest address to the stack's top; empty when no program runs.
    area: Range<usize>,
    caller: Context,
}

static STACK: ProgramState<Stack> = ProgramState::new(Stack { area: 0..0, caller: Context::new() });

/// Calls `body` on a new stack, and returns when it calls [`leave`]. False if there is no memory.
pub(super) fn run(body: extern "C" fn()) -> bool {
    let Some(mapping) = map_stack() else { return false };
    let area = mapping.start..mapping.end - SIGNAL_STACK_SIZE;
    let caller = STACK.with(|stack| {
        stack.area = area.clone();
        &raw mut stack.caller
    });
    let mut context = Context::new();
    // SAFETY: every pointer is to a live value of the type that the C library expects, and the
    // mapping is ours until it is unmapped, after the last use of either stack.
    unsafe {
        system::mprotect(area.start, GUARD, system::PROT_NONE);
        let watch = Watch::start(area.end);
        system::getcontext(&mut context);
        context.stack = StackArea { start: area.start, flags: 0, size: area.len() };
        context.machine[Context::SIGNAL_MASK] = program_signal_mask();
        system::makecontext(&mut context, body, 0);
        system::swapcontext(caller, &context);
        drop(watch);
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

pub(super) fn is_in_guard(address: usize) -> bool {
    STACK.with(|stack| stack.area.contains(&address) && address < stack.area.start + GUARD)
}

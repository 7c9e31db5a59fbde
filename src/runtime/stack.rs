//! The large stack that a program runs on, and the ways in and out of it.
//!
//! Switching contexts, rather than starting a thread, lets a fault leave any depth of compiled code
//! at once, and lets whoever started the program serve its streams from their own stack.

use std::ops::Range;

use super::ProgramState;
use super::limits::memory_limit;
use super::session::{StopReason, stop};
use super::signals::{InstalledHandlers, SIGNAL_STACK_SIZE, program_signal_mask};
use super::system::{self, StackArea, UserContext};

/// Pages are only used once they are touched.
const MAX_STACK_SIZE: usize = 1 << 30;
/// Under a limit on memory, a stack takes at most one part in so many, and the heap may have the rest.
const SHARE_OF_LIMIT: usize = 4;
/// The guard, and room for the runtime, the C library and signal handlers.
const MIN_STACK_SIZE: usize = GUARD_SIZE + (1 << 20);
const PAGE_SIZE: usize = 4 << 10;
const GUARD_SIZE: usize = 1 << 20;
/// What the runtime and the C library may need below a compiled function's frame.
const RUNTIME_MARGIN: usize = 256 << 10;

/// A program that is not running: its frames, and its registers.
pub(super) struct Stack {
    /// From the bottom: the guard, the stack, and the stack for signals.
    mapping: Range<usize>,
    /// Boxed, because a context points into itself.
    context: Box<UserContext>,
}

#[derive(Clone)]
struct RunningProgram {
    /// From the guard's lowest address to the stack's top.
    area: Range<usize>,
    program: *mut UserContext,
    caller: *const UserContext,
}

/// Only [`Stack::resume`] sets it, so it need not be set aside.
static RUNNING: ProgramState<Option<RunningProgram>> = ProgramState::new(None);

impl Stack {
    /// `body` must never return. `frame_bytes` is the most that the program's frames can take, if
    /// that is known. The result is `None` if there is no memory.
    pub fn new(body: extern "C" fn(), frame_bytes: Option<usize>) -> Option<Self> {
        let mut stack =
            Self { mapping: map_stack(frame_bytes)?, context: Box::new(UserContext::new()) };
        let area = stack.area();
        // SAFETY: the mapping is new, and the context is filled in before it is changed.
        unsafe {
            system::mprotect(area.start, GUARD_SIZE, system::PROT_NONE);
            system::getcontext(&mut *stack.context);
            stack.context.stack = StackArea { start: area.start, flags: 0, size: area.len() };
            system::makecontext(&mut *stack.context, body, 0);
        }
        Some(stack)
    }

    fn area(&self) -> Range<usize> {
        self.mapping.start..self.mapping.end - SIGNAL_STACK_SIZE
    }

    /// Runs the program until it calls [`suspend`].
    pub fn resume(&mut self) {
        self.context.machine[UserContext::SIGNAL_MASK] = program_signal_mask();
        let mut own_context = UserContext::new();
        let area = self.area();
        let program = &raw mut *self.context;
        let caller = &raw mut own_context;
        // SAFETY: the top of the mapping is kept for signals.
        let _handlers = unsafe { InstalledHandlers::install(area.end) };
        RUNNING.exchange(&mut Some(RunningProgram { area, program, caller }));
        // SAFETY: `new` or `suspend` saved the program's context, and its stack is still mapped.
        unsafe { system::swapcontext(caller, program) };
        RUNNING.exchange(&mut None);
    }
}

impl Drop for Stack {
    fn drop(&mut self) {
        // SAFETY: the program cannot be resumed now, and nothing else points into its frames.
        unsafe { system::munmap(self.mapping.start, self.mapping.len()) };
    }
}

fn map_stack(frame_bytes: Option<usize>) -> Option<Range<usize>> {
    let limit = memory_limit();
    let wanted = match frame_bytes {
        Some(bytes) => MIN_STACK_SIZE + bytes,
        None => limit.map_or(MAX_STACK_SIZE, |limit| limit / SHARE_OF_LIMIT),
    };
    // A system that never overcommits may refuse a large stack even without a limit.
    let smaller = |size: &usize| Some(size / 2).filter(|_| limit.is_none());
    let sizes = std::iter::successors(Some(wanted.clamp(MIN_STACK_SIZE, MAX_STACK_SIZE)), smaller);
    sizes.take_while(|&size| size >= MIN_STACK_SIZE).find_map(|size| {
        let size = size.next_multiple_of(PAGE_SIZE);
        // SAFETY: a new anonymous mapping overlaps nothing.
        let start =
            unsafe { system::mmap(0, size, system::PROT_READ_WRITE, system::MAP_LAZY, -1, 0) };
        (start != system::MAP_FAILED).then(|| start..start + size)
    })
}

fn running_area() -> Option<Range<usize>> {
    RUNNING.with(|running| Some(running.as_ref()?.area.clone()))
}

/// False when C code with its own `main` calls a module.
pub(super) fn is_running() -> bool {
    running_area().is_some()
}

/// False in the compiler, in a host, and in the threads of a contraction.
pub(super) fn is_on_program_stack() -> bool {
    let marker = 0u8;
    running_area().is_some_and(|area| area.contains(&(&raw const marker as usize)))
}

/// Returns from [`Stack::resume`], and goes on from here at the next call of that.
pub(super) fn suspend() {
    if let Some(RunningProgram { program, caller, .. }) = RUNNING.with(|running| running.clone()) {
        // SAFETY: `resume` saved the caller's context, and still waits in it.
        unsafe { system::swapcontext(program, caller) };
    }
}

/// The end of the stack that the caller is on.
pub(super) fn top() -> usize {
    find_top().unwrap_or_else(|| stop(StopReason::OutOfMemory))
}

/// `None` if the C library lacks the memory to say.
pub(super) fn find_top() -> Option<usize> {
    if let Some(area) = running_area() {
        return Some(area.end);
    }
    let mut attributes = [0; 16];
    let mut start = 0;
    let mut size = 0;
    // SAFETY: the attributes are read only after they were filled in.
    unsafe {
        if system::pthread_getattr_np(system::pthread_self(), &mut attributes) != 0 {
            return None;
        }
        system::pthread_attr_getstack(&attributes, &mut start, &mut size);
        system::pthread_attr_destroy(&mut attributes);
    }
    Some(start + size)
}

/// Reports an overflow now, if one could come inside the C library while it holds a lock.
pub(super) fn ensure_headroom() {
    let marker = 0u8;
    let area = running_area().unwrap_or_default();
    let here = &raw const marker as usize;
    if area.contains(&here) && here < area.start + GUARD_SIZE + RUNTIME_MARGIN {
        stop(StopReason::StackOverflow);
    }
}

/// Whether a refused access means that the stack is full.
pub(super) fn is_overflow(address: usize, stack_pointer: usize) -> bool {
    match running_area() {
        // The stack meets the guard from above. An array that is overrun may meet it from below.
        Some(area) => (area.start + GUARD_SIZE / 2..area.start + GUARD_SIZE).contains(&address),
        // The stack is C's. Large frames are probed, so its end is met within a page.
        None => address.abs_diff(stack_pointer) <= PAGE_SIZE,
    }
}

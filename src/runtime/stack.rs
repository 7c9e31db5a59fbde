//! The large stack that a program runs on, and the context switches to and from it.
//!
//! A program is a stackful coroutine, built on `swapcontext`. [`Stack::resume`] switches to the
//! program, and [`suspend`] switches back. Unlike a thread, this lets a trap leave any depth of
//! compiled code at once, and lets the caller do the program's I/O on the caller's own stack.
//!
//! ```text
//! low addresses | guard area | <- the program's frames | signal stack | high addresses
//! ```

use std::ops::Range;

use super::ProgramState;
use super::limits::memory_limit;
use super::session::{StopReason, stop};
use super::signals::{InstalledHandlers, SIGNAL_STACK_SIZE, program_signal_mask};
use super::system::{self, StackArea, UserContext};

/// The largest stack to map. A page takes up physical memory only once it is touched.
const MAX_STACK_SIZE: usize = 1 << 30;
/// Under a memory limit, a stack of unknown depth gets a quarter of it. The rest is for the heap.
const SHARE_OF_LIMIT: usize = 4;
/// The size of the guard area, plus space for the runtime, the C library and signal handlers.
const MIN_STACK_SIZE: usize = GUARD_SIZE + (1 << 20);
const PAGE_SIZE: usize = 4 << 10;
const GUARD_SIZE: usize = 1 << 20;
/// The stack space that the runtime and the C library may need below a compiled function's frame.
const RUNTIME_MARGIN: usize = 256 << 10;

/// The stack and the saved registers of a suspended program.
pub(super) struct Stack {
    /// The addresses of the guard area, the stack and the signal stack together.
    mapping: Range<usize>,
    /// The saved registers. They are boxed, because a context points into itself and must not move.
    context: Box<UserContext>,
}

#[derive(Clone)]
struct RunningProgram {
    /// The addresses from the bottom of the guard area to the top of the stack.
    area: Range<usize>,
    program: *mut UserContext,
    caller: *const UserContext,
}

/// The running program. Only [`Stack::resume`] sets this, so `hosted` does not need to save it.
static RUNNING: ProgramState<Option<RunningProgram>> = ProgramState::new(None);

impl Stack {
    /// Maps a stack on which the first `resume` calls `body`, which must never return.
    /// `frame_bytes` is an upper bound on the size of the program's frames, if one is known.
    /// Returns `None` if there is no memory.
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
        // `swapcontext` installs the signal mask that is stored in the context.
        self.context.machine[UserContext::SIGNAL_MASK] = program_signal_mask();
        let mut own_context = UserContext::new();
        let area = self.area();
        let program = &raw mut *self.context;
        let caller = &raw mut own_context;
        // SAFETY: the top of the mapping is reserved for the signal stack.
        let _handlers = unsafe { InstalledHandlers::install(area.end) };
        RUNNING.exchange(&mut Some(RunningProgram { area, program, caller }));
        // SAFETY: `new` or `suspend` saved the program's context, and its stack is still mapped.
        unsafe { system::swapcontext(caller, program) };
        // The program has called `suspend`. Dropping `_handlers` restores the caller's handlers.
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
    // A system that never overcommits may be unable to map a large stack even when there is no
    // limit. In that case, halve the size until the mapping succeeds.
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

/// Returns whether a program is running on a [`Stack`]. Compiled code that C's `main` calls runs on
/// C's stack instead.
pub(super) fn is_running() -> bool {
    running_area().is_some()
}

/// Returns whether the current code runs on the program's stack. The compiler, a host and the
/// worker threads of a tensor contraction do not.
pub(super) fn is_on_program_stack() -> bool {
    let marker = 0u8;
    running_area().is_some_and(|area| area.contains(&(&raw const marker as usize)))
}

/// Switches back to the caller of [`Stack::resume`], and returns when the program is next resumed.
pub(super) fn suspend() {
    if let Some(RunningProgram { program, caller, .. }) = RUNNING.with(|running| running.clone()) {
        // SAFETY: `resume` saved the caller's context, and has not returned yet.
        unsafe { system::swapcontext(program, caller) };
    }
}

/// Returns the highest address of the current stack, or stops the program if that cannot be found.
pub(super) fn top() -> usize {
    find_top().unwrap_or_else(|| stop(StopReason::OutOfMemory))
}

/// Returns the top of the running program's stack, or else that of the thread's stack. Returns
/// `None` if the C library has too little memory to find it.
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

/// Stops the program with a stack overflow if the stack is nearly full. Call this before entering
/// the C library, because an overflow in there could leave one of its locks held.
pub(super) fn ensure_headroom() {
    let marker = 0u8;
    let area = running_area().unwrap_or_default();
    let here = &raw const marker as usize;
    if area.contains(&here) && here < area.start + GUARD_SIZE + RUNTIME_MARGIN {
        stop(StopReason::StackOverflow);
    }
}

/// Returns whether a segmentation fault at `address` is a stack overflow.
pub(super) fn is_overflow(address: usize, stack_pointer: usize) -> bool {
    match running_area() {
        // The stack grows into the guard area from above. An access in the area's lower half is
        // more likely to be past the end of an array that lies below the mapping.
        Some(area) => (area.start + GUARD_SIZE / 2..area.start + GUARD_SIZE).contains(&address),
        // The code is on C's stack. Large frames have stack probes, so an overflow happens within a
        // page of the stack pointer.
        None => address.abs_diff(stack_pointer) <= PAGE_SIZE,
    }
}

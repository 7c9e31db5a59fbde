//! Turns a failed allocation into an error message, where Rust would abort the process.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::collections::TryReserveError;

use super::session::{StopReason, stop, stop_without_call_stack};
use super::stack;

thread_local! {
    /// The caller of the current allocation handles its failure.
    static MAY_FAIL: Cell<bool> = const { Cell::new(false) };
    static IS_STOPPING: Cell<bool> = const { Cell::new(false) };
}

/// The system's allocator. If it fails in a compiled program, that stops with "out of memory".
pub struct Allocator {
    /// Ends the process after any other failure. It must not allocate.
    pub(crate) give_up: fn() -> !,
}

#[cfg(standalone)]
#[global_allocator]
static ALLOCATOR: Allocator = Allocator { give_up: super::executable::exit_without_memory };

/// [`Vec::try_reserve`], for code that may run with an [`Allocator`].
pub(crate) fn try_reserve<T>(items: &mut Vec<T>, more: usize) -> Result<(), TryReserveError> {
    if items.capacity() - items.len() >= more {
        return Ok(());
    }
    MAY_FAIL.set(true);
    let result = items.try_reserve(more);
    MAY_FAIL.set(false);
    result
}

impl Allocator {
    #[inline(always)]
    fn checked(&self, memory: *mut u8) -> *mut u8 {
        if memory.is_null() {
            self.fail();
        }
        memory
    }

    #[cold]
    fn fail(&self) {
        if MAY_FAIL.get() {
            return;
        }
        if !stack::is_on_program_stack() {
            (self.give_up)();
        }
        // Recording the call stack allocates too, and may lead back here.
        if IS_STOPPING.replace(true) {
            stop_without_call_stack(StopReason::OutOfMemory);
        }
        stop(StopReason::OutOfMemory)
    }
}

// SAFETY: each method passes its arguments to the system's allocator, and returns its result or
// never returns. None unwinds.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the contract is the same.
        self.checked(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the contract is the same.
        self.checked(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the contract is the same.
        self.checked(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: the contract is the same.
        unsafe { System.dealloc(memory, layout) }
    }
}

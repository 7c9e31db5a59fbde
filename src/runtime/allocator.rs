//! A global allocator that reports a failed allocation, where Rust would abort the process.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::collections::TryReserveError;

use super::session::{StopReason, stop, stop_without_call_stack};
use super::stack;

thread_local! {
    /// Whether the caller of the current allocation handles a failure itself.
    static MAY_FAIL: Cell<bool> = const { Cell::new(false) };
    static IS_STOPPING: Cell<bool> = const { Cell::new(false) };
}

/// A wrapper around the system's allocator. If an allocation fails on a compiled program's own
/// stack (see `stack`), it was made for that program, which stops with the error "out of memory".
pub struct Allocator {
    /// The function that ends the process after any other failed allocation. It must not allocate.
    pub(crate) on_failure: fn() -> !,
}

#[cfg(standalone)]
#[global_allocator]
static ALLOCATOR: Allocator = Allocator { on_failure: super::executable::exit_without_memory };

/// Calls [`Vec::try_reserve`], and makes an [`Allocator`] return a failure instead of stopping.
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
            (self.on_failure)();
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
        // SAFETY: the caller upholds the contract of `GlobalAlloc`, which `System` has too.
        self.checked(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller upholds the contract of `GlobalAlloc`, which `System` has too.
        self.checked(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller upholds the contract of `GlobalAlloc`, which `System` has too.
        self.checked(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: the caller upholds the contract of `GlobalAlloc`, which `System` has too.
        unsafe { System.dealloc(memory, layout) }
    }
}

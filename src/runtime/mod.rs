//! What compiled programs call. The JIT uses it in this process; `build.rs` compiles the same files
//! alone for executables and `lli`, so nothing here may use another crate or the rest of this one.
//!
//! Every `unsafe extern "C"` function has the same contract: its arguments are as
//! `mir::Builtin` describes them.

pub(crate) mod allocator;
pub(crate) mod call_stack;
mod collector;
pub(crate) mod columns;
mod contraction;
mod descriptor;
mod executable;
pub(crate) mod frames;
mod heap;
pub(crate) mod hosted;
pub(crate) mod input;
mod kernels;
pub(crate) mod library;
pub(crate) mod limits;
mod lines;
pub(crate) mod manual_memory;
pub(crate) mod number_format;
pub(crate) mod number_parse;
pub(crate) mod output;
pub(crate) mod probe;
pub(crate) mod rows;
pub(crate) mod session;
mod signals;
mod stack;
mod streams;
pub(crate) mod style;
mod system;
pub(crate) mod tensor;
pub(crate) mod text;
pub(crate) mod trap_record;

pub(crate) use collector::advcalc_add_root;
pub(crate) use descriptor::Descriptor;

use std::cell::UnsafeCell;

/// State of the one running program.
///
/// A lock on each access would double the cost of a small allocation. Instead, a program has one
/// thread, and hosted programs take turns. Every such state must be listed in `hosted::SavedState`.
struct ProgramState<T>(UnsafeCell<T>);

// SAFETY: only the thread of the running program touches the state, as explained above.
unsafe impl<T> Sync for ProgramState<T> {}

impl<T> ProgramState<T> {
    const fn new(value: T) -> Self {
        Self(UnsafeCell::new(value))
    }

    /// `action` must not use this same state again or wait for a stream, unless it never returns.
    #[inline(always)]
    fn with<R>(&self, action: impl FnOnce(&mut T) -> R) -> R {
        // SAFETY: there is one thread, and no caller nests two uses of one state.
        action(unsafe { &mut *self.0.get() })
    }

    fn exchange(&self, other: &mut T) {
        self.with(|own| std::mem::swap(own, other));
    }
}

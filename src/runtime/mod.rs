//! The runtime library: the functions that compiled programs call. JIT-compiled code calls them in
//! this process. `build.rs` also compiles these files on their own, with `--cfg standalone`, for
//! executables and `lli`, so nothing here may use another crate or the rest of this one.
//!
//! Every `unsafe extern "C"` function has the same safety contract: its arguments must be those
//! that compiled code passes. `mir::Builtin` describes most of these functions.

pub(crate) mod allocator;
pub(crate) mod bad_rows;
pub(crate) mod call_stack;
mod collector;
mod contraction;
mod descriptor;
mod executable;
pub(crate) mod fields;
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
pub(crate) mod steps;
mod streams;
pub(crate) mod style;
mod system;
pub(crate) mod table;
pub(crate) mod tensor;
pub(crate) mod text;
pub(crate) mod trap_record;

pub(crate) use collector::advcalc_add_root;
pub(crate) use descriptor::Descriptor;

use std::cell::UnsafeCell;

/// A global variable that belongs to the running program.
///
/// The variable has no lock, because locking on each access would double the cost of a small
/// allocation. Access is still exclusive: a program has one thread, and `hosted` lets only one
/// JIT-compiled program run at a time. Every state that such a program changes must be in
/// `hosted::SavedState`.
struct ProgramState<T>(UnsafeCell<T>);

// SAFETY: only the thread of the running program touches the state, as explained above.
unsafe impl<T> Sync for ProgramState<T> {}

impl<T> ProgramState<T> {
    const fn new(value: T) -> Self {
        Self(UnsafeCell::new(value))
    }

    /// Calls `action` on the state. Unless `action` never returns, it must not use this state
    /// again, or do I/O, during which `hosted` may swap the state out.
    #[inline(always)]
    fn with<R>(&self, action: impl FnOnce(&mut T) -> R) -> R {
        // SAFETY: there is one thread, and no caller nests two uses of one state.
        action(unsafe { &mut *self.0.get() })
    }

    fn exchange(&self, other: &mut T) {
        self.with(|own| std::mem::swap(own, other));
    }
}

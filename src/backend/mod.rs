//! The back ends, which generate code from the IR. None of them depends on a source language.

pub(crate) mod cranelift;
mod expand;
pub(crate) mod ifjcode;
mod layout;
pub(crate) mod llvm;
mod spill;

pub(crate) use expand::expand_for_machine;

use std::path::Path;

use crate::mir::{Module, Optimisation};
use crate::source::Source;

/// The size, in instructions, above which a function gets the fast code generator of Cranelift or
/// LLVM, because their optimising ones take more than linear time.
const MAX_OPTIMISED_SIZE: usize = 8_000;

/// The input to the Cranelift and LLVM back ends.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    /// The module, which must have been through [`expand_for_machine`].
    pub module: &'a Module,
    /// The source files that the module's origins refer to.
    pub sources: &'a [Source],
    /// The optimisation level, which determines whether the code generator may optimise the module.
    pub optimisation: Optimisation,
    /// The folder that source names are relative to. If set, an object gets debugging information.
    pub debug_folder: Option<&'a Path>,
}

//! The back ends. None of them knows a source language.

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

/// Beyond this many instructions, the optimising code generators of both Cranelift and LLVM take
/// more than linear time, so a function gets their quick ones.
const MAX_OPTIMISED_SIZE: usize = 8_000;

/// What a back end for real machines is given.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    /// After [`expand_for_machine`].
    pub module: &'a Module,
    /// What the module's origins point into.
    pub sources: &'a [Source],
    /// Whether the code generator may fold what the module spells out.
    pub optimisation: Optimisation,
    /// For an object file with debugging information, the folder that the sources' names start at.
    pub debug_folder: Option<&'a Path>,
}

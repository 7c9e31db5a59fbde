//! The back ends. None of them knows a source language.

pub(crate) mod cranelift;
mod expand;
pub(crate) mod ifjcode;
mod layout;
pub(crate) mod llvm;

pub(crate) use expand::expand_for_machine;

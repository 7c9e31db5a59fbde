//! The form of a program that the loader builds and the machine runs.

use super::instruction::Instruction;
use super::value::Value;
use crate::source::Span;

/// A loaded program, in which every name is an index and every label is an instruction's position.
pub(crate) struct Program {
    pub(super) instructions: Vec<Instruction>,
    /// The source span of each instruction.
    pub(super) spans: Vec<Span>,
    /// The initial values of the slots that exist for the whole run: constants and global
    /// variables.
    pub(super) fixed_slots: Vec<Value>,
    /// The name of each fixed slot, or `None` for a constant.
    pub(super) global_names: Vec<Option<Box<str>>>,
    pub(super) local_names: Vec<Box<str>>,
}

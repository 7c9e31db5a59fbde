//! What the loader makes and the machine runs.

use super::instruction::Instruction;
use super::value::Value;
use crate::source::Span;

/// A loaded program: every name is a number, and every label a position.
pub(crate) struct Program {
    pub(super) instructions: Vec<Instruction>,
    /// Each instruction's text.
    pub(super) spans: Vec<Span>,
    /// The constants, and a cell for each global name.
    pub(super) fixed_slots: Vec<Value>,
    /// For each of those cells, the variable's name if it is one.
    pub(super) global_names: Vec<Option<Box<str>>>,
    pub(super) local_names: Vec<Box<str>>,
}

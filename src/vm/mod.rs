//! The IFJcode20 interpreter.

mod fault;
mod instruction;
mod load;
mod machine;
mod memory;
mod operand;
mod operations;
mod tolerated;
mod value;
mod width;

pub(crate) use load::{SYNTAX_STATUS, has_header, load, telltale};
pub(crate) use machine::{Connections, run};

use crate::source::Span;
use instruction::Instruction;
use value::Value;

/// A loaded program: every name is a number, and every label a position.
pub(crate) struct Program {
    instructions: Vec<Instruction>,
    /// Each instruction's text.
    spans: Vec<Span>,
    /// The constants, and a cell for each global name.
    fixed_cells: Vec<Value>,
    /// For each of those cells, the variable's name if it is one.
    global_names: Vec<Option<Box<str>>>,
    local_names: Vec<Box<str>>,
}

//! The IFJcode20 interpreter.

mod fault;
mod instruction;
mod load;
mod machine;
mod memory;
mod operand;
mod operations;
mod program;
mod report;
mod tolerated;
mod value;
mod width;

pub(crate) use load::{SYNTAX_STATUS, has_header, load, telltale};
pub(crate) use machine::{Connections, run};
pub(crate) use program::Program;

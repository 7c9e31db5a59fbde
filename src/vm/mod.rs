//! The IFJcode20 interpreter.

mod error;
mod instruction;
mod load;
mod machine;
mod memory;
mod messages;
mod operand;
mod operations;
mod program;
mod tolerated;
mod value;
mod width;
mod words;

pub(crate) use instruction::specified_opcodes;
pub(crate) use load::{SYNTAX_STATUS, detect_language, has_header, load};
pub(crate) use machine::{RunOptions, run};
pub(crate) use program::Program;
pub(crate) use words::{Word, words};

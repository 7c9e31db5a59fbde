//! The output of a calculator program.

use super::IntegerType;
use crate::runtime::style::Base;

/// The output of one statement.
#[derive(Clone, Copy)]
pub(crate) enum Answer {
    Value(IntegerType, i64),
    Error,
}

impl Answer {
    pub const ERROR_TEXT: &str = "Error!\n";

    pub fn append_line(self, base: Base, text: &mut Vec<u8>) {
        match self {
            Answer::Value(ty, value) => ty.style(base).append_line(value, text),
            Answer::Error => text.extend(Self::ERROR_TEXT.bytes()),
        }
    }
}

/// Returns the line that AdvCalc++ prints for an invalid source line, without the line feed.
pub(crate) fn error_line(number: u32) -> String {
    format!("Error on line {number}!")
}

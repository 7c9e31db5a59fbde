//! The six built-in functions.

use super::typed::Computation;
use crate::mir::{BinaryOperator, UnaryOperator};

pub(crate) const FUNCTIONS: [&str; 6] = ["xor", "ls", "rs", "lr", "rr", "not"];

/// What a call of this name does, and how many arguments it takes.
pub(super) fn function(name: &[u8]) -> Option<(Computation, usize)> {
    let operator = match name {
        b"not" => return Some((Computation::Unary(UnaryOperator::Not), 1)),
        b"xor" => BinaryOperator::Xor,
        b"ls" => BinaryOperator::ShiftLeft,
        b"rs" => BinaryOperator::ShiftRight,
        b"lr" => BinaryOperator::RotateLeft,
        b"rr" => BinaryOperator::RotateRight,
        _ => return None,
    };
    Some((Computation::Binary(operator), 2))
}

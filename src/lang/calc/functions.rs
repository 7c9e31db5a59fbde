//! The built-in functions.

use super::Dialect;
use super::typed::Computation;
use crate::lang::syntax::operators::Relation;
use crate::mir::{BinaryOperator, UnaryOperator};

pub(super) struct Function {
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    pub computation: Computation,
}

const fn unary(name: &'static str, operator: UnaryOperator) -> Function {
    Function { name, parameters: &["a"], computation: Computation::Unary(operator) }
}

const fn shift(name: &'static str, operator: BinaryOperator) -> Function {
    Function { name, parameters: &["a", "count"], computation: Computation::Binary(operator) }
}

const fn of_two(name: &'static str, computation: Computation) -> Function {
    Function { name, parameters: &["a", "b"], computation }
}

static FUNCTIONS: [Function; 14] = [
    of_two("xor", Computation::Binary(BinaryOperator::Xor)),
    shift("ls", BinaryOperator::ShiftLeft),
    shift("rs", BinaryOperator::ShiftRight),
    shift("lr", BinaryOperator::RotateLeft),
    shift("rr", BinaryOperator::RotateRight),
    unary("not", UnaryOperator::Not),
    unary("popcount", UnaryOperator::CountOnes),
    unary("clz", UnaryOperator::LeadingZeros),
    unary("ctz", UnaryOperator::TrailingZeros),
    unary("bswap", UnaryOperator::SwapBytes),
    unary("reverse", UnaryOperator::ReverseBits),
    Function { name: "abs", parameters: &["a"], computation: Computation::Absolute },
    of_two("min", Computation::Choose(Relation::Less)),
    of_two("max", Computation::Choose(Relation::Greater)),
];
/// The first so many are the course's.
const COURSE_COUNT: usize = 6;

pub(super) fn all(dialect: Dialect) -> &'static [Function] {
    if dialect.is_bits { &FUNCTIONS } else { &FUNCTIONS[..COURSE_COUNT] }
}

#[inline]
pub(super) fn find(name: &[u8], dialect: Dialect) -> Option<&'static Function> {
    // For names this short, a call of `memcmp` would take longer.
    all(dialect).iter().find(|function| {
        function.name.len() == name.len() && function.name.as_bytes().iter().eq(name)
    })
}

/// Only the course's names cannot be variables, so that each of its programs is valid in `bits`.
#[inline]
pub(super) fn is_reserved(name: &[u8]) -> bool {
    find(name, Dialect::ADVCALC).is_some()
}

impl Function {
    /// A call, as an example.
    pub fn usage(&self) -> String {
        format!("{}({})", self.name, self.parameters.join(", "))
    }
}

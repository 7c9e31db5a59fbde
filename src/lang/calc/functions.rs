//! The built-in functions.

use super::Dialect;
use super::typed::Kind;
use crate::lang::syntax::operators::Relation;
use crate::mir::{BinaryOperator, UnaryOperator};

pub(super) struct Function {
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    pub kind: Kind,
    /// What it gives, for an editor to show.
    pub summary: &'static str,
}

const fn unary(name: &'static str, operator: UnaryOperator, summary: &'static str) -> Function {
    Function { name, parameters: &["a"], kind: Kind::Unary(operator), summary }
}

const fn shift(name: &'static str, operator: BinaryOperator, summary: &'static str) -> Function {
    Function { name, parameters: &["a", "count"], kind: Kind::Binary(operator), summary }
}

const fn of_two(name: &'static str, kind: Kind, summary: &'static str) -> Function {
    Function { name, parameters: &["a", "b"], kind, summary }
}

static FUNCTIONS: [Function; 14] = [
    of_two("xor", Kind::Binary(BinaryOperator::Xor), "Exclusive or."),
    shift("ls", BinaryOperator::ShiftLeft, "Shifts left."),
    shift("rs", BinaryOperator::ShiftRight, "Shifts right, keeping any sign."),
    shift("lr", BinaryOperator::RotateLeft, "Rotates left."),
    shift("rr", BinaryOperator::RotateRight, "Rotates right."),
    unary("not", UnaryOperator::Not, "Flips all bits."),
    unary("popcount", UnaryOperator::CountOnes, "The number of ones."),
    unary("clz", UnaryOperator::LeadingZeros, "The number of leading zeros."),
    unary("ctz", UnaryOperator::TrailingZeros, "The number of trailing zeros."),
    unary("bswap", UnaryOperator::SwapBytes, "The bytes in reverse order."),
    unary("reverse", UnaryOperator::ReverseBits, "The bits in reverse order."),
    Function {
        name: "abs",
        parameters: &["a"],
        kind: Kind::Absolute,
        summary: "The absolute value.",
    },
    of_two("min", Kind::Choose(Relation::Less), "The smaller one."),
    of_two("max", Kind::Choose(Relation::Greater), "The larger one."),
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

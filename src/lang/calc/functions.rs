//! The built-in functions.

use super::Dialect;
use super::typed::Kind::{self, Absolute, Binary, Choose, Unary};
use crate::lang::syntax::operators::Relation;
use crate::mir::{BinaryOperator, UnaryOperator};

pub(super) struct Function {
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    pub kind: Kind,
    /// What it gives, for an editor to show.
    pub summary: &'static str,
}

const fn function(
    name: &'static str,
    parameters: &'static [&'static str],
    kind: Kind,
    summary: &'static str,
) -> Function {
    Function { name, parameters, kind, summary }
}

const SHIFT: &[&str] = &["a", "count"];

static FUNCTIONS: [Function; 14] = [
    function("xor", &["a", "b"], Binary(BinaryOperator::Xor), "Exclusive or."),
    function("ls", SHIFT, Binary(BinaryOperator::ShiftLeft), "Shifts left."),
    function("rs", SHIFT, Binary(BinaryOperator::ShiftRight), "Shifts right, keeping any sign."),
    function("lr", SHIFT, Binary(BinaryOperator::RotateLeft), "Rotates left."),
    function("rr", SHIFT, Binary(BinaryOperator::RotateRight), "Rotates right."),
    function("not", &["a"], Unary(UnaryOperator::Not), "Flips all bits."),
    function("popcount", &["a"], Unary(UnaryOperator::CountOnes), "The number of ones."),
    function("clz", &["a"], Unary(UnaryOperator::LeadingZeros), "The number of leading zeros."),
    function("ctz", &["a"], Unary(UnaryOperator::TrailingZeros), "The number of trailing zeros."),
    function("bswap", &["a"], Unary(UnaryOperator::SwapBytes), "The bytes in reverse order."),
    function("reverse", &["a"], Unary(UnaryOperator::ReverseBits), "The bits in reverse order."),
    function("abs", &["a"], Absolute, "The absolute value."),
    function("min", &["a", "b"], Choose(Relation::Less), "The smaller one."),
    function("max", &["a", "b"], Choose(Relation::Greater), "The larger one."),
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
pub(crate) fn is_reserved(name: &[u8]) -> bool {
    find(name, Dialect::ADVCALC).is_some()
}

impl Function {
    /// A call, as an example.
    pub fn usage(&self) -> String {
        format!("{}({})", self.name, self.parameters.join(", "))
    }
}

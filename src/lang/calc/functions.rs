//! The built-in functions.

use super::Dialect;
use super::typed::Kind::{self, Absolute, Binary, Choose, Unary};
use crate::lang::syntax::operators::Relation;
use crate::mir::{BinaryOperator, UnaryOperator};

pub(super) struct Function {
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    pub kind: Kind,
    /// A short description, which an editor shows.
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
    function("rs", SHIFT, Binary(BinaryOperator::ShiftRight), "Shifts right, keeping the sign."),
    function("lr", SHIFT, Binary(BinaryOperator::RotateLeft), "Rotates left."),
    function("rr", SHIFT, Binary(BinaryOperator::RotateRight), "Rotates right."),
    function("not", &["a"], Unary(UnaryOperator::Not), "Flips all bits."),
    function("popcount", &["a"], Unary(UnaryOperator::CountOnes), "The number of bits that are 1."),
    function("clz", &["a"], Unary(UnaryOperator::LeadingZeros), "The number of leading zeros."),
    function("ctz", &["a"], Unary(UnaryOperator::TrailingZeros), "The number of trailing zeros."),
    function("bswap", &["a"], Unary(UnaryOperator::SwapBytes), "The bytes in reverse order."),
    function("reverse", &["a"], Unary(UnaryOperator::ReverseBits), "The bits in reverse order."),
    function("abs", &["a"], Absolute, "The absolute value."),
    function("min", &["a", "b"], Choose(Relation::Less), "The smaller of `a` and `b`."),
    function("max", &["a", "b"], Choose(Relation::Greater), "The larger of `a` and `b`."),
];
/// The number of functions, at the start of [`FUNCTIONS`], that AdvCalc++ and AdvCalc have.
const COURSE_COUNT: usize = 6;

pub(super) fn all(dialect: Dialect) -> &'static [Function] {
    if dialect.is_bits { &FUNCTIONS } else { &FUNCTIONS[..COURSE_COUNT] }
}

#[inline]
pub(super) fn find(name: &[u8], dialect: Dialect) -> Option<&'static Function> {
    // The names are so short that comparing byte by byte is faster than calling `memcmp`.
    all(dialect).iter().find(|function| {
        function.name.len() == name.len() && function.name.as_bytes().iter().eq(name)
    })
}

/// Returns whether `name` cannot be a variable. Only the functions of AdvCalc++ and AdvCalc are
/// reserved, so that every AdvCalc++ program is also valid in `bits`.
#[inline]
pub(crate) fn is_reserved(name: &[u8]) -> bool {
    find(name, Dialect::ADVCALC).is_some()
}

impl Function {
    /// Returns an example call, such as `xor(a, b)`.
    pub fn usage(&self) -> String {
        format!("{}({})", self.name, self.parameters.join(", "))
    }
}

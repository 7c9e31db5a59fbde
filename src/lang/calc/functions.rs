//! The built-in functions.

use super::typed::Kind;
use super::{Dialect, IntegerType};
use crate::lang::syntax::operators::Relation;
use crate::mir::{BinaryOperator, UnaryOperator};
use Operation::{Binary, Convert, Count, SizeOf, Unary};

pub(super) struct Function {
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    pub operation: Operation,
    /// A short description, which an editor shows.
    pub summary: &'static str,
}

/// How the checker builds the tree of a call.
#[derive(Clone, Copy)]
pub(super) enum Operation {
    Unary(Kind),
    Binary(Kind),
    /// Counts bits of the argument. The count has the program's type.
    Count(UnaryOperator),
    Convert(IntegerType),
    SizeOf,
}

const fn function(
    name: &'static str,
    parameters: &'static [&'static str],
    operation: Operation,
    summary: &'static str,
) -> Function {
    Function { name, parameters, operation, summary }
}

const fn binary(operator: BinaryOperator) -> Operation {
    Binary(Kind::Binary(operator))
}

const fn unary(operator: UnaryOperator) -> Operation {
    Unary(Kind::Unary(operator))
}

const fn conversion(name: &'static str, ty: IntegerType) -> Function {
    function(name, &["a"], Convert(ty), "Converts `a` to this type.")
}

const SHIFT: &[&str] = &["a", "count"];

static FUNCTIONS: &[Function] = &[
    function("xor", &["a", "b"], binary(BinaryOperator::Xor), "Exclusive or."),
    function("ls", SHIFT, binary(BinaryOperator::ShiftLeft), "Shifts left."),
    function("rs", SHIFT, binary(BinaryOperator::ShiftRight), "Shifts right, keeping the sign."),
    function("lr", SHIFT, binary(BinaryOperator::RotateLeft), "Rotates left."),
    function("rr", SHIFT, binary(BinaryOperator::RotateRight), "Rotates right."),
    function("not", &["a"], unary(UnaryOperator::Not), "Flips all bits."),
    function("popcount", &["a"], Count(UnaryOperator::CountOnes), "The number of bits that are 1."),
    function("clz", &["a"], Count(UnaryOperator::LeadingZeros), "The number of leading zeros."),
    function("ctz", &["a"], Count(UnaryOperator::TrailingZeros), "The number of trailing zeros."),
    function("bswap", &["a"], unary(UnaryOperator::SwapBytes), "The bytes in reverse order."),
    function("reverse", &["a"], unary(UnaryOperator::ReverseBits), "The bits in reverse order."),
    function("abs", &["a"], Unary(Kind::Absolute), "The absolute value."),
    function(
        "min",
        &["a", "b"],
        Binary(Kind::Choose(Relation::Less)),
        "The smaller of `a` and `b`.",
    ),
    function(
        "max",
        &["a", "b"],
        Binary(Kind::Choose(Relation::Greater)),
        "The larger of `a` and `b`.",
    ),
    function("sizeof", &["type"], SizeOf, "The number of bytes in a type, or in a value's type."),
    conversion("i8", IntegerType::I8),
    conversion("i16", IntegerType::I16),
    conversion("i32", IntegerType::I32),
    conversion("i64", IntegerType::I64),
    conversion("u8", IntegerType::U8),
    conversion("u16", IntegerType::U16),
    conversion("u32", IntegerType::U32),
    conversion("u64", IntegerType::U64),
];
/// The number of functions, at the start of [`FUNCTIONS`], that AdvCalc++ and AdvCalc have.
const COURSE_COUNT: usize = 6;

pub(super) fn all(dialect: Dialect) -> &'static [Function] {
    if dialect.is_bits { FUNCTIONS } else { &FUNCTIONS[..COURSE_COUNT] }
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

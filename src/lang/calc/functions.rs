//! The built-in functions, and the record of a function that a program defines.

use super::type_names::TypeNameSet;
use super::typed::Kind;
use super::{Dialect, IntegerType};
use crate::lang::syntax::operators::Relation;
use crate::mir::{BinaryOperator, UnaryOperator};
use Operation::{Align, Binary, Bit, Convert, Count, Expand, FloatBits, Mask, SizeOf, Unary};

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
    /// Gives the bits of a float literal, in the unsigned type of the same width.
    FloatBits(IntegerType),
    /// Expands this body as if the program had defined the function.
    Expand(&'static str),
    /// Expands this body, whose result is a mask of one bit.
    Bit(&'static str),
    /// Expands this body, after checking that the first argument is not less than the second.
    Mask(&'static str),
    /// Expands this body, after converting both arguments to their common type.
    Align(&'static str),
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
    function(name, &["a"], Convert(ty), "Converts `a` to the type that the name stands for.")
}

const BIT: Operation = Bit("1 << n");
const MASK: Operation = Mask("~(~1 << high) & ~0 << low");
const BOUNDS: &[&str] = &["high", "low"];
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
    function("rotl", SHIFT, binary(BinaryOperator::RotateLeft), "Rotates left."),
    function("rotr", SHIFT, binary(BinaryOperator::RotateRight), "Rotates right."),
    function("sext", &["a", "n"], Binary(Kind::SignExtend), "The low `n` bits, sign-extended."),
    function("mulhi", &["a", "b"], Binary(Kind::MultiplyHigh), "The high half of the product."),
    function("log2", &["a"], Expand("clz(a & 0) - 1 - clz(a)"), "The number of the highest 1 bit."),
    function("bit", &["n"], BIT, "Only bit `n` is set."),
    function("BIT", &["n"], BIT, "Only bit `n` is set."),
    function("BIT_ULL", &["n"], Bit("1ULL << n"), "Only bit `n` is set, in `u64`."),
    function("mask", BOUNDS, MASK, "Bits `high` to `low` are set."),
    function("GENMASK", BOUNDS, MASK, "Bits `high` to `low` are set."),
    function(
        "GENMASK_ULL",
        BOUNDS,
        Mask("~(~1ULL << high) & ~0ULL << low"),
        "Bits `high` to `low` are set, in `u64`.",
    ),
    function(
        "align_up",
        &["x", "a"],
        Align("x - x % a + (x % a > 0 ? abs(a) : 0)"),
        "Rounds up to a multiple of `a`.",
    ),
    function(
        "align_down",
        &["x", "a"],
        Align("x - x % a - (x % a < 0 ? abs(a) : 0)"),
        "Rounds down to a multiple of `a`.",
    ),
    function("f32", &["float"], FloatBits(IntegerType::U32), "The bits of a 32-bit float."),
    function("f64", &["float"], FloatBits(IntegerType::U64), "The bits of a 64-bit float."),
    function("sizeof", &["type"], SizeOf, "The number of bytes in a type, or in a value's type."),
    conversion("i8", IntegerType::I8),
    conversion("i16", IntegerType::I16),
    conversion("i32", IntegerType::I32),
    conversion("i64", IntegerType::I64),
    conversion("u8", IntegerType::U8),
    conversion("u16", IntegerType::U16),
    conversion("u32", IntegerType::U32),
    conversion("u64", IntegerType::U64),
    // C's headers use these macros in place of a suffix.
    conversion("UINT32_C", IntegerType::U32),
    conversion("UINT64_C", IntegerType::U64),
    conversion("UL", IntegerType::U64),
    conversion("ULL", IntegerType::U64),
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

/// A function that is defined in `bits` itself. It has no types of its own, so each call checks the
/// body again with the types of its arguments, and gets a copy of it in its typed tree.
#[derive(Clone)]
pub(super) struct DefinedFunction {
    /// The whole definition. It is kept as text, because it outlives the line that contained it.
    pub text: Box<[u8]>,
    /// The text up to the `=`, such as `f(a, b)`.
    pub usage: String,
    pub parameter_count: usize,
    pub shadowed_types: TypeNameSet,
    pub is_built_in: bool,
    pub is_valid: bool,
}

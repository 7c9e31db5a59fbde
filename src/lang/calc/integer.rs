//! The integer types, and the rules for combining them.

use std::fmt;

use crate::mir::{BinaryOperator, Type, evaluate};
use crate::runtime::style::{Base, Style};

/// The width and signedness of a value in a [`bits`](crate::Language::Bits) program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is the Rust type of its name")]
pub enum IntegerType {
    I8,
    I16,
    I32,
    I64,
    U8,
    U16,
    U32,
    U64,
}

/// As in the IR, a value is stored sign-extended in an `i64`, even if its type is unsigned.
impl IntegerType {
    pub(crate) const ALL: [Self; 8] =
        [Self::I8, Self::I16, Self::I32, Self::I64, Self::U8, Self::U16, Self::U32, Self::U64];

    pub(crate) fn name(self) -> &'static str {
        ["i8", "i16", "i32", "i64", "u8", "u16", "u32", "u64"][self as usize]
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|each| each.name().eq_ignore_ascii_case(name))
    }

    pub(crate) fn is_signed(self) -> bool {
        matches!(self, Self::I8 | Self::I16 | Self::I32 | Self::I64)
    }

    pub(crate) fn ir_type(self) -> Type {
        match self {
            Self::I8 | Self::U8 => Type::I8,
            Self::I16 | Self::U16 => Type::I16,
            Self::I32 | Self::U32 => Type::I32,
            Self::I64 | Self::U64 => Type::I64,
        }
    }

    pub(crate) fn width(self) -> u32 {
        self.ir_type().width()
    }

    pub(crate) fn lowest(self) -> i128 {
        if self.is_signed() { -1 << (self.width() - 1) } else { 0 }
    }

    pub(crate) fn highest(self) -> i128 {
        self.lowest() + (1 << self.width()) - 1
    }

    pub(crate) fn contains(self, number: i128) -> bool {
        (self.lowest()..=self.highest()).contains(&number)
    }

    /// Returns the type in which two values are combined: the wider one, or else the unsigned one.
    pub(crate) fn common(self, other: Self) -> Self {
        std::cmp::max_by_key(self, other, |ty| (ty.width(), !ty.is_signed()))
    }

    /// Returns the type after C's integer promotion, which widens a narrow type to `int`.
    pub(crate) fn promoted(self) -> Self {
        self.common(Self::I32)
    }

    /// Truncates `bits` to the width of this type, and sign-extends the result.
    pub(crate) fn wrap(self, bits: i64) -> i64 {
        evaluate::wrap(self.ir_type(), bits)
    }

    /// Returns the bits of `value`, zero-extended from the width of this type.
    pub(crate) fn bits(self, value: i64) -> u64 {
        evaluate::unsigned(self.ir_type(), value)
    }

    /// Returns the number that `value` represents, which is never negative in an unsigned type.
    pub(crate) fn number(self, value: i64) -> i128 {
        if self.is_signed() { value.into() } else { self.bits(value).into() }
    }

    /// Returns the unsigned form of `operator` if this type is unsigned, and otherwise `operator`.
    pub(crate) fn adapt(self, operator: BinaryOperator) -> BinaryOperator {
        match operator {
            _ if self.is_signed() => operator,
            BinaryOperator::Divide => BinaryOperator::DivideUnsigned,
            BinaryOperator::Remainder => BinaryOperator::RemainderUnsigned,
            BinaryOperator::ShiftRight => BinaryOperator::ShiftRightUnsigned,
            _ => operator,
        }
    }

    pub(crate) fn style(self, base: Base) -> Style {
        Style { base, width: self.width(), is_signed: self.is_signed() }
    }
}

impl fmt::Display for IntegerType {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

//! The differences between `bits` and the two *course dialects*, AdvCalc++ and AdvCalc.

use super::IntegerType;
use super::type_names::TypeNameSet;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Dialect {
    /// The type of plain literals and inputs.
    pub integer: IntegerType,
    /// Whether the additional syntax of `bits` is accepted, such as `0xff`, `<<` and `x[7:4]`.
    pub is_bits: bool,
    /// Whether `/` and `%` are operators. If not, `/` is an error and `%` starts a comment.
    pub has_division: bool,
    /// Whether a divisor known to be zero is a compile-time error. If not, it fails at run time.
    pub rejects_zero_divisors: bool,
    pub unassigned: Unassigned,
    /// Whether an invalid line is skipped. If not, it prevents the whole program from running.
    pub skips_invalid_lines: bool,
    /// Whether a statement that only prints is ignored, as it is in an included file.
    pub skips_expressions: bool,
    /// The names of types that are also variables of the program. For such a name, `(T) - e` is a
    /// subtraction and not a cast.
    pub shadowed_types: TypeNameSet,
}

/// What a name means if no earlier statement has assigned it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unassigned {
    Error,
    Zero,
    ZeroWithWarning,
    Input,
}

impl Dialect {
    pub const ADVCALC_PLUS_PLUS: Self = Self {
        integer: IntegerType::I32,
        is_bits: false,
        has_division: true,
        rejects_zero_divisors: true,
        unassigned: Unassigned::Error,
        skips_invalid_lines: false,
        skips_expressions: false,
        shadowed_types: TypeNameSet::EMPTY,
    };
    pub const ADVCALC: Self = Self {
        integer: IntegerType::I64,
        has_division: false,
        unassigned: Unassigned::Zero,
        skips_invalid_lines: true,
        ..Self::ADVCALC_PLUS_PLUS
    };

    pub fn bits(integer: IntegerType) -> Self {
        Self { integer, is_bits: true, ..Self::ADVCALC_PLUS_PLUS }
    }

    /// Returns the dialect for the formulas that `advcalc equiv` compares. Division by zero is
    /// allowed, because `equiv` also checks that both formulas fail on the same inputs.
    pub fn equiv(integer: IntegerType) -> Self {
        Self { rejects_zero_divisors: false, unassigned: Unassigned::Input, ..Self::bits(integer) }
    }

    pub fn width(self) -> u32 {
        self.integer.width()
    }
}

//! Where the calculator languages differ.

use super::IntegerType;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Dialect {
    /// The type of literals and inputs.
    pub integer: IntegerType,
    /// Whether it has programmers' notation, as well as the course's.
    pub is_bits: bool,
    /// Otherwise `/` is an error and `%` starts a comment.
    pub has_division: bool,
    /// Otherwise a divisor that is known to be zero is valid, and fails when it is evaluated.
    pub rejects_zero_divisors: bool,
    pub unassigned: Unassigned,
    /// Whether an invalid line has no effect. Otherwise it stops the whole program from running.
    pub skips_invalid_lines: bool,
}

/// What a name means if no earlier line has assigned it.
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

    /// The language of the two sides of `equiv`, which compares where they fail as well.
    pub fn equiv(integer: IntegerType) -> Self {
        Self { rejects_zero_divisors: false, unassigned: Unassigned::Input, ..Self::bits(integer) }
    }

    pub fn width(self) -> u32 {
        self.integer.width()
    }
}

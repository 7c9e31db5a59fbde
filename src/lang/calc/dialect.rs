//! Where the calculator languages differ.

use super::IntegerType;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Dialect {
    pub integer: IntegerType,
    /// Programmers' notation, as well as the course's.
    pub is_bits: bool,
    /// Otherwise `/` is an error and `%` starts a comment.
    pub has_division: bool,
    /// Otherwise reading a variable that was never assigned is an error.
    pub unassigned_is_zero: bool,
    /// Otherwise one faulty line stops the whole program from running.
    pub skips_faulty_lines: bool,
}

impl Dialect {
    pub const ADVCALC_PLUS_PLUS: Self = Self {
        integer: IntegerType::I32,
        is_bits: false,
        has_division: true,
        unassigned_is_zero: false,
        skips_faulty_lines: false,
    };
    pub const ADVCALC: Self = Self {
        integer: IntegerType::I64,
        is_bits: false,
        has_division: false,
        unassigned_is_zero: true,
        skips_faulty_lines: true,
    };

    pub fn bits(integer: IntegerType) -> Self {
        Self { integer, is_bits: true, ..Self::ADVCALC_PLUS_PLUS }
    }

    pub fn width(self) -> u32 {
        self.integer.width()
    }
}

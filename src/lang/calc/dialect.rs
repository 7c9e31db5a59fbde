//! Where the calculator languages differ.

use crate::mir::Type;
use crate::runtime::style::{Base, Style};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Dialect {
    pub integer: Type,
    /// Otherwise `/` is an error and `%` starts a comment.
    pub has_division: bool,
    /// Otherwise reading a variable that was never assigned is an error.
    pub unassigned_is_zero: bool,
    /// Otherwise one faulty line stops the whole program from running.
    pub skips_faulty_lines: bool,
}

impl Dialect {
    pub const ADVCALC_PLUS_PLUS: Self = Self {
        integer: Type::I32,
        has_division: true,
        unassigned_is_zero: false,
        skips_faulty_lines: false,
    };
    pub const ADVCALC: Self = Self {
        integer: Type::I64,
        has_division: false,
        unassigned_is_zero: true,
        skips_faulty_lines: true,
    };

    pub fn style(self, base: Base) -> Style {
        Style { base, width: self.width(), is_signed: true }
    }

    pub fn width(self) -> u32 {
        self.integer.size() * 8
    }
}

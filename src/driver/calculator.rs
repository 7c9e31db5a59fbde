//! The calculator that the prompt gives its lines to.

use super::{Language, Options, languages};
pub(crate) use crate::lang::calc::{Highlight, Session as Calculator};

impl Language {
    pub(crate) fn is_calculator(self) -> bool {
        matches!(self, Language::AdvCalcPlusPlus | Language::AdvCalc | Language::Bits)
    }
}

impl Options {
    /// A calculator for this dialect, with no variables yet.
    pub(crate) fn calculator(&self) -> Calculator {
        Calculator::new(languages::dialect(self))
    }
}

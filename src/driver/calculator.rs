//! The calculator that the prompt gives its lines to.

use super::{Language, languages};
pub(crate) use crate::lang::calc::{Answer, Highlight, Session as Calculator};

impl Language {
    pub(crate) fn is_calculator(self) -> bool {
        matches!(self, Language::AdvCalcPlusPlus | Language::AdvCalc)
    }

    /// A calculator for this dialect, with no variables yet.
    pub(crate) fn calculator(self) -> Calculator {
        Calculator::new(languages::dialect(self))
    }
}

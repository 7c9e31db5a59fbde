//! The calculator's values as numbers, for the prompt and for `eval`.

use std::any::Any;

use super::{Language, Program, languages};
use crate::lang::calc;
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

impl Program<'_> {
    /// What a calculator program prints, as numbers, and how many bits they have.
    pub(crate) fn answers(&self) -> Option<(impl Iterator<Item = Answer>, u32)> {
        let program: &dyn Any = self.checked().ok()?;
        let program = program.downcast_ref::<calc::Program>()?;
        let answers = program.answers.iter().map(|&(_, answer)| answer);
        Some((answers, program.dialect.width()))
    }
}

//! The calculator's values as numbers, for the prompt and for `eval`.

use super::{Checked, Language, Program};
pub(crate) use crate::lang::calc::{Answer, Highlight, Session as Calculator};

impl Language {
    /// A calculator for this dialect, with no variables yet.
    pub(crate) fn calculator(self) -> Calculator {
        Calculator::new(self.dialect())
    }
}

impl Program<'_> {
    /// What a calculator program prints, as numbers, and how many bits they have.
    pub(crate) fn answers(&self) -> Option<(impl Iterator<Item = Answer>, u32)> {
        let Checked::Calculator(program) = &self.code else { return None };
        let answers = program.statements.iter().map(|statement| statement.action.into());
        Some((answers, program.dialect.width()))
    }
}

//! A calculator that is given its lines as they come. The checker already computes every value, so
//! the prompt needs no code generation.

use std::ops::Range;

use super::check::{Purpose, check};
use super::highlight::{Highlight, highlights};
use super::typed::Answer;
use super::variables::Variables;
use super::{Calc, Dialect, functions, listing};
use crate::diagnostics::{Diagnostic, Reports};
use crate::mir::Optimisation;
use crate::runtime::style::{Base, Style};

pub(crate) struct Session {
    dialect: Dialect,
    variables: Variables,
}

impl Session {
    pub fn new(dialect: Dialect) -> Self {
        Self { dialect, variables: Variables::default() }
    }

    /// The answer of each line of `text`, if it has one, and at most `max_reports` diagnostics about it.
    pub fn evaluate(
        &mut self,
        text: &[u8],
        max_reports: Option<usize>,
    ) -> (Vec<Option<Answer>>, Vec<Diagnostic>) {
        let mut reports = Reports::new(max_reports);
        let checked = check(text, self.dialect, Purpose::Prompt, &mut self.variables, &mut reports);
        let mut answers = vec![None; checked.line_count as usize];
        for (line, answer) in checked.answers {
            answers[line as usize - 1] = Some(answer);
        }
        (answers, reports.finish().0)
    }

    pub fn style(&self, base: Base) -> Style {
        self.dialect.integer.style(base)
    }

    pub fn width(&self) -> u32 {
        self.dialect.width()
    }

    /// In the order of their first assignment.
    pub fn variables(&self) -> impl Iterator<Item = (&str, i64)> {
        self.variables.values()
    }

    pub fn functions(&self) -> impl Iterator<Item = &'static str> {
        functions::all(self.dialect).iter().map(|function| function.name)
    }

    pub fn highlights(&self, line: &str) -> Vec<(Highlight, Range<usize>)> {
        highlights(line.as_bytes(), self.dialect)
    }

    /// The LLVM listing of a program that sets the variables of a sound expression, then prints it.
    pub fn listing(&self, expression: &str) -> Vec<u8> {
        let words = || expression.split(|letter: char| !letter.is_ascii_alphabetic());
        let mut text = String::new();
        for (name, value) in self.variables() {
            if words().any(|word| word == name) {
                // There is no minus sign, so a negative value is written as its bits.
                let unsigned = value as u64 & u64::MAX >> (64 - self.width());
                text += &format!("{name} = {unsigned}\n");
            }
        }
        text += expression;
        let reports = &mut Reports::new(Some(0));
        let front_end = Calc { dialect: self.dialect, base: Base::Decimal };
        let program = front_end.check_program(text.as_bytes(), Optimisation::None, reports);
        let mut listing = Vec::new();
        // Writing to a vector cannot fail.
        let _ = listing::write(&program, &mut listing);
        listing
    }
}

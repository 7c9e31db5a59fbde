//! A calculator that is given its lines as they come. The checker already computes every value, so
//! the prompt needs no code generation.

use std::ops::Range;

use super::{Checked, Language, Program};
use crate::diagnostics::{Diagnostic, Reports};
pub(crate) use crate::lang::calc::Highlight;
use crate::lang::calc::typed::{Action, Statement};
use crate::lang::calc::{self, Checker, Keep};

#[derive(Clone, Copy)]
pub(crate) enum Answer {
    /// After a blank line, a comment or an assignment.
    Nothing,
    Value(i64),
    Fault,
}

fn answer_of(statement: &Statement) -> Answer {
    match statement.action {
        Action::Assign(_) => Answer::Nothing,
        Action::Print(value) => Answer::Value(value),
        Action::Fail => Answer::Fault,
    }
}

pub(crate) struct Calculator {
    checker: Checker,
}

impl Calculator {
    pub fn new(language: Language) -> Self {
        let mut checker = Checker::new(language.dialect(), Keep::PrintedValues, Reports::default());
        checker.keeps_old_values = true;
        Self { checker }
    }

    /// One answer for each line of `text`, and at most `max_reports` diagnostics about it.
    pub fn evaluate(
        &mut self,
        text: &[u8],
        max_reports: Option<usize>,
    ) -> (Vec<Answer>, Vec<Diagnostic>) {
        (self.checker.line, self.checker.reports) = (0, Reports::new(max_reports));
        calc::analyse(text, &mut self.checker);
        let mut answers = vec![Answer::Nothing; self.checker.line as usize];
        for statement in self.checker.program.statements.drain(..) {
            answers[statement.line as usize - 1] = answer_of(&statement);
        }
        (answers, std::mem::take(&mut self.checker.reports).finish().0)
    }

    pub fn width(&self) -> u32 {
        self.checker.dialect().width()
    }

    pub fn variables(&self) -> impl Iterator<Item = (&str, i64)> {
        self.checker.values()
    }

    pub fn functions(&self) -> impl Iterator<Item = &'static str> {
        calc::FUNCTIONS.into_iter()
    }

    pub fn highlights(&self, line: &str) -> Vec<(Highlight, Range<usize>)> {
        calc::highlights(line.as_bytes(), self.checker.dialect())
    }

    /// The LLVM listing of a program that sets the variables of a sound expression, then prints it.
    pub fn listing(&self, expression: &str) -> Vec<u8> {
        let is_used = |name: &str| {
            expression.split(|letter: char| !letter.is_ascii_alphabetic()).any(|word| word == name)
        };
        let unsigned = |value: i64| value as u64 & u64::MAX >> (64 - self.width());
        let assignments = self
            .variables()
            .filter(|(name, _)| is_used(name))
            .map(|(name, value)| format!("{name} = {}\n", unsigned(value)));
        let mut checker =
            Checker::new(self.checker.dialect(), Keep::Operations, Reports::new(Some(0)));
        calc::analyse((assignments.collect::<String>() + expression).as_bytes(), &mut checker);
        let mut listing = Vec::new();
        // Writing to a vector cannot fail.
        let _ = calc::listing::write(&checker.program, &mut listing);
        listing
    }
}

impl Program<'_> {
    /// What a calculator program prints, as numbers, and how many bits they have.
    pub(crate) fn answers(&self) -> Option<(impl Iterator<Item = Answer>, u32)> {
        let Checked::Calculator(program) = &self.code else { return None };
        Some((program.statements.iter().map(answer_of), program.dialect.width()))
    }
}

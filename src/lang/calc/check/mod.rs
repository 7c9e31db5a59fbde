//! Resolves names and computes every value. A program has no input, so that is how zero divisors
//! and overflow are found before it runs.

mod expressions;

use super::ast::{Line, Lines};
use super::functions::function;
use super::typed::{Answer, Step, Steps, Variable};
use super::variables::{State, Variables};
use super::{Dialect, parser, reports, syntax_errors};
use crate::diagnostics::{Diagnostic, Reports, Speller};
use crate::source::Span;

/// What the checked lines are for, which decides how much of them is kept.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// Steps, for code that does every operation.
    Operations,
    /// Only the answers.
    PrintedValues,
    /// The same, and a faulty line leaves its target as it was in any dialect.
    Prompt,
}

/// The lines of one text, checked.
#[derive(Default)]
pub(super) struct Checked {
    pub steps: Steps,
    /// Each with its line.
    pub answers: Vec<(u32, Answer)>,
    pub faulty_lines: Vec<u32>,
    pub line_count: u32,
}

/// How faulty the current line is.
#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Sound,
    /// It is well-formed, but its value cannot be computed.
    Uncomputable,
    Malformed,
}

#[derive(Clone, Copy)]
struct Operand {
    /// `None` after a fault, so that it causes no further reports.
    value: Option<i64>,
    span: Span,
}

struct Checker<'a> {
    text: &'a [u8],
    dialect: Dialect,
    purpose: Purpose,
    variables: &'a mut Variables,
    reports: &'a mut Reports,
    speller: Speller,
    checked: Checked,
    /// The rest is about the current line. These operands still wait for their operators.
    stack: Vec<Operand>,
    verdict: Verdict,
}

/// Parses and checks whole lines, starting from what `variables` holds.
pub(super) fn check(
    text: &[u8],
    dialect: Dialect,
    purpose: Purpose,
    variables: &mut Variables,
    reports: &mut Reports,
) -> Checked {
    let mut checker = Checker {
        text,
        dialect,
        purpose,
        variables,
        reports,
        speller: Speller::default(),
        checked: Checked::default(),
        stack: Vec::new(),
        verdict: Verdict::Sound,
    };
    parser::parse(text, dialect, |lines| checker.lines(lines));
    checker.checked
}

impl Checker<'_> {
    fn lines(&mut self, lines: &Lines) {
        let text = self.text;
        let dialect = self.dialect;
        for line in &lines.lines {
            self.checked.line_count += 1;
            if matches!(line, Line::Blank) {
                continue;
            }
            self.verdict = Verdict::Sound;
            self.push(Step::Statement { line: self.checked.line_count });
            let first_step = self.checked.steps.list.len();
            let (target, value) = match line {
                Line::Blank => continue,
                Line::Faulty { target, span } => {
                    self.fail(Verdict::Malformed, || syntax_errors::explain(text, *span, dialect));
                    // A faulty line still says which name it was to assign, for later reports.
                    (target.filter(|name| function(name.of(text)).is_none()), None)
                }
                Line::Statement { target: Some(name), .. } if function(name.of(text)).is_some() => {
                    self.fail(Verdict::Malformed, || reports::assignment_to_function(text, *name));
                    (None, None)
                }
                Line::Statement { target, value } => {
                    (*target, self.expression(lines.expression(value)))
                }
            };
            let variable = target.and_then(|name| self.assign(name, value));
            self.record(variable, value.unwrap_or(0), first_step);
        }
    }

    /// Ends a statement whose expression starts at `first_step`.
    fn record(&mut self, variable: Option<Variable>, value: i64, first_step: usize) {
        let line = self.checked.line_count;
        let (step, answer) = match variable {
            _ if self.verdict != Verdict::Sound => {
                self.checked.steps.list.truncate(first_step);
                self.checked.faulty_lines.push(line);
                (Step::Fail, Some(Answer::Fault))
            }
            Some(variable) => (Step::Assign(variable), None),
            None => (Step::Print, Some(Answer::Value(value))),
        };
        self.push(step);
        if self.purpose != Purpose::Operations {
            self.checked.answers.extend(answer.map(|answer| (line, answer)));
        }
    }

    fn push(&mut self, step: Step) {
        if self.purpose == Purpose::Operations {
            self.checked.steps.list.push(step);
        }
    }

    fn assign(&mut self, name: Span, value: Option<i64>) -> Option<Variable> {
        let keeps_old_values = self.dialect.skips_faulty_lines || self.purpose == Purpose::Prompt;
        if self.verdict != Verdict::Sound && keeps_old_values {
            return None;
        }
        let (variable, before) = self.variables.find_or_add(self.text, name);
        let after = match (before, value, self.verdict) {
            // The course counts a name as defined only by a well-formed line.
            (State::Promised(_), _, Verdict::Malformed) => before,
            (_, Some(value), Verdict::Sound) => State::Known(value),
            _ => State::Unknown,
        };
        self.variables.set(variable, after);
        Some(variable)
    }

    /// The report is only worded if it will be shown.
    fn fail(&mut self, verdict: Verdict, report: impl FnOnce() -> Diagnostic) {
        if self.verdict != Verdict::Malformed {
            self.verdict = verdict;
        }
        self.reports.error(report);
    }
}

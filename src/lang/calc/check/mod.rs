//! Resolves names, and computes every value that no input decides. That is how zero divisors and
//! overflow are found before a program runs.

mod branches;
mod expressions;
mod indexing;
mod operations;

use rustc_hash::FxHashSet;

use super::ast::Statement;
use super::functions::is_reserved;
use super::typed::{Answer, Step, Steps};
use super::variables::{LAST_VALUE, State, Variables};
use super::{Dialect, parser, reports, syntax_errors};
use crate::diagnostics::{Diagnostic, Reports, Speller};
use crate::lang::index::Index;
use crate::source::Span;
use branches::{OpenFork, Reach};

/// What the checked lines are for, which decides how much of them is kept.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// Steps, for code that does every operation.
    Operations,
    /// The same for a side of `equiv`. Its unassigned names are inputs, and even a divisor that is
    /// always zero is a result.
    Comparison,
    /// Only the answers.
    PrintedValues,
    /// The same, and a faulty line leaves its target as it was in any dialect.
    PipedPrompt,
    /// The answers for a person, who is warned of what the course lets pass.
    TerminalPrompt,
    /// The index, for an editor.
    Index,
}

impl Purpose {
    fn keeps_steps(self) -> bool {
        matches!(self, Purpose::Operations | Purpose::Comparison)
    }
}

/// The lines of one text, checked.
#[derive(Default)]
pub(super) struct Checked {
    pub steps: Steps,
    /// Each with its line.
    pub answers: Vec<(u32, Answer)>,
    pub faulty_lines: Vec<u32>,
    pub line_count: u32,
    pub index: Option<Index>,
}

/// How faulty the current statement is.
#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Sound,
    /// It is well-formed, but its value cannot be computed.
    Uncomputable,
    Malformed,
}

#[derive(Clone, Copy)]
struct Operand {
    /// `None` if it depends on an input. So it is after a fault, which then causes no more reports.
    value: Option<i64>,
    span: Span,
    is_literal: bool,
}

struct Checker<'a> {
    text: &'a [u8],
    dialect: Dialect,
    purpose: Purpose,
    variables: &'a mut Variables,
    reports: &'a mut Reports,
    speller: Speller,
    counted_to: usize,
    checked: Checked,
    /// The names that the index has a definition for.
    assigned: FxHashSet<&'a str>,
    /// If so, each printed value is also assigned to [`LAST_VALUE`], until the program takes it.
    may_read_last_value: bool,
    /// The rest is about the current statement. These operands still wait for their operators.
    stack: Vec<Operand>,
    forks: Vec<OpenFork>,
    reach: Reach,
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
    // Most programs never name it, and their code need not keep it.
    let may_read_last_value = dialect.is_bits
        && (purpose == Purpose::TerminalPrompt
            || memchr::memmem::find(text, LAST_VALUE.as_bytes()).is_some());
    let index = (purpose == Purpose::Index).then(|| indexing::built_ins(dialect));
    let mut checker = Checker {
        text,
        dialect,
        purpose,
        variables,
        reports,
        speller: Speller::default(),
        checked: Checked { index, ..Checked::default() },
        counted_to: 0,
        assigned: FxHashSet::default(),
        may_read_last_value,
        stack: Vec::new(),
        forks: Vec::new(),
        reach: if purpose == Purpose::Comparison { Reach::Perhaps } else { Reach::Always },
        verdict: Verdict::Sound,
    };
    parser::parse(text, dialect, |statement| checker.statement(statement));
    checker.count_lines(text.len());
    checker.checked.line_count += u32::from(!text.is_empty() && !text.ends_with(b"\n"));
    checker.checked
}

impl Checker<'_> {
    fn count_lines(&mut self, end: usize) {
        let passed = &self.text[std::mem::replace(&mut self.counted_to, end)..end];
        self.checked.line_count += memchr::memchr_iter(b'\n', passed).count() as u32;
    }

    fn statement(&mut self, statement: &Statement) {
        let text = self.text;
        let dialect = self.dialect;
        self.count_lines(statement.span().start as usize);
        let line = self.checked.line_count + 1;
        let (target, value) = match *statement {
            Statement::Assign { name, value } => (Some(name), Ok(value)),
            Statement::Print(value) => (None, Ok(value)),
            Statement::Invalid { name, span } => (name, Err(span)),
        };
        self.verdict = Verdict::Sound;
        self.push(Step::Statement { line });
        let first_step = self.checked.steps.list.len();
        let reserved = target.filter(|name| is_reserved(name.of(text)));
        let value = match (value, reserved) {
            (Ok(value), None) => self.expression(value).value,
            (Ok(_), Some(name)) => {
                self.fail(Verdict::Malformed, || reports::assignment_to_function(text, name));
                None
            }
            (Err(span), _) => {
                self.fail(Verdict::Malformed, || syntax_errors::explain(text, span, dialect));
                None
            }
        };
        self.index_statement(target, statement.span().end, value);
        // A faulty statement still says which name it was to assign, for later reports.
        match target {
            Some(name) if reserved.is_none() => self.assign(name, value),
            Some(_) => {}
            None => self.print(line, value),
        }
        if self.verdict != Verdict::Sound {
            self.checked.steps.list.truncate(first_step);
            self.checked.faulty_lines.push(line);
            self.push(Step::Fail);
            self.answer(line, Answer::Fault);
        }
    }

    fn print(&mut self, line: u32, value: Option<i64>) {
        if self.may_read_last_value && !self.variables.has_own_last_value {
            let (variable, _) = self.variables.find_or_add(LAST_VALUE.as_bytes(), State::Unknown);
            self.variables.set(variable, self.state_of(value));
            self.push(Step::Assign(variable));
            self.push(Step::Read(variable));
        }
        self.push(Step::Print);
        if let Some(value) = value.filter(|_| self.verdict == Verdict::Sound) {
            self.answer(line, Answer::Value(value));
        }
    }

    fn answer(&mut self, line: u32, answer: Answer) {
        if !self.purpose.keeps_steps() {
            self.checked.answers.push((line, answer));
        }
    }

    fn push(&mut self, step: Step) {
        if self.purpose.keeps_steps() {
            self.checked.steps.list.push(step);
        }
    }

    fn assign(&mut self, name: Span, value: Option<i64>) {
        let keeps_old_values =
            self.dialect.skips_faulty_lines || self.purpose == Purpose::PipedPrompt;
        if self.verdict != Verdict::Sound && keeps_old_values {
            return;
        }
        self.variables.has_own_last_value |= name.of(self.text) == LAST_VALUE.as_bytes();
        let (variable, before) =
            self.variables.find_or_add(name.of(self.text), State::Promised(name));
        let after = match (before, self.verdict) {
            // The course counts a name as defined only by a well-formed line.
            (State::Promised(_), Verdict::Malformed) => before,
            (_, Verdict::Sound) => self.state_of(value),
            _ => State::Unknown,
        };
        self.variables.set(variable, after);
        self.push(Step::Assign(variable));
    }

    fn state_of(&self, value: Option<i64>) -> State {
        value
            .map_or(State::Unknown, |value| State::Known(self.dialect.integer.number(value) as i64))
    }

    fn warn(&mut self, report: impl FnOnce() -> Diagnostic) {
        if self.reach != Reach::Never {
            self.reports.warning(report);
        }
    }

    /// The report is only worded if it will be shown.
    fn fail(&mut self, verdict: Verdict, report: impl FnOnce() -> Diagnostic) {
        if self.verdict != Verdict::Malformed {
            self.verdict = verdict;
        }
        self.reports.error(report);
    }
}

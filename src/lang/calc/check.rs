//! Resolves names and computes every value. A program has no input, so that is how zero divisors
//! and overflow are found before it runs.

use rustc_hash::FxHashMap;

use super::ast::{Line, Lines, Node, NodeKind, Operator};
use super::functions::{FUNCTIONS, function};
use super::typed::{Action, Program, Statement, Step, StepKind, Variable};
use super::{Dialect, reports, syntax_errors};
use crate::diagnostics::{Diagnostic, Reports, Speller};
use crate::mir::{BinaryOperator, evaluate};
use crate::source::Span;

fn meaning_of(operator: Operator) -> BinaryOperator {
    match operator {
        Operator::Add => BinaryOperator::Add,
        Operator::Subtract => BinaryOperator::Subtract,
        Operator::Multiply => BinaryOperator::Multiply,
        Operator::Divide => BinaryOperator::Divide,
        Operator::Remainder => BinaryOperator::Remainder,
        Operator::And => BinaryOperator::And,
        Operator::Or => BinaryOperator::Or,
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Keep {
    Operations,
    /// No steps, and no assignments.
    PrintedValues,
}

#[derive(Clone, Copy)]
enum State {
    Known(i64),
    /// It is defined, but a faulty line was to give it its value.
    Unknown,
    /// Only a faulty line, which has this target, would have defined it.
    Promised(Span),
}

/// How faulty the current line is.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Verdict {
    Sound,
    /// It is well-formed, but its value cannot be computed.
    Uncomputable,
    Malformed,
}

#[derive(Clone, Copy)]
pub(super) struct Operand {
    /// `None` after a fault, so that it causes no further reports.
    pub value: Option<i64>,
    pub span: Span,
}

pub(crate) struct Checker {
    pub program: Program,
    pub reports: Reports,
    pub keep: Keep,
    /// A faulty line leaves its target as it was, as at the prompt.
    pub keeps_old_values: bool,
    /// The number of lines checked so far.
    pub line: u32,
    variables: FxHashMap<Box<[u8]>, Variable>,
    states: Vec<State>,
    stack: Vec<Operand>,
    verdict: Verdict,
    speller: Speller,
}

impl Checker {
    pub fn new(dialect: Dialect, keep: Keep, reports: Reports) -> Self {
        Self {
            program: Program {
                dialect,
                statements: Vec::new(),
                steps: Vec::new(),
                variable_names: Vec::new(),
            },
            reports,
            keep,
            keeps_old_values: dialect.skips_faulty_lines,
            line: 0,
            variables: FxHashMap::default(),
            states: Vec::new(),
            stack: Vec::new(),
            verdict: Verdict::Sound,
            speller: Speller::default(),
        }
    }

    pub fn dialect(&self) -> Dialect {
        self.program.dialect
    }

    /// The variables whose values are known, in the order of their first assignment.
    pub fn values(&self) -> impl Iterator<Item = (&str, i64)> {
        let known =
            |state: &State| if let State::Known(value) = *state { Some(value) } else { None };
        self.program
            .variable_names
            .iter()
            .zip(&self.states)
            .filter_map(move |(name, state)| Some((&**name, known(state)?)))
    }

    pub(super) fn check(&mut self, text: &[u8], lines: &Lines) {
        let dialect = self.dialect();
        for line in &lines.lines {
            self.line += 1;
            self.verdict = Verdict::Sound;
            let first_step = self.program.steps.len();
            let (target, value) = match line {
                Line::Blank => continue,
                Line::Faulty { target, span } => {
                    self.fail(Verdict::Malformed, |_| syntax_errors::explain(text, *span, dialect));
                    (target.filter(|name| function(name.of(text)).is_none()), None)
                }
                Line::Statement { target: Some(name), .. } if function(name.of(text)).is_some() => {
                    self.fail(Verdict::Malformed, |_| reports::assignment_to_function(text, *name));
                    (None, None)
                }
                Line::Statement { target, value } => {
                    (*target, self.expression(text, lines.expression(value)))
                }
            };
            let variable = target.and_then(|name| self.assign(text, name, value));
            self.record(variable, value.unwrap_or(0), first_step);
        }
    }

    fn record(&mut self, variable: Option<Variable>, value: i64, first_step: usize) {
        let Program { steps, statements, .. } = &mut self.program;
        let action = if self.verdict == Verdict::Sound {
            variable.map_or(Action::Print(value), Action::Assign)
        } else {
            Action::Fail
        };
        match (action, self.keep) {
            (Action::Fail, _) => steps.truncate(first_step),
            (Action::Assign(_), Keep::PrintedValues) => return,
            _ => {}
        }
        statements.push(Statement {
            line: self.line,
            action,
            steps: first_step as u32..steps.len() as u32,
        });
    }

    fn assign(&mut self, text: &[u8], name: Span, value: Option<i64>) -> Option<Variable> {
        if self.verdict != Verdict::Sound && self.keeps_old_values {
            return None;
        }
        let variable = self.variables.get(name.of(text)).copied().unwrap_or_else(|| {
            self.variables.insert(name.of(text).into(), self.states.len() as Variable);
            self.program.variable_names.push(name.word(text).into());
            self.states.push(State::Promised(name));
            self.states.len() as Variable - 1
        });
        let state = &mut self.states[variable as usize];
        *state = match (*state, value, self.verdict) {
            (State::Promised(first), _, Verdict::Malformed) => State::Promised(first),
            (_, Some(value), Verdict::Sound) => State::Known(value),
            _ => State::Unknown,
        };
        Some(variable)
    }

    fn expression(&mut self, text: &[u8], nodes: &[Node]) -> Option<i64> {
        for &node in nodes {
            let mut span = node.span;
            let (kind, value) = match node.kind {
                NodeKind::Number => (StepKind::Literal, self.literal(text, span)),
                NodeKind::Name => self.read(text, span),
                NodeKind::Call { arguments } => self.call(text, node, arguments as usize),
                NodeKind::Operator(operator) => {
                    let operator = meaning_of(operator);
                    let (right, left) = (self.stack.pop()?, self.stack.pop()?);
                    span = left.span.to(right.span);
                    (StepKind::Binary(operator), self.binary(operator, span, left, right))
                }
                NodeKind::Parentheses => {
                    self.stack.last_mut()?.span = span;
                    continue;
                }
            };
            self.stack.push(Operand { value, span });
            if self.keep == Keep::Operations {
                self.program.steps.push(Step { kind, value: value.unwrap_or(0) });
            }
        }
        self.stack.pop()?.value
    }

    fn literal(&mut self, text: &[u8], span: Span) -> Option<i64> {
        let dialect = self.dialect();
        let magnitude = span.of(text).iter().try_fold(0u64, |value, digit| {
            value.checked_mul(10)?.checked_add((digit - b'0').into())
        });
        let Some(magnitude) =
            magnitude.filter(|&magnitude| magnitude <= u64::MAX >> (64 - dialect.width()))
        else {
            self.fail(Verdict::Malformed, |_| reports::literal_too_large(span, dialect));
            return None;
        };
        let value = evaluate::wrap(dialect.integer, magnitude as i64);
        if value < 0 {
            self.reports.warning(|| reports::literal_wraps(span, value, dialect));
        }
        Some(value)
    }

    fn read(&mut self, text: &[u8], name: Span) -> (StepKind, Option<i64>) {
        let variable = self
            .variables
            .get(name.of(text))
            .map(|&variable| (variable, self.states[variable as usize]));
        match variable {
            Some((variable, State::Known(value))) => {
                return (StepKind::Read(variable), Some(value));
            }
            Some((variable, State::Unknown)) => return (StepKind::Read(variable), None),
            Some((_, State::Promised(target))) => {
                self.fail(Verdict::Malformed, |_| reports::never_assigned(text, name, target))
            }
            None if function(name.of(text)).is_some() => {
                self.fail(Verdict::Malformed, |_| reports::function_as_variable(text, name))
            }
            None if self.dialect().unassigned_is_zero => return (StepKind::Literal, Some(0)),
            None => self.fail(Verdict::Malformed, |(speller, names)| {
                reports::undefined(text, name)
                    .maybe_help(speller.suggest(name.word(text), names.iter().map(|name| &**name)))
            }),
        }
        (StepKind::Literal, None)
    }

    fn call(&mut self, text: &[u8], node: Node, count: usize) -> (StepKind, Option<i64>) {
        let (name, first) = (node.callee(text), self.stack.len() - count);
        let result = match (function(name.of(text)), &self.stack[first..]) {
            (Some((StepKind::Not, _)), [operand]) => {
                (StepKind::Not, operand.value.map(|value| !value))
            }
            (Some((kind @ StepKind::Binary(operator), _)), &[left, right]) => {
                (kind, self.binary(operator, node.span, left, right))
            }
            (found, _) => {
                self.fail(Verdict::Malformed, |(speller, _)| match found {
                    Some((_, expected)) => {
                        reports::argument_count(text, name, node.span, expected, count)
                    }
                    None => reports::unknown_function(text, name)
                        .maybe_help(speller.suggest(name.word(text), FUNCTIONS)),
                });
                (StepKind::Literal, None)
            }
        };
        self.stack.truncate(first);
        result
    }

    #[inline(always)]
    fn binary(
        &mut self,
        operator: BinaryOperator,
        span: Span,
        left: Operand,
        right: Operand,
    ) -> Option<i64> {
        let (dialect, right_value) = (self.dialect(), right.value?);
        if right_value == 0 && operator.is_division() {
            self.fail(Verdict::Uncomputable, |_| reports::zero_divisor(right.span));
            return None;
        }
        let is_shift = matches!(operator, BinaryOperator::ShiftLeft | BinaryOperator::ShiftRight);
        if is_shift && !(0..dialect.width().into()).contains(&right_value) {
            self.reports.warning(|| reports::shift_count(right.span, right_value, dialect));
        }
        let value = evaluate::integer(operator, dialect.integer, left.value?, right_value)?;
        let (left_value, right_value) = (i128::from(left.value?), i128::from(right_value));
        let exact = match operator {
            BinaryOperator::Add => left_value + right_value,
            BinaryOperator::Subtract => left_value - right_value,
            BinaryOperator::Multiply => left_value * right_value,
            _ => value.into(),
        };
        if exact != value.into() {
            self.reports.warning(|| reports::overflow(span, exact, value, dialect));
        }
        Some(value)
    }

    /// The report is only worded if it will be shown.
    fn fail(
        &mut self,
        verdict: Verdict,
        report: impl FnOnce((&Speller, &[Box<str>])) -> Diagnostic,
    ) {
        if verdict > self.verdict {
            self.verdict = verdict;
        }
        self.reports.error(|| report((&self.speller, &self.program.variable_names)));
    }
}

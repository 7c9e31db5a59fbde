//! Resolves names and computes every value. A program has no input, so that is how zero divisors
//! and overflow are found before it runs.

use super::ast::{Line, Lines, Node, NodeKind, Operator};
use super::functions::{FUNCTIONS, function};
use super::typed::{Action, Statement, Step, StepKind, Variable};
use super::variables::{State, Variables};
use super::{Dialect, parser, reports, syntax_errors};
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

/// What the checked lines are for, which decides how much of them is kept.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// Code that does every operation.
    Operations,
    /// Only the printed values: no steps, and no assignments.
    PrintedValues,
    /// The same, and a faulty line leaves its target as it was in any dialect.
    Prompt,
}

/// The lines of one text, checked.
#[derive(Default)]
pub(super) struct Checked {
    pub statements: Vec<Statement>,
    pub steps: Vec<Step>,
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
            self.verdict = Verdict::Sound;
            let first_step = self.checked.steps.len();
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

    fn record(&mut self, variable: Option<Variable>, value: i64, first_step: usize) {
        let Checked { steps, statements, line_count } = &mut self.checked;
        let action = match variable {
            _ if self.verdict != Verdict::Sound => {
                steps.truncate(first_step);
                Action::Fail
            }
            Some(_) if self.purpose != Purpose::Operations => return,
            Some(variable) => Action::Assign(variable),
            None => Action::Print(value),
        };
        let steps = first_step as u32..steps.len() as u32;
        statements.push(Statement { line: *line_count, action, steps });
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

    /// The nodes are in postfix order, so each finds its operands on top of the stack.
    fn expression(&mut self, nodes: &[Node]) -> Option<i64> {
        for &node in nodes {
            let mut span = node.span;
            let (kind, value) = match node.kind {
                NodeKind::Number => (StepKind::Literal, self.literal(span)),
                NodeKind::Name => self.read(span),
                NodeKind::Call { arguments } => self.call(node, arguments as usize),
                NodeKind::Operator(operator) => {
                    let operator = meaning_of(operator);
                    let right = self.stack.pop()?;
                    let left = self.stack.pop()?;
                    span = left.span.to(right.span);
                    (StepKind::Binary(operator), self.binary(operator, span, left, right))
                }
                NodeKind::Parentheses => {
                    // They compute nothing, but a report underlines them too.
                    self.stack.last_mut()?.span = span;
                    continue;
                }
            };
            self.stack.push(Operand { value, span });
            if self.purpose == Purpose::Operations {
                self.checked.steps.push(Step { kind, value: value.unwrap_or(0) });
            }
        }
        self.stack.pop()?.value
    }

    /// A number may use all the bits, so the upper half of its range is read as negative.
    fn literal(&mut self, span: Span) -> Option<i64> {
        let dialect = self.dialect;
        let magnitude = span.of(self.text).iter().try_fold(0u64, |value, digit| {
            value.checked_mul(10)?.checked_add((digit - b'0').into())
        });
        let largest = u64::MAX >> (64 - dialect.width());
        let Some(magnitude) = magnitude.filter(|&magnitude| magnitude <= largest) else {
            self.fail(Verdict::Malformed, || reports::literal_too_large(span, dialect));
            return None;
        };
        let value = evaluate::wrap(dialect.integer, magnitude as i64);
        if value < 0 {
            self.reports.warning(|| reports::literal_wraps(span, value, dialect));
        }
        Some(value)
    }

    fn read(&mut self, name: Span) -> (StepKind, Option<i64>) {
        let text = self.text;
        match self.variables.find(name.of(text)) {
            Some((variable, State::Known(value))) => {
                return (StepKind::Read(variable), Some(value));
            }
            // The fault that lost its value has been reported already.
            Some((variable, State::Unknown)) => return (StepKind::Read(variable), None),
            Some((_, State::Promised(target))) => {
                self.reports.error(|| reports::never_assigned(text, name, target))
            }
            None if function(name.of(text)).is_some() => {
                self.reports.error(|| reports::function_as_variable(text, name))
            }
            None if self.dialect.unassigned_is_zero => return (StepKind::Literal, Some(0)),
            None => self.reports.error(|| {
                let suggestion = self.speller.suggest(name.word(text), self.variables.names());
                reports::undefined(text, name).maybe_help(suggestion)
            }),
        }
        self.verdict = Verdict::Malformed;
        (StepKind::Literal, None)
    }

    fn call(&mut self, node: Node, count: usize) -> (StepKind, Option<i64>) {
        let text = self.text;
        let name = node.callee(text);
        let first = self.stack.len() - count;
        let result = match (function(name.of(text)), &self.stack[first..]) {
            (Some((StepKind::Not, _)), [operand]) => {
                (StepKind::Not, operand.value.map(|value| !value))
            }
            (Some((kind @ StepKind::Binary(operator), _)), &[left, right]) => {
                (kind, self.binary(operator, node.span, left, right))
            }
            (found, _) => {
                self.verdict = Verdict::Malformed;
                self.reports.error(|| match found {
                    Some((_, expected)) => {
                        reports::argument_count(text, name, node.span, expected, count)
                    }
                    None => reports::unknown_function(text, name)
                        .maybe_help(self.speller.suggest(name.word(text), FUNCTIONS)),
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
        let dialect = self.dialect;
        let right_value = right.value?;
        if right_value == 0 && operator.is_division() {
            self.fail(Verdict::Uncomputable, || reports::zero_divisor(right.span));
            return None;
        }
        let is_shift = matches!(operator, BinaryOperator::ShiftLeft | BinaryOperator::ShiftRight);
        if is_shift && !(0..dialect.width().into()).contains(&right_value) {
            self.reports.warning(|| reports::shift_count(right.span, right_value, dialect));
        }
        let value = evaluate::integer(operator, dialect.integer, left.value?, right_value)?;
        let left_value = i128::from(left.value?);
        let right_value = i128::from(right_value);
        // The same operation without wrapping shows whether it overflowed.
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
    fn fail(&mut self, verdict: Verdict, report: impl FnOnce() -> Diagnostic) {
        if self.verdict != Verdict::Malformed {
            self.verdict = verdict;
        }
        self.reports.error(report);
    }
}

//! The values of expressions, and the steps that compute them.

use super::{Checker, Operand, Verdict};
use crate::lang::calc::ast::{Node, NodeKind, Operator};
use crate::lang::calc::functions::{FUNCTIONS, function};
use crate::lang::calc::reports;
use crate::lang::calc::typed::{Computation, Step};
use crate::lang::calc::variables::State;
use crate::mir::{BinaryOperator, evaluate};
use crate::runtime::number_parse;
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

impl Checker<'_> {
    /// The nodes are in postfix order, so each finds its operands on top of the stack.
    pub(super) fn expression(&mut self, nodes: &[Node]) -> Option<i64> {
        for &node in nodes {
            let mut span = node.span;
            let value = match node.kind {
                NodeKind::Number => self.literal(span),
                NodeKind::Name => self.read(span),
                NodeKind::Call { arguments } => self.call(node, arguments as usize),
                NodeKind::Operator(operator) => {
                    let right = self.stack.pop()?;
                    let left = self.stack.pop()?;
                    span = left.span.to(right.span);
                    self.binary(meaning_of(operator), span, left, right)
                }
                // They compute nothing, but a report underlines them too.
                NodeKind::Parentheses => self.stack.pop()?.value,
            };
            self.stack.push(Operand { value, span });
        }
        self.stack.pop()?.value
    }

    fn constant(&mut self, value: i64) -> Option<i64> {
        let literal = self.checked.steps.literal(value);
        self.push(Step::Compute(literal));
        Some(value)
    }

    /// A number may use all the bits, so the upper half of its range is read as negative.
    fn literal(&mut self, span: Span) -> Option<i64> {
        let dialect = self.dialect;
        let Ok(magnitude) = number_parse::literal(span.of(self.text), dialect.integer.bits(-1))
        else {
            self.fail(Verdict::Malformed, || reports::literal_too_large(span, dialect));
            return None;
        };
        let value = dialect.integer.wrap(magnitude as i64);
        if value < 0 && !dialect.is_bits {
            self.reports.warning(|| reports::literal_wraps(span, value, dialect));
        }
        self.constant(value)
    }

    fn read(&mut self, name: Span) -> Option<i64> {
        let text = self.text;
        match self.variables.find(name.of(text)) {
            Some((variable, State::Known(value))) => {
                self.push(Step::Read(variable));
                return Some(value);
            }
            // The fault that lost its value has been reported already.
            Some((_, State::Unknown)) => return None,
            Some((_, State::Promised(target))) => {
                self.reports.error(|| reports::never_assigned(text, name, target))
            }
            None if function(name.of(text)).is_some() => {
                self.reports.error(|| reports::function_as_variable(text, name))
            }
            None if self.dialect.unassigned_is_zero => return self.constant(0),
            None => self.reports.error(|| {
                let suggestion = self.speller.suggest(name.word(text), self.variables.names());
                reports::undefined(text, name).maybe_help(suggestion)
            }),
        }
        self.verdict = Verdict::Malformed;
        None
    }

    fn call(&mut self, node: Node, count: usize) -> Option<i64> {
        let text = self.text;
        let name = node.callee(text);
        let first = self.stack.len() - count;
        let result = match (function(name.of(text)), &self.stack[first..]) {
            (Some((not @ Computation::Unary(_), _)), &[operand]) => {
                self.push(Step::Compute(not));
                operand.value.map(|value| !value)
            }
            (Some((Computation::Binary(operator), _)), &[left, right]) => {
                self.binary(operator, node.span, left, right)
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
                None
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
        let integer = dialect.integer;
        let adapted = integer.adapt(operator);
        self.push(Step::Compute(Computation::Binary(adapted)));
        let right_value = right.value?;
        if right_value == 0 && operator.is_division() {
            self.fail(Verdict::Uncomputable, || reports::zero_divisor(right.span));
            return None;
        }
        let is_shift = matches!(operator, BinaryOperator::ShiftLeft | BinaryOperator::ShiftRight);
        if is_shift && !(0..dialect.width().into()).contains(&right_value) {
            self.reports
                .warning(|| reports::shift_count(right.span, integer.number(right_value), dialect));
        }
        let value = evaluate::integer(adapted, integer.in_ir(), left.value?, right_value)?;
        let left_value = i128::from(left.value?);
        let right_value = i128::from(right_value);
        // The same operation without wrapping shows whether it overflowed.
        let exact = match operator {
            BinaryOperator::Add => left_value + right_value,
            BinaryOperator::Subtract => left_value - right_value,
            BinaryOperator::Multiply => left_value * right_value,
            BinaryOperator::Divide if dialect.is_bits => left_value / right_value,
            _ => value.into(),
        };
        if exact != value.into() && integer.is_signed() {
            self.reports.warning(|| reports::overflow(span, exact, value, dialect));
        }
        Some(value)
    }
}

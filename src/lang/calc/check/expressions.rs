//! The values of expressions, and the steps that compute them.

use super::{Checker, Operand, Purpose, Verdict};
use crate::lang::calc::ast::{Expression, ExpressionKind, Operator, Prefix};
use crate::lang::calc::functions;
use crate::lang::calc::reports;
use crate::lang::calc::typed::{Computation, Fork, Step};
use crate::lang::calc::variables::{LAST_VALUE, State};
use crate::lang::syntax::descend;
use crate::mir::UnaryOperator;
use crate::runtime::number_parse;
use crate::source::Span;

impl Checker<'_> {
    pub(super) fn expression(&mut self, &Expression { kind, span }: &Expression) -> Operand {
        let value = descend(|| match kind {
            ExpressionKind::Number => self.literal(span),
            ExpressionKind::Name => self.read(span),
            ExpressionKind::Call { name, arguments } => self.call(name, arguments, span),
            ExpressionKind::Prefix(prefix, operand) => {
                let operand = self.expression(operand);
                match prefix {
                    Prefix::Negate => self.negate(span, operand),
                    Prefix::Complement => self.unary(UnaryOperator::Not, operand.value),
                    Prefix::Not => self.is_zero(operand.value),
                }
            }
            ExpressionKind::Binary(Operator::LogicalAnd, left, right) => {
                self.branches(left, &[(Fork::And, right)])
            }
            ExpressionKind::Binary(Operator::LogicalOr, left, right) => {
                self.branches(left, &[(Fork::Or, right)])
            }
            ExpressionKind::Conditional { condition, if_true, if_false } => {
                self.branches(condition, &[(Fork::Then, if_true), (Fork::Otherwise, if_false)])
            }
            ExpressionKind::Binary(operator, left, right) => {
                let [left, right] = [left, right].map(|operand| self.expression(operand));
                self.operator(operator, span, left, right)
            }
            ExpressionKind::Slice { operand, high, low } => {
                let operand = self.expression(operand);
                let high = self.bound(high);
                let low = if low == high.span { high } else { self.bound(low) };
                self.slice(operand.value, high, low)
            }
            ExpressionKind::Parentheses(inner) => self.expression(inner).value,
        });
        self.index_expression(span, value);
        Operand { value, span, is_literal: matches!(kind, ExpressionKind::Number) }
    }

    fn branches(&mut self, condition: &Expression, arms: &[(Fork, &Expression)]) -> Option<i64> {
        let condition = self.expression(condition);
        self.stack.push(condition);
        for &(fork, arm) in arms {
            self.fork(fork);
            let arm = self.expression(arm);
            self.stack.push(arm);
        }
        self.join()?.value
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
            self.warn(|| reports::literal_wraps(span, value, dialect));
        }
        self.constant(value)
    }

    fn bound(&mut self, span: Span) -> Operand {
        let dialect = self.dialect;
        let bound = number_parse::literal(span.of(self.text), (dialect.width() - 1).into()).ok();
        if bound.is_none() {
            self.fail(Verdict::Malformed, || reports::bit_out_of_range(span, dialect));
        }
        let value = bound.map(|bound| bound as i64);
        self.index_expression(span, value);
        Operand { value, span, is_literal: false }
    }

    fn read(&mut self, name: Span) -> Option<i64> {
        let text = self.text;
        match self.variables.find(name.of(text)) {
            Some((variable, State::Known(value))) => {
                self.push(Step::Read(variable));
                return Some(self.dialect.integer.wrap(value));
            }
            Some((variable, State::Unknown)) => {
                self.push(Step::Read(variable));
                return None;
            }
            Some((_, State::Promised(target))) => {
                self.reports.error(|| reports::never_assigned(text, name, target))
            }
            None if self.purpose == Purpose::Comparison
                && !functions::is_reserved(name.of(text)) =>
            {
                let input = self.variables.add_input(name.of(text));
                self.push(Step::Read(input));
                return None;
            }
            None if let Some(function) = functions::find(name.of(text), self.dialect) => {
                self.reports.error(|| reports::function_as_variable(function, name))
            }
            None if self.dialect.is_bits && name.word(text) == LAST_VALUE => {
                self.reports.error(|| reports::no_last_value(name))
            }
            None if self.dialect.unassigned_is_zero => {
                if self.purpose == Purpose::TerminalPrompt {
                    let meant = self.speller.closest(name.word(text), self.variables.names());
                    let report = reports::unassigned_is_zero(text, name, meant);
                    self.warn(|| report);
                }
                return self.constant(0);
            }
            None => self.reports.error(|| {
                let suggestion = self.speller.closest(name.word(text), self.variables.names());
                reports::undefined(text, name).respell(suggestion)
            }),
        }
        self.verdict = Verdict::Malformed;
        None
    }

    fn call(&mut self, name: Span, arguments: &[&Expression], span: Span) -> Option<i64> {
        let text = self.text;
        let dialect = self.dialect;
        let function = functions::find(name.of(text), dialect);
        let count = arguments.len();
        let arguments = Vec::from_iter(arguments.iter().map(|each| self.expression(each)));
        match (function.map(|function| function.computation), &arguments[..]) {
            (Some(Computation::Unary(operator)), &[operand]) => self.unary(operator, operand.value),
            (Some(Computation::Binary(operator)), &[left, right]) => {
                self.binary(operator, span, left, right)
            }
            (Some(Computation::Absolute), &[operand]) => self.absolute(span, operand.value),
            (Some(Computation::Choose(relation)), &[left, right]) => {
                self.choose(relation, left, right)
            }
            _ => {
                self.verdict = Verdict::Malformed;
                self.reports.error(|| match function {
                    Some(function) => reports::argument_count(function, span, count),
                    None if count == 1 && self.variables.find(name.of(text)).is_some() => {
                        reports::variable_as_function(text, name)
                    }
                    None => reports::unknown_function(text, name, dialect, &self.speller),
                });
                None
            }
        }
    }
}

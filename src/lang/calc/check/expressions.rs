//! The values of expressions, and the steps that compute them.

use super::{Checker, Operand, Purpose, Verdict};
use crate::lang::calc::ast::{Node, NodeKind, Prefix};
use crate::lang::calc::functions;
use crate::lang::calc::reports;
use crate::lang::calc::typed::{Computation, Step};
use crate::lang::calc::variables::{LAST_VALUE, State};
use crate::mir::UnaryOperator;
use crate::runtime::number_parse;
use crate::source::Span;

impl Checker<'_> {
    /// The nodes are in postfix order, so each finds its operands on top of the stack.
    pub(super) fn expression(&mut self, nodes: &[Node]) -> Option<i64> {
        for &node in nodes {
            let mut span = node.span;
            let value = match node.kind {
                NodeKind::Number => self.literal(span),
                NodeKind::Name => self.read(span),
                NodeKind::Call { arguments } => self.call(node, arguments as usize),
                NodeKind::Prefix(prefix) => {
                    let operand = self.stack.pop()?;
                    span = span.to(operand.span);
                    match prefix {
                        Prefix::Negate => self.negate(span, operand),
                        Prefix::Complement => self.unary(UnaryOperator::Not, operand.value),
                        Prefix::Not => self.is_zero(operand.value),
                    }
                }
                NodeKind::Operator(operator) => {
                    let right = self.stack.pop()?;
                    let left = self.stack.pop()?;
                    span = left.span.to(right.span);
                    self.operator(operator, span, left, right)
                }
                NodeKind::Bound => self.bound(span),
                NodeKind::Slice { bounds } => {
                    let low = self.stack.pop()?;
                    let high = if bounds == 2 { self.stack.pop()? } else { low };
                    let operand = self.stack.pop()?;
                    span = operand.span.to(span);
                    self.slice(operand.value, high, low)
                }
                NodeKind::Fork(fork) => {
                    self.fork(fork);
                    continue;
                }
                NodeKind::Logical | NodeKind::Conditional => {
                    let whole = self.join()?;
                    span = whole.span;
                    whole.value
                }
                // They compute nothing, but a report underlines them too.
                NodeKind::Parentheses => self.stack.pop()?.value,
            };
            self.index_expression(span, value);
            let is_literal = matches!(node.kind, NodeKind::Number);
            self.stack.push(Operand { value, span, is_literal });
        }
        self.stack.pop()?.value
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

    fn bound(&mut self, span: Span) -> Option<i64> {
        let dialect = self.dialect;
        let bound = number_parse::literal(span.of(self.text), (dialect.width() - 1).into()).ok();
        if bound.is_none() {
            self.fail(Verdict::Malformed, || reports::bit_out_of_range(span, dialect));
        }
        bound.map(|bound| bound as i64)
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

    fn call(&mut self, node: Node, count: usize) -> Option<i64> {
        let text = self.text;
        let dialect = self.dialect;
        let name = node.callee(text);
        let function = functions::find(name.of(text), dialect);
        let first = self.stack.len() - count;
        let result = match (function.map(|function| function.computation), &self.stack[first..]) {
            (Some(Computation::Unary(operator)), &[operand]) => self.unary(operator, operand.value),
            (Some(Computation::Binary(operator)), &[left, right]) => {
                self.binary(operator, node.span, left, right)
            }
            (Some(Computation::Absolute), &[operand]) => self.absolute(node.span, operand.value),
            (Some(Computation::Choose(relation)), &[left, right]) => {
                self.choose(relation, left, right)
            }
            _ => {
                self.verdict = Verdict::Malformed;
                self.reports.error(|| match function {
                    Some(function) => reports::argument_count(function, node.span, count),
                    None if count == 1 && self.variables.find(name.of(text)).is_some() => {
                        reports::variable_as_function(text, name)
                    }
                    None => reports::unknown_function(text, name, dialect, &self.speller),
                });
                None
            }
        };
        self.stack.truncate(first);
        result
    }
}

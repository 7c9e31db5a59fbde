//! Builds the typed tree of an expression.

use super::{Checker, Reachability, Validity};
use crate::lang::calc::ast::{self, Operator, Prefix};
use crate::lang::calc::dialect::Unassigned;
use crate::lang::calc::typed::{Kind, Node};
use crate::lang::calc::variables::{LAST_VALUE, State};
use crate::lang::calc::{functions, messages};
use crate::lang::syntax::descend;
use crate::mir::{BinaryOperator, UnaryOperator};
use crate::runtime::number_parse;
use crate::source::Span;

impl Checker<'_> {
    pub(super) fn expression(&mut self, expression: &ast::Expression) -> Node {
        let span = expression.span;
        descend(|| match expression.kind {
            ast::ExpressionKind::Number => self.literal(span),
            ast::ExpressionKind::Name => self.name(span),
            ast::ExpressionKind::Call { name, arguments } => self.call(name, arguments, span),
            ast::ExpressionKind::Parentheses(inner) => {
                let operands = [self.expression(inner)];
                self.operation(Kind::Parentheses, operands, span)
            }
            ast::ExpressionKind::Prefix(prefix, operand) => {
                let operands = [self.expression(operand)];
                self.operation(prefix.into(), operands, span)
            }
            ast::ExpressionKind::Binary(operator, left, right) => {
                let left = self.expression(left);
                let right = match operator {
                    Operator::LogicalAnd => self.evaluated_if(&left, true, right),
                    Operator::LogicalOr => self.evaluated_if(&left, false, right),
                    Operator::Divide | Operator::Remainder => self.divisor(right),
                    _ => self.expression(right),
                };
                self.operation(operator.into(), [left, right], span)
            }
            ast::ExpressionKind::Slice { operand, high, low } => {
                self.slice(operand, high, low, span)
            }
            ast::ExpressionKind::Conditional { condition, if_true, if_false } => {
                let condition = self.expression(condition);
                let if_true = self.evaluated_if(&condition, true, if_true);
                let if_false = self.evaluated_if(&condition, false, if_false);
                self.operation(Kind::Conditional, [condition, if_true, if_false], span)
            }
        })
    }

    /// Creates the node of an operation, and computes its type and, if possible, its value.
    fn operation<const N: usize>(&mut self, kind: Kind, operands: [Node; N], span: Span) -> Node {
        use Kind::{Compare, Conditional, Invalid, LogicalAnd, LogicalNot, LogicalOr};
        let first_operand = self.arena.len() as u32;
        self.arena.extend(operands);
        let ty = match kind {
            Compare(_) | LogicalNot | LogicalAnd | LogicalOr | Invalid => self.dialect.integer,
            Conditional => operands[N - 1].ty,
            _ => operands[0].ty,
        };
        let kind = match kind {
            // An unsigned type needs the unsigned form of a division or a right shift.
            Kind::Binary(operator) => Kind::Binary(ty.adapt(operator)),
            other => other,
        };
        let node =
            Node { kind, span, ty, value: None, index: first_operand, operand_count: N as u8 };
        Node { value: self.evaluate(&node, &operands), ..node }
    }

    /// Checks an operand that is evaluated only if the truth value of `condition` equals `truth`.
    fn evaluated_if(&mut self, condition: &Node, truth: bool, operand: &ast::Expression) -> Node {
        let outer = self.reachable;
        self.reachable = outer.min(match condition.value {
            None => Reachability::Maybe,
            Some(value) if (value != 0) == truth => Reachability::Always,
            Some(_) => Reachability::Never,
        });
        let operand = self.expression(operand);
        self.reachable = outer;
        operand
    }

    /// Checks a divisor, and wraps it in [`Kind::CheckNonzero`] if it may be zero at run time.
    fn divisor(&mut self, divisor: &ast::Expression) -> Node {
        let divisor = self.expression(divisor);
        if divisor.value.is_some_and(|value| value != 0) || self.reachable == Reachability::Never {
            return divisor;
        }
        let always_fails = divisor.value == Some(0) && self.reachable == Reachability::Always;
        if always_fails && self.dialect.rejects_zero_divisors {
            self.error(Validity::DividesByZero, || messages::zero_divisor(divisor.span));
        }
        self.operation(Kind::CheckNonzero, [divisor], divisor.span)
    }

    /// Checks a number. It may use all the bits of the type, so `0xff` is -1 in `i8`.
    fn literal(&mut self, span: Span) -> Node {
        let dialect = self.dialect;
        let unsigned_max = dialect.integer.bits(-1);
        let Ok(bits) = number_parse::literal(span.of(self.text), unsigned_max) else {
            return self.invalid(span, || messages::literal_too_large(span, dialect));
        };
        let value = dialect.integer.wrap(bits as i64);
        if value < 0 && !dialect.is_bits {
            self.warn(|| messages::literal_wraps(span, value, dialect));
        }
        self.leaf(Kind::Literal, span, Some(value))
    }

    fn name(&mut self, name: Span) -> Node {
        let (text, ty) = (self.text, self.dialect.integer);
        let (variable, value) = match self.variables.find(name.of(text)) {
            Some((variable, State::Known(value))) => (variable, Some(ty.wrap(value))),
            Some((variable, State::Unknown)) => (variable, None),
            Some((_, State::AssignmentFailed(target))) => {
                return self.invalid(name, || messages::assignment_failed(text, name, target));
            }
            None => return self.unassigned(name),
        };
        Node { index: variable, ..self.leaf(Kind::Variable, name, value) }
    }

    fn unassigned(&mut self, name: Span) -> Node {
        let Self { text, dialect, .. } = *self;
        if dialect.unassigned == Unassigned::Input && !functions::is_reserved(name.of(text)) {
            let input = self.variables.add_input(name.of(text));
            return Node { index: input, ..self.leaf(Kind::Variable, name, None) };
        }
        if let Some(function) = functions::find(name.of(text), dialect) {
            return self.invalid(name, || messages::function_as_variable(function, name));
        }
        if dialect.is_bits && name.word(text) == LAST_VALUE {
            return self.invalid(name, || messages::no_last_value(name));
        }
        let suggestion = || self.speller.closest(name.word(text), self.variables.names());
        match dialect.unassigned {
            Unassigned::Zero => {}
            Unassigned::ZeroWithWarning => {
                self.diagnostics.warning(|| messages::unassigned_is_zero(text, name, suggestion()))
            }
            Unassigned::Error | Unassigned::Input => {
                self.diagnostics
                    .error(|| messages::undefined(text, name).suggest_spelling(suggestion()));
                self.validity = Validity::Malformed;
                return self.leaf(Kind::Invalid, name, None);
            }
        }
        self.leaf(Kind::Unassigned, name, Some(0))
    }

    fn call(&mut self, name: Span, arguments: &[&ast::Expression], span: Span) -> Node {
        let Self { text, dialect, .. } = *self;
        let function = functions::find(name.of(text), dialect);
        let count = arguments.len();
        match (function.filter(|function| function.parameters.len() == count), arguments) {
            (Some(function), [only]) => {
                let operands = [self.expression(only)];
                return self.operation(function.kind, operands, span);
            }
            (Some(function), [first, second]) => {
                let operands = [self.expression(first), self.expression(second)];
                return self.operation(function.kind, operands, span);
            }
            _ => {}
        }
        // The call is invalid, but its arguments are still checked, for their own errors and for an
        // editor to show their values. A node cannot have an arbitrary number of operands, so `f(a,
        // b)` becomes `Invalid(Invalid(Invalid, a), b)`.
        let mut call = self.leaf(Kind::Invalid, span, None);
        for argument in arguments {
            let operands = [call, self.expression(argument)];
            call = self.operation(Kind::Invalid, operands, span);
        }
        self.validity = Validity::Malformed;
        self.diagnostics.error(|| match function {
            Some(function) => messages::argument_count(function, span, count),
            None if count == 1 && self.variables.find(name.of(text)).is_some() => {
                messages::variable_as_function(text, name)
            }
            None => messages::unknown_function(text, name, dialect, &self.speller),
        });
        call
    }

    fn slice(&mut self, operand: &ast::Expression, high: Span, low: Span, span: Span) -> Node {
        let operand = self.expression(operand);
        let high = self.bound(high, &operand);
        // In `x[3]` one number is both bounds, and an error in it must be reported only once.
        let low = if low == high.span { high } else { self.bound(low, &operand) };
        let kind = match (high.value, low.value) {
            (Some(first), Some(second)) if first < second => {
                let bounds = high.span.to(low.span);
                self.error(Validity::Malformed, || {
                    messages::reversed_bounds(bounds, first, second)
                });
                Kind::Invalid
            }
            (Some(_), Some(_)) => Kind::Slice,
            _ => Kind::Invalid,
        };
        self.operation(kind, [operand, high, low], span)
    }

    fn bound(&mut self, span: Span, &Node { ty, .. }: &Node) -> Node {
        match number_parse::literal(span.of(self.text), (ty.width() - 1).into()) {
            Ok(bound) => self.leaf(Kind::Literal, span, Some(bound as i64)),
            Err(_) => self.invalid(span, || messages::bit_out_of_range(span, ty)),
        }
    }
}

impl From<Prefix> for Kind {
    fn from(prefix: Prefix) -> Self {
        match prefix {
            Prefix::Negate => Self::Unary(UnaryOperator::Negate),
            Prefix::Complement => Self::Unary(UnaryOperator::Not),
            Prefix::Not => Self::LogicalNot,
        }
    }
}

impl From<Operator> for Kind {
    fn from(operator: Operator) -> Self {
        match operator {
            Operator::Add => Self::Binary(BinaryOperator::Add),
            Operator::Subtract => Self::Binary(BinaryOperator::Subtract),
            Operator::Multiply => Self::Binary(BinaryOperator::Multiply),
            Operator::Divide => Self::Binary(BinaryOperator::Divide),
            Operator::Remainder => Self::Binary(BinaryOperator::Remainder),
            Operator::ShiftLeft => Self::Binary(BinaryOperator::ShiftLeft),
            Operator::ShiftRight => Self::Binary(BinaryOperator::ShiftRight),
            Operator::And => Self::Binary(BinaryOperator::And),
            Operator::Xor => Self::Binary(BinaryOperator::Xor),
            Operator::Or => Self::Binary(BinaryOperator::Or),
            Operator::Compare(relation) => Self::Compare(relation),
            Operator::LogicalAnd => Self::LogicalAnd,
            Operator::LogicalOr => Self::LogicalOr,
        }
    }
}

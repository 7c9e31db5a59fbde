//! Builds the typed tree of an expression.

use super::{Checker, Reachability, Validity};
use crate::lang::calc::ast::{self, ExpressionKind, Operator, Prefix};
use crate::lang::calc::typed::{Kind, Node};
use crate::lang::calc::{IntegerType, messages};
use crate::lang::syntax::descend;
use crate::mir::{BinaryOperator, UnaryOperator};
use crate::source::Span;

impl Checker<'_> {
    #[inline(always)]
    pub(super) fn expression(&mut self, expression: &ast::Expression) -> Node {
        if self.dialect.is_bits { self.bits_expression(expression) } else { self.tree(expression) }
    }

    /// Checks an expression, and tracks whether a wrapped literal affects its sign.
    fn bits_expression(&mut self, expression: &ast::Expression) -> Node {
        let in_earlier_operands = std::mem::take(&mut self.has_wrapped_literal);
        let node = self.tree(expression);
        self.has_wrapped_literal =
            self.has_wrapped_literal && self.keeps_wrapped_sign(&node) || in_earlier_operands;
        node
    }

    fn tree(&mut self, expression: &ast::Expression) -> Node {
        let Self { text, .. } = *self;
        let span = expression.span;
        descend(|| match expression.kind {
            ExpressionKind::Number => self.literal(span, false),
            ExpressionKind::One => self.leaf(Kind::Literal, span, Some(1)),
            ExpressionKind::Name => self.name(span),
            ExpressionKind::Call { name, arguments } => self.call(name, arguments, span),
            ExpressionKind::Parentheses(inner) => {
                let operands = [self.expression(inner)];
                self.operation(Kind::Parentheses, operands, span)
            }
            ExpressionKind::Prefix(prefix, operand) => {
                let operand = match (prefix, operand.kind) {
                    (Prefix::Negate, ExpressionKind::Number) => self.literal(operand.span, true),
                    _ => self.promoted(operand),
                };
                self.operation(prefix.into(), [operand], span)
            }
            ExpressionKind::Cast(written, operand) => {
                let ty = self.written_type(written);
                let cast = self.cast(operand, ty, span);
                self.converted(cast, if written.is_c { ty.promoted() } else { ty })
            }
            ExpressionKind::Type(_) => self.invalid(span, || messages::type_as_value(text, span)),
            ExpressionKind::Binary(operator, left, right) => {
                self.binary(operator.into(), [left, right], span)
            }
            ExpressionKind::Slice { operand, bounds } => self.slice(operand, bounds, span),
            ExpressionKind::Insert { operand, bounds, field } => {
                self.insert(operand, bounds, field, span)
            }
            ExpressionKind::Conditional { condition, if_true, if_false } => {
                let condition = self.expression(condition);
                self.has_wrapped_literal = false;
                let arms = [if_true, if_false];
                let [if_true, if_false] = self.balanced(arms, |checker, position| {
                    checker.evaluated_if(&condition, position == 0, arms[position])
                });
                self.node(Kind::Conditional, if_true.ty, [condition, if_true, if_false], span)
            }
        })
    }

    #[inline(always)]
    pub(super) fn binary(
        &mut self,
        kind: Kind,
        operands: [&ast::Expression; 2],
        span: Span,
    ) -> Node {
        let [left, right] = if self.dialect.is_bits {
            self.bits_operands(kind, operands)
        } else {
            [self.tree(operands[0]), self.tree(operands[1])]
        };
        let is_division = matches!(kind, Kind::Binary(operator) if operator.is_division());
        let right = if is_division { self.divisor(right) } else { right };
        self.operation(kind, [left, right], span)
    }

    /// Checks the operands of a binary operation, which in `bits` may have different types.
    fn bits_operands(&mut self, kind: Kind, operands: [&ast::Expression; 2]) -> [Node; 2] {
        let [left, right] = match kind {
            Kind::LogicalAnd | Kind::LogicalOr => {
                let left = self.expression(operands[0]);
                [left, self.evaluated_if(&left, kind == Kind::LogicalAnd, operands[1])]
            }
            Kind::SignExtend
            | Kind::Binary(BinaryOperator::RotateLeft | BinaryOperator::RotateRight) => {
                operands.map(|operand| self.expression(operand))
            }
            Kind::MultiplyHigh => {
                self.balanced(operands, |checker, position| checker.expression(operands[position]))
            }
            _ if kind.has_count() => operands.map(|operand| self.promoted(operand)),
            _ => self.balanced(operands, |checker, position| checker.promoted(operands[position])),
        };
        if self.has_wrapped_literal {
            self.check_wrapped_sign(kind, [left, right]);
        }
        [left, right]
    }

    /// Creates the node of an operation, whose type follows from its kind and its first operand.
    pub(super) fn operation<const N: usize>(
        &mut self,
        kind: Kind,
        operands: [Node; N],
        span: Span,
    ) -> Node {
        use Kind::{Compare, Invalid, LogicalAnd, LogicalNot, LogicalOr};
        let ty = match kind {
            Compare(_) | LogicalNot | LogicalAnd | LogicalOr | Invalid => self.dialect.integer,
            _ => operands[0].ty,
        };
        let kind = match kind {
            // An unsigned type needs the unsigned form of a division or a right shift.
            Kind::Binary(operator) => Kind::Binary(ty.adapt(operator)),
            other => other,
        };
        self.node(kind, ty, operands, span)
    }

    /// Creates a node that has operands, and computes its value if possible.
    pub(super) fn node<const N: usize>(
        &mut self,
        kind: Kind,
        ty: IntegerType,
        operands: [Node; N],
        span: Span,
    ) -> Node {
        let first_operand = self.arena.len() as u32;
        self.arena.extend(operands);
        let node =
            Node { kind, span, ty, value: None, index: first_operand, operand_count: N as u8 };
        Node { value: self.evaluate(&node, &operands), ..node }
    }

    /// Checks an operand that is evaluated only if the truth value of `condition` equals `truth`.
    fn evaluated_if(&mut self, condition: &Node, truth: bool, operand: &ast::Expression) -> Node {
        let reachable = match condition.value {
            None => Reachability::Maybe,
            Some(value) if (value != 0) == truth => Reachability::Always,
            Some(_) => Reachability::Never,
        };
        self.with_reachability(reachable, |checker| checker.promoted(operand))
    }

    /// Calls `check` for code that is at most as reachable as `reachable`.
    pub(super) fn with_reachability<R>(
        &mut self,
        reachable: Reachability,
        check: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let outer = self.reachable;
        self.reachable = outer.min(reachable);
        let result = check(self);
        self.reachable = outer;
        result
    }

    /// Wraps a divisor in [`Kind::CheckNonzero`] if it may be zero at run time.
    fn divisor(&mut self, divisor: Node) -> Node {
        if divisor.value.is_some_and(|value| value != 0) || self.reachable == Reachability::Never {
            return divisor;
        }
        let always_fails = divisor.value == Some(0) && self.reachable == Reachability::Always;
        if always_fails && self.dialect.rejects_zero_divisors {
            self.error(Validity::DividesByZero, || messages::zero_divisor(divisor.span));
        }
        self.operation(Kind::CheckNonzero, [divisor], divisor.span)
    }

    /// Returns the first operand of a [`Kind::Let`] that evaluates `value`, and a node that reads
    /// it.
    pub(super) fn bind(&mut self, value: Node) -> (Node, Node) {
        let binding = self.operation(Kind::Parentheses, [value], value.span);
        (binding, Node { kind: Kind::Local, operand_count: 0, ..binding })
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
            Operator::Power => Self::Power,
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

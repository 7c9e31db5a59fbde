//! Checks prefix and binary operators.

use super::expressions::to_real;
use super::{Checker, messages};
use crate::lang::udf::ast::{self, ExpressionKind as Written, Operator, Prefix};
use crate::lang::udf::typed::{Expression, ExpressionKind};
use crate::lang::udf::types::Type;

impl<'a> Checker<'a, '_> {
    pub(super) fn prefix(
        &mut self,
        operator: Prefix,
        written: &'a ast::Expression<'a>,
    ) -> Option<(ExpressionKind<'a>, Type<'a>)> {
        let operand = self.value(written, None)?;
        let is_arithmetic = operand.ty.is_number() || operand.ty.is_tensor();
        let kind = match (operator, operand.kind) {
            (Prefix::Plus, same) if is_arithmetic => same,
            // A negative number stays a literal, so that it can initialise a global.
            (Prefix::Minus, ExpressionKind::Int(number)) => {
                ExpressionKind::Int(number.wrapping_neg())
            }
            (Prefix::Minus, ExpressionKind::Real(number)) => ExpressionKind::Real(-number),
            (Prefix::Minus, _) if is_arithmetic => {
                ExpressionKind::Negate(self.arena.alloc(operand))
            }
            (Prefix::Not, _) if operand.ty == Type::Int => {
                ExpressionKind::Not(self.arena.alloc(operand))
            }
            _ => {
                let help = if operator == Prefix::Not {
                    "write an `int`, such as a comparison"
                } else {
                    "write a number or a tensor"
                };
                return self.fail(|| {
                    messages::invalid_operand(
                        &operand,
                        &format!("be the operand of `{}`", operator.symbol("~")),
                        help,
                    )
                });
            }
        };
        Some((kind, operand.ty))
    }

    /// Checks both operands. `input` reads a real if the other operand is a real or a tensor, so an
    /// `input` on the left is checked last.
    fn operands(
        &mut self,
        left: &'a ast::Expression<'a>,
        right: &'a ast::Expression<'a>,
    ) -> Option<(Expression<'a>, Expression<'a>)> {
        let is_left_input = matches!(left.without_parentheses().kind, Written::Input);
        let (first, second) = if is_left_input { (right, left) } else { (left, right) };
        let first = self.value(first, None);
        let is_real = first.is_some_and(|first| first.ty == Type::Real || first.ty.is_tensor());
        let second = self.value(second, is_real.then_some(Type::Real));
        if is_left_input { second.zip(first) } else { first.zip(second) }
    }

    pub(super) fn binary(
        &mut self,
        operator: Operator,
        left: &'a ast::Expression<'a>,
        right: &'a ast::Expression<'a>,
    ) -> Option<(ExpressionKind<'a>, Type<'a>)> {
        use Type::{Int, Real, Tensor};
        let arena = self.arena;
        let (left, right) = self.operands(left, right)?;
        let plain = || (&*arena.alloc(left), &*arena.alloc(right));
        let real = || (&*arena.alloc(to_real(arena, left)), &*arena.alloc(to_real(arena, right)));
        let is_arithmetic = |ty: Type| ty.is_number() || ty.is_tensor();
        // The operand types determine which operands are converted to reals, and the result type.
        let ((first, second), ty) = match (operator, left.ty, right.ty) {
            (_, Int, Int) => (plain(), Int),
            (Operator::REMAINDER | Operator::And | Operator::Or, ..) => {
                return self.fail(|| messages::operands(operator, &left, &right));
            }
            (Operator::Compare(_), Int | Real, Int | Real) => (real(), Int),
            (Operator::Compare(_), Tensor(_), Tensor(_)) if operator.is_equality() => {
                (plain(), Int)
            }
            (Operator::Compare(_), first, second)
                if operator.is_equality() && first.is_compatible_pointer(second) =>
            {
                (plain(), Int)
            }
            (Operator::Arithmetic(_), Int | Real, Int | Real) => (real(), Real),
            (Operator::Arithmetic(_), Tensor(first), Tensor(second)) if first != second => {
                return self.fail(|| {
                    messages::shapes(
                        operator.symbol(),
                        &left,
                        &right,
                        "both tensors must have the same shape; `reshape` can change a shape",
                    )
                });
            }
            (Operator::Arithmetic(_), ty @ Tensor(_), other)
            | (Operator::Arithmetic(_), other, ty @ Tensor(_))
                if is_arithmetic(other) =>
            {
                (real(), ty)
            }
            (Operator::ADD | Operator::SUBTRACT, pointer, Int) | (Operator::ADD, Int, pointer)
                if pointer.is_pointer() =>
            {
                (plain(), pointer)
            }
            (Operator::SUBTRACT, first, second) if first.is_pointer() && first == second => {
                (plain(), Int)
            }
            _ => return self.fail(|| messages::operands(operator, &left, &right)),
        };
        // The kind of node depends on the operator, and on whether an operand is a pointer.
        let kind = match operator {
            Operator::Arithmetic(operator) if left.ty.is_pointer() || right.ty.is_pointer() => {
                ExpressionKind::PointerArithmetic(operator, first, second)
            }
            Operator::Arithmetic(operator) => ExpressionKind::Arithmetic(operator, first, second),
            Operator::Compare(comparison) => ExpressionKind::Compare(comparison, first, second),
            Operator::And => ExpressionKind::And(first, second),
            Operator::Or => ExpressionKind::Or(first, second),
        };
        Some((kind, ty))
    }
}

//! Constant folding: computes the value of an operation whose operands are known, and warns about
//! an overflow or a shift count that is out of range.

use super::Checker;
use crate::lang::calc::messages;
use crate::lang::calc::typed::{Kind, Node, slice_mask};
use crate::lang::syntax::operators::Relation;
use crate::mir::{BinaryOperator, Constant, UnaryOperator, evaluate};

impl Checker<'_> {
    pub(super) fn evaluate(&mut self, node: &Node, operands: &[Node]) -> Option<i64> {
        let ty = node.ty;
        match (node.kind, operands) {
            (Kind::Parentheses | Kind::CheckNonzero, [inner]) => inner.value,
            (Kind::Let, [bound, body]) => bound.value.and(body.value),
            (Kind::Power, [base, exponent]) => self.power(base.number()?, exponent.number()?, node),
            (Kind::MultiplyHigh, [left, right]) => {
                Some(ty.wrap((left.number()?.wrapping_mul(right.number()?) >> ty.width()) as i64))
            }
            (Kind::SignExtend, [operand, width]) => {
                let (number, span) = (width.number()?, width.span);
                if !(1..=ty.width().into()).contains(&number) {
                    self.warn(|| messages::extension_width(span, number, ty));
                }
                let shift = |operator, value| {
                    evaluate::integer(operator, ty.ir_type(), value, -number as i64)
                };
                shift(BinaryOperator::ShiftRight, shift(BinaryOperator::ShiftLeft, operand.value?)?)
            }
            (Kind::Convert, [operand]) => Some(ty.wrap(operand.number()? as i64)),
            (Kind::Binary(operator), _) => self.fold_binary(operator, operands, node),
            (Kind::Unary(operator), [operand]) => {
                let constant = Constant::integer(ty.ir_type(), operand.value?);
                let value = evaluate::unary(operator, &constant)?.as_integer()?;
                // A negated literal causes no warning, because that is how the smallest value is
                // written. In `i8`, for example, `128` has the same bits as `-128`.
                if operator == UnaryOperator::Negate && operand.kind != Kind::Literal {
                    self.warn_on_overflow(node, -operand.number()?, value);
                }
                Some(value)
            }
            (Kind::Absolute, [operand]) => {
                let exact = operand.number()?.abs();
                self.warn_on_overflow(node, exact, ty.wrap(exact as i64));
                Some(ty.wrap(exact as i64))
            }
            (Kind::Choose(relation), [left, right]) => {
                (if holds(relation, left, right)? { left } else { right }).value
            }
            (Kind::Slice, [operand, high, low]) => {
                Some(operand.value? >> low.value? & slice_mask(ty, high, low))
            }
            (Kind::Compare(relation), [left, right]) => Some(holds(relation, left, right)?.into()),
            (Kind::LogicalNot, [operand]) => Some((!truth(operand)?).into()),
            (Kind::LogicalAnd, [left, right]) => Some((truth(left)? && truth(right)?).into()),
            (Kind::LogicalOr, [left, right]) => Some((truth(left)? || truth(right)?).into()),
            (Kind::Conditional, [condition, if_true, if_false]) => {
                (if truth(condition)? { if_true } else { if_false }).value
            }
            _ => None,
        }
    }

    fn fold_binary(
        &mut self,
        operator: BinaryOperator,
        operands: &[Node],
        node: &Node,
    ) -> Option<i64> {
        use BinaryOperator::*;
        let [left, right] = operands else { return None };
        let ty = node.ty;
        let second = right.number()?;
        let is_shift = matches!(operator, ShiftLeft | ShiftRight | ShiftRightUnsigned);
        if is_shift && !(0..ty.width().into()).contains(&second) {
            self.warn(|| messages::shift_count(right.span, second, ty));
        }
        let value = evaluate::integer(operator, ty.ir_type(), left.value?, right.value?)?;
        // Repeating the operation in 128 bits shows whether it overflowed.
        let [first, second] = [left.value?, right.value?].map(i128::from);
        let exact = match operator {
            Add => first + second,
            Subtract => first - second,
            Multiply => first * second,
            // Only the smallest value divided by -1 overflows, and only `bits` warns about it.
            Divide if self.dialect.is_bits => first / second,
            _ => value.into(),
        };
        self.warn_on_overflow(node, exact, value);
        Some(value)
    }

    /// With a negative exponent, the result is a fraction, which is truncated as a quotient is.
    fn power(&mut self, base: i128, exponent: i128, node: &Node) -> Option<i64> {
        if exponent < 0 && base.abs() != 1 {
            return Some(0);
        }
        let exponent = exponent.unsigned_abs();
        let square_and_multiply = |power: i64, bit: u32| {
            power.wrapping_mul(power).wrapping_mul(if exponent >> bit & 1 == 1 {
                base as i64
            } else {
                1
            })
        };
        let value = node.ty.wrap((0..64).rev().fold(1, square_and_multiply));
        let exact = u32::try_from(exponent).ok().and_then(|exponent| base.checked_pow(exponent));
        if base.abs() > 1 && exact != Some(value.into()) && node.ty.is_signed() {
            let dialect = self.dialect;
            self.warn(|| messages::overflow(node, exact, value, dialect));
        }
        Some(value)
    }

    fn warn_on_overflow(&mut self, node: &Node, exact: i128, value: i64) {
        let dialect = self.dialect;
        if exact != value.into() && node.ty.is_signed() {
            self.warn(|| messages::overflow(node, Some(exact), value, dialect));
        }
    }
}

fn truth(expression: &Node) -> Option<bool> {
    Some(expression.value? != 0)
}

fn holds(relation: Relation, left: &Node, right: &Node) -> Option<bool> {
    Some(relation.holds(&left.number()?, &right.number()?))
}

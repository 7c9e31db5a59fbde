//! What the operators and functions give for known operands, and what is worth a report in that.

use super::branches::Reach;
use super::{Checker, Operand, Verdict};
use crate::lang::calc::ast::Operator;
use crate::lang::calc::reports;
use crate::lang::calc::typed::{Computation, Step};
use crate::lang::syntax::operators::Relation;
use crate::mir::{BinaryOperator, Constant, UnaryOperator, evaluate};
use crate::source::Span;

impl Checker<'_> {
    pub(super) fn constant(&mut self, value: i64) -> Option<i64> {
        if self.purpose.keeps_steps() {
            let literal = self.checked.steps.literal(value);
            self.push(Step::Compute(literal));
        }
        Some(value)
    }

    pub(super) fn unary(&mut self, operator: UnaryOperator, operand: Option<i64>) -> Option<i64> {
        self.push(Step::Compute(Computation::Unary(operator)));
        let operand = Constant::integer(self.dialect.integer.in_ir(), operand?);
        evaluate::unary(operator, &operand)?.as_integer()
    }

    pub(super) fn negate(&mut self, span: Span, operand: Operand) -> Option<i64> {
        let value = self.unary(UnaryOperator::Negate, operand.value)?;
        // `-128` is how the smallest `i8` is written, though `128` alone has the same bits.
        if !operand.is_literal {
            self.warn_of_overflow(span, -i128::from(operand.value?), value);
        }
        Some(value)
    }

    /// A shift, and then a mask.
    pub(super) fn slice(
        &mut self,
        operand: Option<i64>,
        high: Operand,
        low: Operand,
    ) -> Option<i64> {
        let integer = self.dialect.integer;
        let highest = high.value?;
        let lowest = low.value?;
        if highest < lowest {
            let bounds = high.span.to(low.span);
            self.fail(Verdict::Malformed, || reports::reversed_bounds(bounds, highest, lowest));
            return None;
        }
        let mask = integer.wrap((u64::MAX >> (63 - (highest - lowest))) as i64);
        self.constant(lowest);
        self.push(Step::Compute(Computation::Binary(BinaryOperator::ShiftRightUnsigned)));
        self.constant(mask);
        self.push(Step::Compute(Computation::Binary(BinaryOperator::And)));
        Some(operand? >> lowest & mask)
    }

    pub(super) fn is_zero(&mut self, operand: Option<i64>) -> Option<i64> {
        self.push(Step::Compute(Computation::IsZero));
        Some((operand? == 0).into())
    }

    #[inline(always)]
    pub(super) fn operator(
        &mut self,
        operator: Operator,
        span: Span,
        left: Operand,
        right: Operand,
    ) -> Option<i64> {
        let operator = match operator {
            Operator::Add => BinaryOperator::Add,
            Operator::Subtract => BinaryOperator::Subtract,
            Operator::Multiply => BinaryOperator::Multiply,
            Operator::Divide => BinaryOperator::Divide,
            Operator::Remainder => BinaryOperator::Remainder,
            Operator::ShiftLeft => BinaryOperator::ShiftLeft,
            Operator::ShiftRight => BinaryOperator::ShiftRight,
            Operator::And => BinaryOperator::And,
            Operator::Xor => BinaryOperator::Xor,
            Operator::Or => BinaryOperator::Or,
            Operator::LogicalAnd | Operator::LogicalOr => unreachable!("these branch"),
            Operator::Compare(relation) => {
                self.push(Step::Compute(Computation::Compare(relation)));
                return Some(self.holds(relation, left.value?, right.value?).into());
            }
        };
        self.binary(operator, span, left, right)
    }

    pub(super) fn absolute(&mut self, span: Span, operand: Option<i64>) -> Option<i64> {
        self.push(Step::Compute(Computation::Absolute));
        let exact = self.dialect.integer.number(operand?).abs();
        let value = self.dialect.integer.wrap(exact as i64);
        self.warn_of_overflow(span, exact, value);
        Some(value)
    }

    pub(super) fn choose(
        &mut self,
        relation: Relation,
        left: Operand,
        right: Operand,
    ) -> Option<i64> {
        self.push(Step::Compute(Computation::Choose(relation)));
        if self.holds(relation, left.value?, right.value?) { left.value } else { right.value }
    }

    fn holds(&self, relation: Relation, left: i64, right: i64) -> bool {
        let integer = self.dialect.integer;
        // Two numbers compare as their ordering does with zero, whatever their signedness.
        let ordering = Constant::I64(integer.number(left).cmp(&integer.number(right)) as i64);
        evaluate::compare(relation.into(), &ordering, &Constant::I64(0)) == Some(true)
    }

    #[inline(always)]
    pub(super) fn binary(
        &mut self,
        operator: BinaryOperator,
        span: Span,
        left: Operand,
        right: Operand,
    ) -> Option<i64> {
        let dialect = self.dialect;
        let integer = dialect.integer;
        let adapted = integer.adapt(operator);
        if operator.is_division() && right.value.unwrap_or(0) == 0 && self.reach != Reach::Never {
            self.push(Step::CheckDivisor(self.checked.steps.divisors.len() as u32));
            self.checked.steps.divisors.push(right.span);
        }
        self.push(Step::Compute(Computation::Binary(adapted)));
        let right_value = right.value?;
        if right_value == 0 && operator.is_division() {
            if self.reach == Reach::Always {
                self.fail(Verdict::Uncomputable, || reports::zero_divisor(right.span));
            }
            return None;
        }
        let is_shift = matches!(operator, BinaryOperator::ShiftLeft | BinaryOperator::ShiftRight);
        if is_shift && !(0..dialect.width().into()).contains(&right_value) {
            self.warn(|| reports::shift_count(right.span, integer.number(right_value), dialect));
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
        self.warn_of_overflow(span, exact, value);
        Some(value)
    }

    #[inline(always)]
    fn warn_of_overflow(&mut self, span: Span, exact: i128, value: i64) {
        let dialect = self.dialect;
        if exact != value.into() && dialect.integer.is_signed() {
            self.warn(|| reports::overflow(span, exact, value, dialect));
        }
    }
}

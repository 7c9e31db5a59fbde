//! Checks bit slices, such as `x[7:4]`, and assignments to them.

use super::{Checker, Reachability, Validity};
use crate::lang::calc::ast::{Bounds, Expression, ExpressionKind};
use crate::lang::calc::typed::{Kind, Node, slice_mask};
use crate::lang::calc::{IntegerType, literals, messages};
use crate::mir::BinaryOperator::{self, And, Or, RotateLeft, ShiftLeft, ShiftRight};
use crate::mir::UnaryOperator;
use crate::source::Span;

/// The bits that a slice selects.
enum Place {
    /// The high and the low bound, which are literals in the type of the sliced value.
    Range([Node; 2]),
    /// One bit, whose number is computed, and is taken modulo the width like a shift count.
    Bit(Node),
}

impl Checker<'_> {
    pub(super) fn slice(&mut self, operand: &Expression, bounds: &Bounds, span: Span) -> Node {
        let operand = self.expression(operand);
        match self.place(bounds, operand.ty) {
            Place::Range([high, low]) => self.operation(Kind::Slice, [operand, high, low], span),
            Place::Bit(number) => {
                let shifted = self.apply(ShiftRight, [operand, number], span);
                self.apply(And, [shifted, self.constant(operand.ty, 1, span)], span)
            }
        }
    }

    /// Builds `operand & ~(mask << low) | (field & mask) << low`.
    pub(super) fn insert(
        &mut self,
        operand: &Expression,
        bounds: &Bounds,
        field: &Expression,
        span: Span,
    ) -> Node {
        let operand = self.expression(operand);
        let ty = operand.ty;
        let (low, mask) = match self.place(bounds, ty) {
            Place::Range([high, low]) => (low, slice_mask(ty, &high, &low)),
            Place::Bit(number) => (number, 1),
        };
        let (binding, count) = self.bind(low);
        let field = self.stored(field, ty, ty.bits(mask).count_ones());
        let mask = self.constant(ty, mask.into(), span);
        // A rotation does the same as a shift here, and does not repeat a warning about the count.
        let selected = self.apply(RotateLeft, [mask, count], span);
        let others = self.operation(Kind::Unary(UnaryOperator::Not), [selected], span);
        let kept = self.apply(And, [operand, others], span);
        let field = self.apply(And, [field, mask], span);
        let field = self.apply(ShiftLeft, [field, count], span);
        let result = self.apply(Or, [kept, field], span);
        self.node(Kind::Let, ty, [binding, result], span)
    }

    fn apply(&mut self, operator: BinaryOperator, operands: [Node; 2], span: Span) -> Node {
        self.operation(Kind::Binary(operator), operands, span)
    }

    fn place(&mut self, &Bounds { high, low }: &Bounds, ty: IntegerType) -> Place {
        let Some(low) = low else {
            return match high.kind {
                ExpressionKind::Number => Place::Range(
                    [self.bound(high, ty).unwrap_or(self.constant(ty, 0, high.span)); 2],
                ),
                _ => Place::Bit(self.expression(high)),
            };
        };
        let span = high.span.to(low.span);
        match [high, low].map(|bound| self.bound(bound, ty)) {
            [Some(high), Some(low)] if high.known() >= low.known() => {
                return Place::Range([high, low]);
            }
            [Some(first), Some(second)] => {
                self.error(Validity::Malformed, || {
                    messages::reversed_bounds(
                        span,
                        &format!("[{}:{}]", second.known(), first.known()),
                    )
                });
            }
            _ => {}
        }
        Place::Bit(self.constant(ty, 0, span))
    }

    /// Checks a bound whose value must be known. In code that never runs, only a literal is
    /// reported, because a condition may be there to keep a computed bound in range.
    fn bound(&mut self, bound: &Expression, ty: IntegerType) -> Option<Node> {
        let span = bound.span;
        let is_literal = matches!(bound.kind, ExpressionKind::Number);
        let number = if is_literal {
            Some(literals::parse(span.of(self.text)).map_or(i128::MAX, |literal| literal.number))
        } else {
            self.expression(bound).number()
        };
        match number {
            Some(number) if (0..ty.width().into()).contains(&number) => {
                return Some(self.constant(ty, number, span));
            }
            _ if !is_literal && self.reachable == Reachability::Never => {}
            Some(_) => self.error(Validity::Malformed, || messages::bit_out_of_range(span, ty)),
            None if self.validity != Validity::Valid => {}
            None => self.error(Validity::Malformed, || messages::unknown_bound(span)),
        }
        None
    }
}

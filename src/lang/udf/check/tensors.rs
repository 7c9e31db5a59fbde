//! Checks tensor expressions and their shapes, which are always known at compile time.

use super::expressions::to_real;
use super::{Checker, messages};
use crate::lang::syntax::descend;
use crate::lang::udf::ast::{self, ExpressionKind as Written, Suffix};
use crate::lang::udf::typed::{Expression, ExpressionKind, Place};
use crate::lang::udf::types::{MAX_CELLS, Type, cell_count};
use crate::source::Span;

impl<'a> Checker<'a, '_> {
    /// Rejects a type that is, or points to, a tensor with no cells or too many.
    pub(super) fn valid_type(&mut self, ty: Type<'a>, span: Span) -> Option<Type<'a>> {
        match ty {
            Type::Pointer(element) => self.valid_type(*element, span).and(Some(ty)),
            Type::Tensor(shape) if !(1..=MAX_CELLS).contains(&cell_count(shape)) => {
                self.fail(|| messages::invalid_shape(ty, cell_count(shape), span))
            }
            _ => Some(ty),
        }
    }

    fn tensor(
        &mut self,
        written: &'a ast::Expression<'a>,
        use_as: &str,
    ) -> Option<&'a Expression<'a>> {
        let value = self.value(written, None)?;
        if value.ty.is_tensor() {
            Some(self.arena.alloc(value))
        } else {
            self.fail(|| messages::invalid_operand(&value, use_as, "write a tensor"))
        }
    }

    pub(super) fn tensor_literal(
        &mut self,
        items: &'a [ast::Expression<'a>],
        span: Span,
    ) -> Option<(ExpressionKind<'a>, Type<'a>)> {
        let mut cells = Vec::new();
        let mut shape = self.gather_cells(items, &mut cells)?;
        shape.reverse();
        let ty = self.valid_type(Type::Tensor(self.arena.alloc_slice_copy(&shape)), span)?;
        Some((ExpressionKind::Tensor(self.arena.alloc_slice_copy(&cells)), ty))
    }

    /// Flattens a nested literal into `cells`, and returns its shape, innermost dimension first.
    fn gather_cells(
        &mut self,
        items: &'a [ast::Expression<'a>],
        cells: &mut Vec<Expression<'a>>,
    ) -> Option<Vec<u32>> {
        let mut shapes = Vec::with_capacity(items.len());
        for item in items {
            shapes.push(match item.kind {
                Written::Tensor(inner) => descend(|| self.gather_cells(inner, cells)),
                _ => self.cell_value(item).map(|value| cells.push(value)).map(|()| Vec::new()),
            });
        }
        let mut shapes: Vec<_> = shapes.into_iter().collect::<Option<_>>()?;
        // All the items must have the same shape, to which this level adds one dimension.
        if let Some(mismatched) = shapes.iter().position(|shape| *shape != shapes[0]) {
            return self.fail(|| {
                messages::ragged([
                    (items[mismatched].span, &shapes[mismatched]),
                    (items[0].span, &shapes[0]),
                ])
            });
        }
        let mut shape = shapes.swap_remove(0);
        shape.push(items.len() as u32);
        Some(shape)
    }

    fn cell_value(&mut self, written: &'a ast::Expression<'a>) -> Option<Expression<'a>> {
        let value = self.value(written, Some(Type::Real))?;
        if value.ty.is_number() {
            Some(to_real(self.arena, value))
        } else {
            self.fail(|| {
                messages::invalid_operand(
                    &value,
                    "be a cell",
                    "write a number, or a nested literal such as `[1, 2]`",
                )
            })
        }
    }

    pub(super) fn cell(
        &mut self,
        tensor: &'a ast::Expression<'a>,
        written: &'a [ast::Expression<'a>],
    ) -> Option<Place<'a>> {
        let tensor = self.tensor(tensor, "be indexed with `@`");
        // The coordinates are checked even if the tensor is invalid.
        let coordinates: Vec<_> = written
            .iter()
            .filter_map(|coordinate| self.integer(coordinate, "a coordinate"))
            .collect();
        let tensor = tensor?;
        if tensor.shape().len() != written.len() {
            return self.fail(|| {
                messages::coordinate_count(
                    tensor,
                    written[0].span.to(written[written.len() - 1].span),
                    written.len(),
                )
            });
        }
        Some(Place::Cell { tensor, coordinates: self.arena.alloc_slice_copy(&coordinates) })
    }

    pub(super) fn member(
        &mut self,
        tensor: &'a ast::Expression<'a>,
        member: Suffix<'a>,
        whole: Span,
    ) -> Option<(ExpressionKind<'a>, Type<'a>)> {
        let tensor = self.tensor(tensor, "be used with a tensor member")?;
        Some(match member {
            Suffix::Rank => {
                (ExpressionKind::ShapeConstant(tensor, tensor.shape().len() as i32), Type::Int)
            }
            Suffix::Dimensions => (ExpressionKind::Dimensions(tensor), Type::Pointer(&Type::Int)),
            Suffix::Dimension(index) => (
                ExpressionKind::Dimension(
                    tensor,
                    self.arena.alloc(self.integer(index, "an index")?),
                ),
                Type::Int,
            ),
            // Only the type records the shape, so `reshape` just copies the cells.
            Suffix::Reshape(shape) if cell_count(shape) == cell_count(tensor.shape()) => {
                (ExpressionKind::Copy(tensor), Type::Tensor(shape))
            }
            Suffix::Reshape(shape) => {
                return self.fail(|| {
                    messages::reshape(
                        tensor,
                        shape,
                        Span { start: tensor.span.end, end: whole.end },
                    )
                });
            }
            _ => (
                ExpressionKind::ShapeConstant(tensor, cell_count(tensor.shape()) as i32),
                Type::Int,
            ),
        })
    }

    pub(super) fn contraction(
        &mut self,
        left: &'a ast::Expression<'a>,
        right: &'a ast::Expression<'a>,
    ) -> Option<(ExpressionKind<'a>, Type<'a>)> {
        let [left, right] = [left, right].map(|operand| self.value(operand, None));
        if let Some(mismatched) =
            [left, right].into_iter().flatten().find(|operand| !operand.ty.is_tensor())
        {
            let help = "`**` contracts two tensors; for a square, write `x * x`";
            return self
                .fail(|| messages::invalid_operand(&mismatched, "be an operand of `**`", help));
        }
        let left = &*self.arena.alloc(left?);
        let right = &*self.arena.alloc(right?);
        match (left.shape(), right.shape()) {
            // The two contracted dimensions disappear, and the others are concatenated.
            ([rows @ .., last], [first, columns @ ..]) if last == first => {
                let ty = Type::Tensor(self.arena.alloc_slice_copy(&[rows, columns].concat()));
                Some((
                    ExpressionKind::Contract(left, right),
                    self.valid_type(ty, left.span.to(right.span))?,
                ))
            }
            _ => self.fail(|| {
                messages::shapes(
                    "**",
                    left,
                    right,
                    "make the last dimension on the left equal to the first on the right",
                )
            }),
        }
    }
}

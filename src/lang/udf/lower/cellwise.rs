//! Lowers cell-by-cell tensor arithmetic. When optimising, a whole expression such as `a * 2 + b`
//! is fused into one loop, with no temporary tensors. The optimiser then vectorises the loop.

use super::Lowering;
use super::tensors::{CELL_SIZE, cell_at};
use crate::lang::lowering::Lower;
use crate::lang::udf::typed::{Expression, ExpressionKind};
use crate::lang::udf::types::cell_count;
use crate::mir::{
    Access, BinaryOperator, Builtin, Comparison, Optimisation, Origin, Type, UnaryOperator, Value,
};

/// The maximum number of operators in one loop. More operands would not fit in registers.
const MAX_FUSED_OPERATORS: usize = 12;

/// The computation that the loop performs for each cell.
enum CellExpression {
    /// A tensor operand, with the origin to report if the tensor is null.
    Tensor(Value, Origin),
    Scalar(Value),
    Negate(Box<CellExpression>),
    Binary(BinaryOperator, Box<[CellExpression; 2]>),
}

impl Lowering<'_> {
    pub(super) fn cellwise(&mut self, expression: &Expression) -> Value {
        let mut operators_left =
            if self.optimisation == Optimisation::Full { MAX_FUSED_OPERATORS } else { 1 };
        let cell_expression = self.cell_expression(expression, &mut operators_left);
        let result = self.new_tensor(Builtin::TensorNew, expression);
        // The loop counts in bytes, so that the same offset can be added to every tensor's address.
        let [start, step, limit] = [0, 1, cell_count(expression.shape())]
            .map(|cells| self.builder.i64(cells as i64 * i64::from(CELL_SIZE)));
        let [test, loop_body, end] = self.builder.new_blocks();
        let byte_offset = self.builder.new_parameter(test, Type::I64);
        self.builder.jump(test, &[start]);

        self.builder.switch_to(test);
        let has_more = self.builder.compare(Comparison::Less, byte_offset, limit);
        self.builder.branch(has_more, loop_body, end);

        self.builder.switch_to(loop_body);
        let value = self.cell_value(&cell_expression, byte_offset);
        let address = self.builder.binary(BinaryOperator::Offset, result, byte_offset);
        self.builder.store(cell_at(address, 0, Access::FreshCell), value);
        let next = self.builder.binary(BinaryOperator::Add, byte_offset, step);
        self.builder.jump(test, &[next]);
        self.builder.switch_to(end);
        result
    }

    /// Evaluates the operands from left to right, and returns the arithmetic that is left for the
    /// loop.
    fn cell_expression(
        &mut self,
        expression: &Expression,
        operators_left: &mut usize,
    ) -> CellExpression {
        match expression.kind {
            _ if !expression.ty.is_tensor() => CellExpression::Scalar(self.value(expression)),
            ExpressionKind::Negate(operand) if *operators_left > 0 => {
                *operators_left -= 1;
                CellExpression::Negate(self.cell_expression(operand, operators_left).into())
            }
            ExpressionKind::Arithmetic(operator, left, right) if *operators_left > 0 => {
                *operators_left -= 1;
                // Side effects on the right could change cells that the left side reads, so in that
                // case the left side is computed now instead of being fused.
                let left = if right.has_effects {
                    self.cell_expression(left, &mut 0)
                } else {
                    self.cell_expression(left, operators_left)
                };
                CellExpression::Binary(
                    operator.into(),
                    [left, self.cell_expression(right, operators_left)].into(),
                )
            }
            _ => CellExpression::Tensor(self.value(expression), self.new_origin(expression.span)),
        }
    }

    /// Computes the result for the cell that is `byte_offset` bytes into each tensor.
    fn cell_value(&mut self, cell_expression: &CellExpression, byte_offset: Value) -> Value {
        match cell_expression {
            CellExpression::Tensor(tensor, origin) => {
                let address = self.builder.binary(BinaryOperator::Offset, *tensor, byte_offset);
                let cell = cell_at(address, 0, Access::Cell);
                self.with_origin(*origin, |lowering| lowering.builder.load(cell, Type::Float))
            }
            CellExpression::Scalar(scalar) => *scalar,
            CellExpression::Negate(operand) => {
                let operand = self.cell_value(operand, byte_offset);
                self.builder.unary(UnaryOperator::Negate, operand)
            }
            CellExpression::Binary(operator, operands) => {
                let [left, right] =
                    operands.each_ref().map(|operand| self.cell_value(operand, byte_offset));
                self.builder.binary(*operator, left, right)
            }
        }
    }
}

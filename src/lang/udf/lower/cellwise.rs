//! Cell-by-cell arithmetic. When optimising, a whole expression such as `a * 2 + b` becomes one
//! vector loop, with no tensor for the values in between.

use super::Lowering;
use super::tensors::{CELL_SIZE, cell_at, lanes};
use crate::lang::lowering::Lower;
use crate::lang::udf::typed::{Expression, ExpressionKind};
use crate::lang::udf::types::cell_count;
use crate::mir::{
    Access, BinaryOperator, Builtin, Comparison, Edge, Optimisation, Origin, Terminator, Type,
    UnaryOperator, Value,
};

/// More operands than this would not stay in registers.
const MOST_FUSED_OPERATORS: usize = 12;
const MOST_UNROLLED_CELLS: usize = 16;
const CELLS_PER_TURN: usize = 8;

/// What to compute for each cell.
enum Formula {
    /// With the place to blame if the tensor is null.
    Tensor(Value, Origin),
    Scalar(Value),
    Negate(Box<Formula>),
    Binary(BinaryOperator, Box<[Formula; 2]>),
}

impl Lowering<'_> {
    pub(super) fn cellwise(&mut self, expression: &Expression) -> Value {
        let allowed =
            if self.optimisation == Optimisation::Full { MOST_FUSED_OPERATORS } else { 1 };
        let mut operators_left = allowed;
        let formula = &self.formula(expression, &mut operators_left);
        let cost_per_cell = 1 + allowed - operators_left;
        let result = self.new_tensor(Builtin::TensorNew, expression);
        let count = cell_count(expression.shape()) as usize;
        // A small tensor is computed without a loop.
        let start = self.builder.i64(0);
        if count <= 2 || (count <= MOST_UNROLLED_CELLS && self.may_unroll(count * cost_per_cell)) {
            self.fill(result, formula, start, count);
            return result;
        }
        // Otherwise each turn does several cells, as far as the budget for code allows.
        let per_turn =
            if count > MOST_UNROLLED_CELLS && self.may_unroll(2 * CELLS_PER_TURN * cost_per_cell) {
                CELLS_PER_TURN
            } else if self.optimisation == Optimisation::Full || count.is_multiple_of(2) {
                2
            } else {
                // No cell is left over, which halves the code.
                1
            };
        let [step, limit] = [per_turn, count - count % per_turn]
            .map(|cells| self.builder.i64(cells as i64 * i64::from(CELL_SIZE)));
        // The loop counts bytes, so that one distance serves all the tensors.
        let [turn, end] = self.builder.new_blocks();
        let distance = self.builder.new_parameter(turn, Type::I64);
        self.builder.jump(turn, &[start]);
        self.builder.switch_to(turn);
        self.fill(result, formula, distance, per_turn);
        let next = self.builder.binary(BinaryOperator::Add, distance, step);
        let has_more = self.builder.compare(Comparison::NotEqual, next, limit);
        self.builder.terminate(Terminator::Branch(
            has_more,
            [Edge { target: turn, arguments: vec![next] }, end.into()],
        ));
        self.builder.switch_to(end);
        // The cells that do not fill a turn.
        self.fill(result, formula, limit, count % per_turn);
        result
    }

    /// Evaluates the operands, from left to right, and leaves the arithmetic for later.
    fn formula(&mut self, expression: &Expression, operators_left: &mut usize) -> Formula {
        match expression.kind {
            _ if !expression.of.is_tensor() => Formula::Scalar(self.value(expression)),
            ExpressionKind::Negate(operand) if *operators_left > 0 => {
                *operators_left -= 1;
                Formula::Negate(self.formula(operand, operators_left).into())
            }
            ExpressionKind::Arithmetic(operator, left, right) if *operators_left > 0 => {
                *operators_left -= 1;
                // The right side might change the cells that arithmetic on the left should have read.
                let left = if right.has_effects {
                    self.formula(left, &mut 0)
                } else {
                    self.formula(left, operators_left)
                };
                Formula::Binary(operator.into(), [left, self.formula(right, operators_left)].into())
            }
            _ => Formula::Tensor(self.value(expression), self.new_origin(expression.span)),
        }
    }

    /// Computes `count` cells, starting `distance` bytes into the tensors.
    fn fill(&mut self, result: Value, formula: &Formula, distance: Value, count: usize) {
        for (index, of) in lanes(count) {
            let value = self.lane(formula, distance, index, of);
            let address = self.builder.binary(BinaryOperator::Offset, result, distance);
            self.builder.store(cell_at(address, index, Access::FreshCell), value);
        }
    }

    fn lane(&mut self, formula: &Formula, distance: Value, index: usize, of: Type) -> Value {
        match formula {
            Formula::Tensor(tensor, origin) => {
                let address = self.builder.binary(BinaryOperator::Offset, *tensor, distance);
                let cell = cell_at(address, index, Access::Cell);
                self.with_origin(*origin, |lowering| lowering.builder.load(cell, of))
            }
            Formula::Scalar(scalar) => self.spread(*scalar, of),
            Formula::Negate(operand) => {
                let operand = self.lane(operand, distance, index, of);
                self.builder.unary(UnaryOperator::Negate, operand)
            }
            Formula::Binary(operator, operands) => {
                let [left, right] =
                    operands.each_ref().map(|operand| self.lane(operand, distance, index, of));
                self.builder.binary(*operator, left, right)
            }
        }
    }
}

//! Lowers tensor operations to MIR. At run time a tensor is only the address of its cells, because
//! its shape is known at compile time.

use super::Lowering;
use crate::lang::lowering::Lower;
use crate::lang::udf::traps;
use crate::lang::udf::typed::{Expression, ExpressionKind};
use crate::lang::udf::types::cell_count;
use crate::mir::{
    Access, BinaryOperator, Builtin, Comparison, Constant, Edge, Lane, Place, Terminator, Type,
    UnaryOperator, Value,
};

pub(super) const CELL_SIZE: i32 = 8;
/// The size of the largest contraction that is unrolled. Up to this size, neither the unrolled code
/// nor the runtime uses fused multiply-add, so both produce the same bits.
const MAX_UNROLLED_MULTIPLICATIONS: usize = 256;
/// The maximum number of constant cells that are stored one by one. A literal with more is copied
/// from read-only data.
const MAX_STORED_CONSTANTS: usize = 16;

pub(super) fn cell_at(address: Value, index: usize, access: Access) -> Place {
    Place::Memory { address, offset: index as i32 * CELL_SIZE, access }
}

/// Splits a row into pairs of cells, and one single cell if its length is odd. Yields the first
/// column and the MIR type of each group.
fn column_groups(length: usize) -> impl Iterator<Item = (usize, Type)> {
    (0..length).step_by(2).map(move |start| {
        (start, if start + 1 < length { Type::Vector(Lane::Float) } else { Type::Float })
    })
}

impl Lowering<'_> {
    pub(super) fn cell_count(&mut self, tensor: &Expression) -> Value {
        self.builder.i64(cell_count(tensor.shape()) as i64)
    }

    pub(super) fn new_tensor(&mut self, builtin: Builtin, like: &Expression) -> Value {
        let count = self.cell_count(like);
        self.builder.builtin_value(builtin, &[count])
    }

    /// Takes `instructions` from the unrolling budget. Returns `false` if the budget is too small.
    fn may_unroll(&mut self, instructions: usize) -> bool {
        self.unrolling_budget
            .checked_sub(instructions)
            .map(|rest| self.unrolling_budget = rest)
            .is_some()
    }

    pub(super) fn dimensions(&mut self, shape: &[u32]) -> Value {
        self.builder.constant(Constant::data(
            shape.iter().flat_map(|size| size.to_ne_bytes()).collect::<Vec<_>>(),
        ))
    }

    pub(super) fn dimension(&mut self, tensor: &Expression, index: &Expression) -> Value {
        self.value(tensor);
        // An index that is out of range yields -1. A non-constant index reads a table of the sizes.
        let index = self.value(index);
        let shape = tensor.shape();
        if let Some(constant) = self.builder.function().as_integer(index) {
            return self.builder.i32(shape.get(constant as usize).map_or(-1, |&size| size as i32));
        }
        let [in_range, end] = self.builder.new_blocks();
        let size = self.builder.new_parameter(end, Type::I32);
        let rank = self.builder.i32(shape.len() as i32);
        let none = self.builder.i32(-1);
        let is_in_range = self.builder.compare(Comparison::Below, index, rank);
        self.builder.terminate(Terminator::Branch(
            is_in_range,
            [in_range.into(), Edge { target: end, arguments: vec![none] }],
        ));
        self.builder.switch_to(in_range);
        let table = self.dimensions(shape);
        let address = self.element_address(table, index, Type::I32.size().into());
        let loaded = self
            .builder
            .load(Place::Memory { address, offset: 0, access: Access::Immutable }, Type::I32);
        self.builder.jump(end, &[loaded]);
        self.builder.switch_to(end);
        size
    }

    /// Returns `address + index * stride`, where `index` is a non-negative `i32`.
    fn element_address(&mut self, address: Value, index: Value, stride: i64) -> Value {
        let index = self.builder.unary(UnaryOperator::WidenUnsigned, index);
        let byte_offset = self.scaled(index, stride);
        self.builder.binary(BinaryOperator::Offset, address, byte_offset)
    }

    pub(super) fn cell(&mut self, tensor: &Expression, coordinates: &[Expression]) -> Place {
        let mut address = self.value(tensor);
        let values: Vec<_> = coordinates.iter().map(|coordinate| self.value(coordinate)).collect();
        // The layout is row-major, so each stride is the previous one divided by this dimension.
        let mut stride = cell_count(tensor.shape()) as i64 * i64::from(CELL_SIZE);
        for ((coordinate, value), &size) in coordinates.iter().zip(values).zip(tensor.shape()) {
            let limit = self.builder.i32(size as i32);
            let is_in_range = self.builder.compare(Comparison::Below, value, limit);
            self.check(is_in_range, traps::bad_coordinate(size), coordinate.span, Some(value));
            stride /= i64::from(size);
            address = self.element_address(address, value, stride);
        }
        cell_at(address, 0, Access::Cell)
    }

    pub(super) fn tensor_literal(&mut self, cells: &[Expression], whole: &Expression) -> Value {
        let constant = |cell: &Expression| {
            if let ExpressionKind::Real(number) = cell.kind { Some(number) } else { None }
        };
        let is_copied = cells.iter().filter_map(constant).count() > MAX_STORED_CONSTANTS;
        let tensor = if is_copied {
            let bytes: Vec<u8> =
                cells.iter().flat_map(|cell| constant(cell).unwrap_or(0.0).to_ne_bytes()).collect();
            let arguments = [self.builder.constant(Constant::data(bytes)), self.cell_count(whole)];
            self.builder.builtin_value(Builtin::TensorCopy, &arguments)
        } else {
            self.new_tensor(Builtin::TensorNew, whole)
        };
        for (index, cell) in
            cells.iter().enumerate().filter(|(_, cell)| !is_copied || constant(cell).is_none())
        {
            let value = self.value(cell);
            self.builder.store(cell_at(tensor, index, Access::FreshCell), value);
        }
        tensor
    }

    pub(super) fn compare_tensors(
        &mut self,
        comparison: Comparison,
        left: &Expression,
        right: &Expression,
        (first, second): (Value, Value),
    ) -> Value {
        let are_equal = if left.ty == right.ty {
            let count = self.cell_count(left);
            self.builder.builtin_value(Builtin::TensorEqual, &[first, second, count])
        } else {
            self.builder.constant(Constant::Bool(false))
        };
        if comparison == Comparison::Equal {
            are_equal
        } else {
            self.builder.unary(UnaryOperator::Not, are_equal)
        }
    }

    /// Lowers `left ** right` as a matrix product: unrolled if it is small, or else a runtime call.
    pub(super) fn contraction(
        &mut self,
        left: &Expression,
        right: &Expression,
        whole: &Expression,
    ) -> Value {
        // Operands of any rank can be treated as a rows × depth and a depth × columns matrix.
        let depth = right.shape()[0] as usize;
        let [rows, columns] =
            [left, right].map(|operand| cell_count(operand.shape()) as usize / depth);
        let left = self.value(left);
        let right = self.value(right);
        let multiplications = rows * depth * columns;
        if multiplications > MAX_UNROLLED_MULTIPLICATIONS || !self.may_unroll(3 * multiplications) {
            let [rows, depth, columns] =
                [rows, depth, columns].map(|size| self.builder.i64(size as i64));
            let arguments = [left, right, rows, depth, columns];
            return self.builder.builtin_value(Builtin::TensorContract, &arguments);
        }
        let product = self.new_tensor(Builtin::TensorNew, whole);
        // The right operand is loaded once, in pairs of columns, and is reused for every row.
        let terms: Vec<Vec<Value>> = column_groups(columns)
            .map(|(column, ty)| {
                (0..depth)
                    .map(|step| {
                        self.builder.load(cell_at(right, step * columns + column, Access::Cell), ty)
                    })
                    .collect()
            })
            .collect();
        for row in 0..rows {
            let factors: Vec<_> = (0..depth)
                .map(|step| {
                    self.builder.load(cell_at(left, row * depth + step, Access::Cell), Type::Float)
                })
                .collect();
            for ((column, ty), terms) in column_groups(columns).zip(&terms) {
                let zero = self.builder.zero(Type::Float);
                let mut sum = self.splat(zero, ty);
                for (&factor, &term) in factors.iter().zip(terms) {
                    let factor = self.splat(factor, ty);
                    let term = self.builder.binary(BinaryOperator::Multiply, factor, term);
                    sum = self.builder.binary(BinaryOperator::Add, sum, term);
                }
                self.builder
                    .store(cell_at(product, row * columns + column, Access::FreshCell), sum);
            }
        }
        product
    }

    /// Broadcasts `float` to every lane if `ty` is a vector type, and otherwise returns it
    /// unchanged.
    fn splat(&mut self, float: Value, ty: Type) -> Value {
        if ty == Type::Vector(Lane::Float) {
            self.builder.unary(UnaryOperator::Splat, float)
        } else {
            float
        }
    }
}

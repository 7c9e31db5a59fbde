//! Generates code for tensors. On this target, a tensor is the address of a record that the
//! course's library defines (`Tensor` in `src/rts/rts.h`), and the library does the arithmetic.

use super::Generator;
use super::globals::static_dimensions;
use crate::lang::syntax::operators::{Arithmetic, Relation};
use crate::lang::udf::postfix::instruction::Instruction::{
    BitwiseAnd, Compare, Double, Duplicate, Int, Jump, JumpIfZero, Load, Swap, Trash, UnsignedLess,
};
use crate::lang::udf::postfix::instruction::Width::{self, Word};
use crate::lang::udf::postfix::instruction::{ADD, DOUBLE_SIZE, MULTIPLY, WORD_SIZE};
use crate::lang::udf::postfix::messages::{self, MAX_SAFE_CELLS};
use crate::lang::udf::typed::{Expression, ExpressionKind, Place};
use crate::lang::udf::types::cell_count;
use crate::lang::udf::{FAILURE_STATUS, traps};
use crate::mir::Trap;
use crate::source::Span;

/// The offset of the pointer to the cells in a tensor's record.
const CELLS_OFFSET: i32 = 8;

fn function_for(operator: Arithmetic) -> &'static str {
    match operator {
        Arithmetic::Add => "tensor_add",
        Arithmetic::Subtract => "tensor_sub",
        Arithmetic::Multiply => "tensor_mul",
        Arithmetic::Divide => "tensor_div",
        Arithmetic::Remainder => unreachable!("the checker rejects `%` on tensors"),
    }
}

fn is_constant_or_variable(int: &Expression) -> bool {
    use ExpressionKind::{Int, Load};
    matches!(int.kind, Int(_) | Load(Place::Local(_) | Place::Global(_)))
}

impl Generator<'_> {
    /// Warns about a tensor that is too large for the course's library, once for each cell count.
    pub(super) fn warn_if_large(&mut self, shape: &[u32], span: Span) {
        let size = cell_count(shape);
        if size > MAX_SAFE_CELLS && self.large_sizes.insert(size) {
            self.diagnostics.warning(|| messages::large_tensor(shape, span));
        }
    }

    /// Checks the tensor that the library has just returned, which is null if memory has run out.
    pub(super) fn check_new_tensor(&mut self, whole: &Expression) {
        self.warn_if_large(whole.shape(), whole.span);
        self.check_top([], &traps::out_of_memory(), whole.span);
    }

    /// Traps if the tensor on top is null, for which the library would just return null or false. A
    /// new tensor needs no check, but a loaded one may come from the zeroed memory of `objects`.
    fn check_operand(&mut self, tensor: &Expression) {
        use ExpressionKind::{Assign, Call, Load};
        if let Load(_) | Call(..) | Assign(..) = tensor.kind {
            self.check_top([], &Trap::bad_pointer(FAILURE_STATUS), tensor.span);
        }
    }

    /// Pushes the dimensions as call arguments, so the last one is pushed first.
    fn push_dimensions(&mut self, shape: &[u32]) {
        self.code.extend(shape.iter().rev().map(|&size| Int(size as i32)));
    }

    fn push_rank(&mut self, shape: &[u32]) {
        self.code.add(Int(shape.len() as i32));
    }

    /// Calls a library function that creates a tensor from the operands above `depth`.
    fn make_tensor(&mut self, function: &str, depth: i32, whole: &Expression) {
        self.code.call_library(function, depth, Some(Word));
        self.check_new_tensor(whole);
    }

    pub(super) fn new_tensor(&mut self, function: &str, whole: &Expression) {
        let depth = self.code.depth;
        self.push_dimensions(whole.shape());
        self.push_rank(whole.shape());
        self.make_tensor(function, depth, whole);
    }

    pub(super) fn tensor_literal(&mut self, cells: &[Expression], whole: &Expression) {
        self.new_tensor("tensor_create", whole);
        let depth = self.code.depth;
        for (index, cell) in cells.iter().enumerate() {
            self.code.extend([Duplicate(Word), Int(index as i32)]);
            self.value(cell);
            self.code.call_library("tensor_put", depth, None);
        }
    }

    pub(super) fn reshaped(&mut self, tensor: &Expression, whole: &Expression) {
        let depth = self.code.depth;
        self.push_dimensions(whole.shape());
        self.push_rank(whole.shape());
        self.value(tensor);
        self.check_operand(tensor);
        self.make_tensor("tensor_reshape", depth, whole);
    }

    pub(super) fn negated_tensor(&mut self, tensor: &Expression, whole: &Expression) {
        let depth = self.code.depth;
        self.code.add(Double(-1.0));
        self.value(tensor);
        self.check_operand(tensor);
        self.make_tensor("tensor_mul_scalar", depth, whole);
    }

    /// Calls a library function on two tensors. They are evaluated from left to right and then
    /// swapped, because the first argument must be on top.
    pub(super) fn on_two_tensors(&mut self, function: &str, left: &Expression, right: &Expression) {
        let depth = self.code.depth;
        self.value(left);
        self.value(right);
        self.check_operand(right);
        self.code.add(Swap(Word));
        self.check_operand(left);
        self.code.call_library(function, depth, Some(Word));
    }

    pub(super) fn cellwise(
        &mut self,
        operator: Arithmetic,
        left: &Expression,
        right: &Expression,
        whole: &Expression,
    ) {
        let function = function_for(operator);
        if left.ty.is_tensor() && right.ty.is_tensor() {
            self.on_two_tensors(function, left, right);
            return self.check_new_tensor(whole);
        }
        let with_scalar = format!("{function}_scalar");
        let depth = self.code.depth;
        self.value(left);
        if left.ty.is_tensor() {
            // No instruction swaps a word with a real.
            let tensor = self.code.spill(Word);
            self.value(right);
            self.code.load_slot(tensor, Word);
            self.check_operand(left);
            self.make_tensor(&with_scalar, depth, whole);
        } else if matches!(operator, Arithmetic::Add | Arithmetic::Multiply) {
            self.value(right);
            self.check_operand(right);
            self.make_tensor(&with_scalar, depth, whole);
        } else {
            // The library has only `tensor op scalar`, so the scalar is expanded into a tensor.
            let number = self.code.spill(Width::Double);
            self.value(right);
            self.check_operand(right);
            self.push_dimensions(whole.shape());
            self.code.load_slot(number, Width::Double);
            self.push_rank(whole.shape());
            self.make_tensor("tensor_full", depth + WORD_SIZE, whole);
            self.make_tensor(function, depth, whole);
        }
    }

    pub(super) fn compare_tensors(
        &mut self,
        relation: Relation,
        left: &Expression,
        right: &Expression,
    ) {
        if left.ty == right.ty {
            self.on_two_tensors("tensor_equals", left, right);
            // The result is a C `bool`, so only its lowest byte is defined.
            self.code.extend([Int(0xFF), BitwiseAnd]);
        } else {
            self.effects(left);
            self.effects(right);
            self.code.add(Int(0));
        }
        if relation == Relation::NotEqual {
            self.code.extend([Int(0), Compare(Relation::Equal)]);
        }
    }

    /// Pushes the address of a cell. This avoids `tensor_getptr`, which does no bounds checks.
    pub(super) fn cell_address(&mut self, tensor: &Expression, coordinates: &[Expression]) {
        self.value(tensor);
        // Evaluating a coordinate may have side effects or trap, and this must happen before any
        // range check. So unless the later coordinates are trivial, all are evaluated and spilled.
        let mut slots = Vec::new();
        if !coordinates.iter().skip(1).all(is_constant_or_variable) {
            for coordinate in coordinates {
                self.value(coordinate);
                slots.push(self.code.spill(Word));
            }
        }
        // The index of `t@(i, j, k)` is `(i * shape[1] + j) * shape[2] + k`.
        for (axis, (coordinate, &size)) in coordinates.iter().zip(tensor.shape()).enumerate() {
            let limit = size as i32;
            if axis > 0 {
                self.code.extend([Int(limit), MULTIPLY]);
            }
            match slots.get(axis) {
                Some(&slot) => self.code.load_slot(slot, Word),
                None => self.value(coordinate),
            }
            if !matches!(coordinate.kind, ExpressionKind::Int(at) if (0..limit).contains(&at)) {
                let is_in_range = [Int(limit), UnsignedLess];
                self.check_top(is_in_range, &traps::bad_coordinate(size), coordinate.span);
            }
            if axis > 0 {
                self.code.add(ADD);
            }
        }
        self.code.extend([Int(DOUBLE_SIZE), MULTIPLY, Swap(Word)]);
        self.code.extend([Int(CELLS_OFFSET), ADD, Load(Word), ADD]);
    }

    pub(super) fn dimensions(&mut self, shape: &[u32]) {
        self.code.push_constant(static_dimensions(shape));
    }

    /// Pushes the size of one dimension, or -1 if `index` is out of range.
    pub(super) fn dimension(&mut self, shape: &[u32], index: &Expression) {
        if let ExpressionKind::Int(index) = index.kind {
            return self.code.add(Int(shape.get(index as usize).map_or(-1, |&size| size as i32)));
        }
        let [outside, end] = [(); 2].map(|()| self.code.new_label());
        self.value(index);
        self.code.extend([Duplicate(Word), Int(shape.len() as i32), UnsignedLess]);
        self.code.extend([JumpIfZero(outside.clone()), Int(WORD_SIZE), MULTIPLY]);
        self.dimensions(shape);
        self.code.extend([ADD, Load(Word), Jump(end.clone())]);
        self.code.place_label(&outside);
        self.code.extend([Trash(WORD_SIZE), Int(-1)]);
        self.code.place_label(&end);
    }
}

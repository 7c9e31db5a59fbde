//! Lowers expressions to MIR, in the language's order of evaluation.

use super::{Lowered, Lowering, literal, result_types};
use crate::lang::lowering::{Lower, LowerControlFlow};
use crate::lang::udf::typed::{self, Expression, ExpressionKind};
use crate::lang::udf::types::{self, UNTYPED_ELEMENT_SIZE};
use crate::lang::udf::{FAILURE_STATUS, traps};
use crate::mir::{
    Access, BinaryOperator, Builder, Builtin, Callee, Comparison, Constant, Place, Type,
    UnaryOperator, Value,
};

impl Lowering<'_> {
    pub(super) fn value(&mut self, expression: &Expression) -> Value {
        self.at(expression.span, |lowering| lowering.compute(expression))
    }

    fn compute(&mut self, expression: &Expression) -> Value {
        let ty = expression.ty.machine_type();
        match expression.kind {
            ExpressionKind::Zero if expression.ty.is_tensor() => {
                self.new_tensor(Builtin::TensorZeros, expression)
            }
            ExpressionKind::Int(_)
            | ExpressionKind::Real(_)
            | ExpressionKind::String(_)
            | ExpressionKind::Zero => {
                self.builder.constant(literal(expression).unwrap_or(Constant::zero(ty)))
            }
            ExpressionKind::Input => self.builder.builtin_value(
                if ty == Type::Float { Builtin::InputReal } else { Builtin::InputInt },
                &[],
            ),
            ExpressionKind::Load(place) => {
                self.access(&place, |builder, place| builder.load(place, ty))
            }
            ExpressionKind::AddressOf(place) => self.access(&place, Builder::address_of),
            ExpressionKind::Assign(place, value) => self.assign(place, value),
            ExpressionKind::Call(symbol, arguments) => self.call(symbol, arguments, expression),
            ExpressionKind::Negate(_) | ExpressionKind::Arithmetic(..)
                if expression.ty.is_tensor() =>
            {
                self.cellwise(expression)
            }
            ExpressionKind::Negate(operand) => self.unary(UnaryOperator::Negate, operand),
            ExpressionKind::ToReal(operand) => self.unary(UnaryOperator::ToFloat, operand),
            ExpressionKind::ToInt(pointer) => {
                let address = self.unary(UnaryOperator::Address, pointer);
                self.builder.unary(UnaryOperator::Narrow, address)
            }
            ExpressionKind::Arithmetic(operator, left, right) => {
                self.arithmetic(operator.into(), left, right)
            }
            ExpressionKind::Compare(relation, left, right) => {
                let comparison = relation.into();
                let operands = (self.value(left), self.value(right));
                let is_true = if left.ty.is_tensor() {
                    self.compare_tensors(comparison, left, right, operands)
                } else {
                    self.builder.compare(comparison, operands.0, operands.1)
                };
                self.builder.unary(UnaryOperator::FromBool, is_true)
            }
            ExpressionKind::Not(_) | ExpressionKind::And(..) | ExpressionKind::Or(..) => {
                self.either(expression, Constant::I32(1), Constant::I32(0))
            }
            ExpressionKind::PointerArithmetic(operator, left, right) => {
                self.pointer_arithmetic(operator.into(), left, right)
            }
            ExpressionKind::Objects(count) => self.objects(count, expression.ty),
            ExpressionKind::Tensor(cells) => self.tensor_literal(cells, expression),
            ExpressionKind::Contract(left, right) => self.contraction(left, right, expression),
            ExpressionKind::Copy(tensor) => {
                let arguments = [self.value(tensor), self.cell_count(tensor)];
                self.at(tensor.span, |lowering| {
                    lowering.builder.builtin_value(Builtin::TensorCopy, &arguments)
                })
            }
            ExpressionKind::Dimension(tensor, index) => self.dimension(tensor, index),
            // The type determines these two results, but the operand may have side effects.
            ExpressionKind::Dimensions(tensor) => {
                self.value(tensor);
                self.dimensions(tensor.shape())
            }
            ExpressionKind::ShapeConstant(tensor, number) => {
                self.value(tensor);
                self.builder.i32(number)
            }
        }
    }

    fn unary(&mut self, operator: UnaryOperator, operand: &Expression) -> Value {
        let operand = self.value(operand);
        self.builder.unary(operator, operand)
    }

    pub(super) fn widened(&mut self, int: &Expression) -> Value {
        self.unary(UnaryOperator::Widen, int)
    }

    /// Returns `count * size`, where `count` is an `i64`.
    pub(super) fn scaled(&mut self, count: Value, size: i64) -> Value {
        let size = self.builder.i64(size);
        self.builder.binary(BinaryOperator::Multiply, count, size)
    }

    /// Computes the MIR place for `place`, and passes it to `action`.
    fn access<R>(
        &mut self,
        place: &typed::Place,
        action: impl FnOnce(&mut Builder, Place) -> R,
    ) -> R {
        let place = match *place {
            typed::Place::Local(local) => self.locals[local],
            typed::Place::Global(symbol) => match self.symbols[symbol] {
                Lowered::Global(global) => Place::Global(global),
                _ => unreachable!("the linker gives every variable that is used a global"),
            },
            typed::Place::Element { pointer, index } => {
                let address = self.pointer_arithmetic(BinaryOperator::Add, pointer, index);
                Place::Memory { address, offset: 0, access: Access::Unchecked }
            }
            typed::Place::Cell { tensor, coordinates } => {
                // The coordinates are checked, so a failed access means that the tensor's address
                // is invalid. The error is therefore reported at the tensor.
                let cell = self.cell(tensor, coordinates);
                return self.at(tensor.span, |lowering| action(&mut lowering.builder, cell));
            }
        };
        action(&mut self.builder, place)
    }

    /// Lowers an assignment. The value is evaluated before the target's address.
    fn assign(&mut self, target: &typed::Place, value: &Expression) -> Value {
        let value = self.value(value);
        self.access(target, |builder, place| builder.store(place, value));
        value
    }

    /// Lowers a call, evaluating the arguments from right to left. A `void` call returns a dummy
    /// value.
    fn call(
        &mut self,
        symbol: typed::SymbolIndex,
        arguments: &[Expression],
        whole: &Expression,
    ) -> Value {
        let mut values: Vec<_> =
            arguments.iter().rev().map(|argument| self.value(argument)).collect();
        values.reverse();
        let results = match self.symbols[symbol] {
            Lowered::Callee(Callee::Function(function)) => {
                self.builder.call(function, &values, &result_types(whole.ty))
            }
            Lowered::Callee(Callee::Builtin(builtin)) => {
                self.builder.call_builtin(builtin, &values)
            }
            _ => unreachable!("the linker gives every function that is called a callee"),
        };
        results.single().unwrap_or_else(|| self.builder.i32(0))
    }

    fn arithmetic(
        &mut self,
        operator: BinaryOperator,
        left: &Expression,
        right: &Expression,
    ) -> Value {
        let left_value = self.value(left);
        let right_value = self.value(right);
        let may_be_zero =
            self.builder.function().as_integer(right_value).is_none_or(|constant| constant == 0);
        if operator.is_division() && right.ty == types::Type::Int && may_be_zero {
            self.check_divisor(right_value, right.span, FAILURE_STATUS);
        }
        self.builder.binary(operator, left_value, right_value)
    }

    fn pointer_arithmetic(
        &mut self,
        operator: BinaryOperator,
        left: &Expression,
        right: &Expression,
    ) -> Value {
        // The difference of two pointers counts elements, not bytes.
        if left.ty.is_pointer() && right.ty.is_pointer() {
            let [first, second] =
                [left, right].map(|pointer| self.unary(UnaryOperator::Address, pointer));
            let bytes = self.builder.binary(operator, first, second);
            let stride = self.builder.i64(left.ty.stride().into());
            let elements = self.builder.binary(BinaryOperator::Divide, bytes, stride);
            return self.builder.unary(UnaryOperator::Narrow, elements);
        }
        // The pointer may be on either side, and the left operand is always evaluated first.
        let (pointer, count, stride) = if left.ty.is_pointer() {
            (self.value(left), self.widened(right), left.ty.stride())
        } else {
            let count = self.widened(left);
            (self.value(right), count, right.ty.stride())
        };
        let byte_offset = self.scaled(
            count,
            if operator == BinaryOperator::Subtract { -i64::from(stride) } else { stride.into() },
        );
        self.builder.binary(BinaryOperator::Offset, pointer, byte_offset)
    }

    fn objects(&mut self, written: &Expression, pointer: types::Type) -> Value {
        let count = self.value(written);
        let is_not_negative = self.builder.compare_with_zero(Comparison::GreaterOrEqual, count);
        self.check(is_not_negative, traps::negative_count(), written.span, Some(count));
        let count = self.builder.unary(UnaryOperator::Widen, count);
        let size = self.scaled(
            count,
            if pointer == types::Type::Generic { UNTYPED_ELEMENT_SIZE } else { pointer.stride() }
                .into(),
        );
        self.builder.builtin_value(Builtin::FrameReserve, &[size])
    }
}

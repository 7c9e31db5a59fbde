//! Lowers an expression to IR instructions.

use rustc_hash::FxHashMap;

use super::arithmetic::{absolute, as_bool, as_integer, compare, convert, multiply_high, power};
use crate::lang::calc::typed::{Expression, Kind, Node, slice_mask};
use crate::lang::syntax::descend;
use crate::mir::{BinaryOperator, Builder, Edge, Terminator, Type, UnaryOperator, Value};
use crate::source::Span;

/// The lowering of expressions, shared by programs and [formulas](super::super::CheckedFormula).
/// These differ in where they store variables and in how they handle a zero divisor, so each
/// implements the methods that have no body.
pub(super) trait LowerExpression {
    fn builder(&mut self) -> &mut Builder;

    /// Returns the value of each [`Kind::Local`], by its index.
    fn locals(&mut self) -> &mut FxHashMap<u32, Value>;

    /// Makes `span` the origin (the source location) of the instructions that follow.
    fn set_origin(&mut self, span: Span);

    /// Returns the current value of a variable. `is_conditional` means that this code may be
    /// skipped at run time, so later code must not reuse a value that is loaded here.
    fn read(&mut self, variable: &Node, is_conditional: bool) -> Value;

    /// Emits a check that lets execution continue only if `is_nonzero` is true.
    fn check_divisor(&mut self, is_nonzero: Value);

    /// Lowers the whole expression of a statement, and returns its value as an integer.
    fn value(&mut self, expression: Expression) -> Value {
        let value = self.lower(expression, false);
        as_integer(self.builder(), value, expression.ty)
    }

    /// Lowers one node. The generated code performs every operation, so only the values of literals
    /// are taken from the tree. The result of a comparison stays a bool until an integer is needed.
    fn lower(&mut self, node: Expression, is_conditional: bool) -> Value {
        match node.kind {
            Kind::Variable => self.read(&node, is_conditional),
            Kind::Local => self.locals()[&node.index],
            Kind::Literal | Kind::Unassigned => {
                self.builder().integer(node.ty.ir_type(), node.known())
            }
            _ => descend(|| self.operation(node, is_conditional)),
        }
    }

    fn operation(&mut self, node: Expression, is_conditional: bool) -> Value {
        let ty = node.operand(0).ty;
        match node.kind {
            Kind::Parentheses => self.lower(node.operand(0), is_conditional),
            Kind::Let => {
                let [value] = self.integers([node.operand(0)], node.span, is_conditional);
                self.locals().insert(node.operand(0).index, value);
                self.lower(node.operand(1), is_conditional)
            }
            Kind::Power => {
                let operands = self.integers(node.operands(), node.span, is_conditional);
                power(self.builder(), operands, ty, &node.operand(1))
            }
            Kind::MultiplyHigh => {
                let operands = self.integers(node.operands(), node.span, is_conditional);
                multiply_high(self.builder(), operands, ty)
            }
            Kind::SignExtend => {
                let [operand, width] = self.integers(node.operands(), node.span, is_conditional);
                let builder = self.builder();
                // A shift count is taken modulo the width, so this shifts the other bits out.
                let width = convert(builder, width, node.operand(1).ty, ty);
                let count = builder.unary(UnaryOperator::Negate, width);
                let at_top = builder.binary(BinaryOperator::ShiftLeft, operand, count);
                builder.binary(BinaryOperator::ShiftRight, at_top, count)
            }
            Kind::Convert => {
                let [operand] = self.integers(node.operands(), node.span, is_conditional);
                convert(self.builder(), operand, ty, node.ty)
            }
            Kind::Unary(operator) => {
                let [operand] = self.integers(node.operands(), node.span, is_conditional);
                self.builder().unary(operator, operand)
            }
            Kind::Binary(operator) => {
                let [left, right] = self.integers(node.operands(), node.span, is_conditional);
                let right = convert(self.builder(), right, node.operand(1).ty, ty);
                self.builder().binary(operator, left, right)
            }
            Kind::CheckNonzero => {
                let [divisor] = self.integers(node.operands(), node.span, is_conditional);
                let is_nonzero = as_bool(self.builder(), divisor);
                self.check_divisor(is_nonzero);
                divisor
            }
            Kind::Absolute => {
                let [operand] = self.integers(node.operands(), node.span, is_conditional);
                absolute(self.builder(), operand, ty)
            }
            Kind::Choose(relation) => {
                let [left, right] = self.integers(node.operands(), node.span, is_conditional);
                let holds = compare(self.builder(), relation, [left, right], ty);
                self.builder().select(holds, left, right)
            }
            Kind::Slice => {
                let [operand, high, low] = node.operands();
                let [operand, shift] = self.integers([operand, low], node.span, is_conditional);
                let builder = self.builder();
                let shifted = builder.binary(BinaryOperator::ShiftRightUnsigned, operand, shift);
                let mask = builder.integer(ty.ir_type(), slice_mask(ty, &high, &low));
                builder.binary(BinaryOperator::And, shifted, mask)
            }
            Kind::Compare(relation) => {
                let operands = self.integers(node.operands(), node.span, is_conditional);
                compare(self.builder(), relation, operands, ty)
            }
            Kind::LogicalNot => {
                let truth = self.truth(node.operand(0), node.span, is_conditional);
                self.builder().unary(UnaryOperator::Not, truth)
            }
            Kind::LogicalAnd | Kind::LogicalOr => self.short_circuit(node, is_conditional),
            Kind::Conditional => self.conditional(node, is_conditional),
            other => unreachable!("a valid statement has no {other:?} here"),
        }
    }

    /// Lowers the operands to integers, and then makes `span`, the operation's span, the origin.
    fn integers<const N: usize>(
        &mut self,
        operands: [Expression; N],
        span: Span,
        is_conditional: bool,
    ) -> [Value; N] {
        let mut values = operands.map(|operand| self.lower(operand, is_conditional));
        self.set_origin(span);
        for (value, operand) in values.iter_mut().zip(operands).rev() {
            *value = as_integer(self.builder(), *value, operand.ty);
        }
        values
    }

    /// Lowers one operand to a bool, and then makes `span`, the operation's span, the origin.
    fn truth(&mut self, operand: Expression, span: Span, is_conditional: bool) -> Value {
        let value = self.lower(operand, is_conditional);
        self.set_origin(span);
        as_bool(self.builder(), value)
    }

    /// Lowers `&&` or `||`. If the right operand is skipped, the left operand is the result.
    fn short_circuit(&mut self, node: Expression, is_conditional: bool) -> Value {
        let left = self.truth(node.operand(0), node.span, is_conditional);
        let builder = self.builder();
        let [next, join] = builder.new_blocks();
        let skip = Edge { target: join, arguments: vec![left] };
        let is_or = node.kind == Kind::LogicalOr;
        let edges = if is_or { [skip, next.into()] } else { [next.into(), skip] };
        builder.terminate(Terminator::Branch(left, edges));
        let result = builder.new_parameter(join, Type::Bool);
        builder.switch_to(next);
        let right = self.truth(node.operand(1), node.span, true);
        self.builder().jump(join, &[right]);
        self.builder().switch_to(join);
        result
    }

    fn conditional(&mut self, node: Expression, is_conditional: bool) -> Value {
        let condition = self.truth(node.operand(0), node.span, is_conditional);
        let [if_true, join, if_false] = self.builder().new_blocks();
        self.builder().branch(condition, if_true, if_false);
        let result = self.builder().new_parameter(join, node.ty.ir_type());
        for (block, arm) in [(if_true, node.operand(1)), (if_false, node.operand(2))] {
            self.builder().switch_to(block);
            let value = self.integers([arm], node.span, true);
            self.builder().jump(join, &value);
        }
        self.builder().switch_to(join);
        result
    }
}

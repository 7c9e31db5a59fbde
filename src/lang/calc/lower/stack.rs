//! The steps that only compute, as instructions.

use crate::lang::calc::typed::{Computation, Program};
use crate::mir::{Builder, Constant, Type, UnaryOperator, Value};

/// The operands that wait for their operators.
pub(super) struct Stack<'a> {
    program: &'a Program,
    values: Vec<Value>,
}

impl<'a> Stack<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self { program, values: Vec::new() }
    }

    pub fn push(&mut self, value: Value) {
        self.values.push(value);
    }

    pub fn pop(&mut self) -> Value {
        self.values.pop().expect("the checker has counted the operands")
    }

    pub fn compute(&mut self, builder: &mut Builder, computation: Computation) {
        let result = match computation {
            Computation::Literal(value) => self.constant(builder, value.into()),
            Computation::WideLiteral(index) => {
                self.constant(builder, self.program.steps.wide_literals[index as usize])
            }
            Computation::Unary(operator) => builder.unary(operator, self.pop()),
            Computation::Binary(operator) => {
                let right = self.pop();
                builder.binary(operator, self.pop(), right)
            }
        };
        self.push(result);
    }

    fn constant(&self, builder: &mut Builder, value: i64) -> Value {
        builder.constant(Constant::integer(self.program.dialect.integer.in_ir(), value))
    }
}

/// A value as an `i64`.
pub(super) fn widened(value: Value, widen: UnaryOperator, builder: &mut Builder) -> Value {
    if builder.function().type_of(value) == Type::I64 { value } else { builder.unary(widen, value) }
}

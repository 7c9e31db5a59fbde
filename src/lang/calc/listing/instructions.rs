//! Selects the LLVM instructions for typed trees. Each operation gets the sequence that the course
//! publishes for it, unless that published form would be wrong or undefined for the actual
//! operands.

use crate::lang::calc::packed::Packed;
use crate::lang::calc::typed::{Action, Expression, Kind, Statement, Variable};
use crate::lang::syntax::descend;
use crate::mir::BinaryOperator;
use crate::source::Span;

/// The code of one batch of statements, whose registers are numbered from 0.
pub(super) struct BatchCode {
    /// The instructions, each paired with the source span that it was generated from.
    pub instructions: Vec<(Instruction, Span)>,
    pub register_count: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Instruction {
    Alloca(Variable),
    Store(Operand, Variable),
    /// A call of `printf`. Its result is unnamed, but still uses up a register number in LLVM.
    Print(Operand),
    Load(Variable),
    Not(Operand),
    Binary(&'static str, Operand, Operand),
}

#[derive(Clone, Copy)]
pub(super) enum Operand {
    Constant(i64),
    Register(usize),
}

impl BatchCode {
    pub fn of(batch: &Packed) -> Self {
        let instructions = Vec::with_capacity(3 * batch.size() / 2);
        let mut code = Self { instructions, register_count: 0 };
        batch.for_each(|statement| code.statement(statement));
        code
    }

    fn statement(&mut self, statement: &Statement) {
        let Action::Assign { variable, name, is_first } = statement.action else {
            let value = self.expression(statement.expression);
            self.define(Instruction::Print(value), statement.span());
            return;
        };
        if is_first {
            self.instructions.push((Instruction::Alloca(variable), name));
        }
        let value = self.expression(statement.expression);
        self.instructions.push((Instruction::Store(value, variable), statement.span()));
    }

    fn expression(&mut self, node: Expression) -> Operand {
        match node.kind {
            Kind::Literal | Kind::Unassigned => Operand::Constant(node.known()),
            Kind::Variable => self.define(Instruction::Load(node.variable()), node.span),
            Kind::Parentheses => descend(|| self.expression(node.operand(0))),
            Kind::Unary(_) => {
                let operand = descend(|| self.expression(node.operand(0)));
                self.define(Instruction::Not(operand), node.span)
            }
            Kind::Binary(operator) => descend(|| self.binary(operator, node)),
            other => unreachable!("a valid program of the course has no {other:?}"),
        }
    }

    fn binary(&mut self, operator: BinaryOperator, node: Expression) -> Operand {
        use BinaryOperator::*;
        let [left, right] = node.operands();
        let [left_value, right_value] = [left.known(), right.known()];
        let [left, right] = [self.expression(left), self.expression(right)];
        let width = i64::from(node.ty.width());
        let mut emit =
            |name, left, right| self.define(Instruction::Binary(name, left, right), node.span);
        // In LLVM, dividing the smallest value by -1 is undefined.
        let overflows = right_value == -1 && left_value == i64::MIN >> (64 - width);
        match operator {
            Add => emit("add", left, right),
            Subtract => emit("sub", left, right),
            Multiply => emit("mul", left, right),
            Divide if overflows => emit("mul", left, right),
            Divide => emit("sdiv", left, right),
            Remainder if overflows => emit("srem", left, Operand::Constant(1)),
            Remainder => emit("srem", left, right),
            And => emit("and", left, right),
            Or => emit("or", left, right),
            Xor => emit("xor", left, right),
            ShiftLeft | ShiftRight => {
                // In LLVM, a shift by the width or more produces a poison value.
                let is_in_range = (0..width).contains(&right_value);
                let mask = Operand::Constant(width - 1);
                let count = if is_in_range { right } else { emit("and", right, mask) };
                emit(if operator == ShiftLeft { "shl" } else { "ashr" }, left, count)
            }
            RotateLeft | RotateRight => {
                // The published form has two bugs. For a count of 0, it shifts by the whole width.
                // Its `ashr` also fills the upper bits with the sign bit, so for a negative operand
                // it is correct only if the result has ones there.
                let count = right_value.rem_euclid(width);
                let is_left = operator == RotateLeft;
                let lower_bits = if is_left { count } else { width - count };
                let uses_published_form =
                    count != 0 && (left_value >= 0 || node.known() >> lower_bits == -1);
                let right_shift = if uses_published_form { "ashr" } else { "lshr" };
                let shifts = if is_left { ["shl", right_shift] } else { [right_shift, "shl"] };
                let width = Operand::Constant(width);
                let count = emit("urem", right, width);
                let first = emit(shifts[0], left, count);
                let rest = emit("sub", width, count);
                let rest = if uses_published_form { rest } else { emit("urem", rest, width) };
                let second = emit(shifts[1], left, rest);
                emit("or", first, second)
            }
            _ => unreachable!("the course's dialects have no {operator:?}"),
        }
    }

    /// Appends an instruction that defines the next register, and returns that register.
    fn define(&mut self, instruction: Instruction, origin: Span) -> Operand {
        self.instructions.push((instruction, origin));
        self.register_count += 1;
        Operand::Register(self.register_count - 1)
    }
}

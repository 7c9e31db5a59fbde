//! Generates code for statements and conditions. The operand stack is empty between statements.

use super::{Generator, width};
use crate::lang::syntax::descend;
use crate::lang::udf::postfix::instruction::Instruction::{
    CompareDoubles, Double, Jump, JumpIfNotZero, JumpIfZero, Leave, Return, SetResult,
};
use crate::lang::udf::postfix::instruction::Label;
use crate::lang::udf::typed::{Expression, ExpressionKind, Statement, StatementKind};
use crate::lang::udf::types::Type;

/// The targets of `continue` and `break` in a loop.
pub(super) struct Loop {
    next_iteration: Label,
    end: Label,
}

impl Generator<'_> {
    pub(super) fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            let frame_size = self.code.frame_size;
            self.set_location(statement.span);
            descend(|| self.statement(statement));
            self.code.frame_size = frame_size;
            debug_assert_eq!(self.code.depth, 0);
        }
    }

    fn statement(&mut self, statement: &Statement) {
        match statement.kind {
            StatementKind::Evaluate(expression) => self.effects(&expression),
            StatementKind::Write(item) => self.write(&item),
            StatementKind::Break => {
                self.code.extend(self.loops.last().map(|inner| Jump(inner.end.clone())))
            }
            StatementKind::Continue => {
                self.code.extend(self.loops.last().map(|inner| Jump(inner.next_iteration.clone())))
            }
            StatementKind::Return(value) => self.return_with(value.as_ref()),
            StatementKind::If { arms, otherwise } => self.conditional(arms, otherwise),
            StatementKind::For { conditions, steps, body } => {
                self.for_loop(conditions, steps, body)
            }
        }
    }

    fn write(&mut self, item: &Expression) {
        if let ExpressionKind::String(b"\n") = item.kind {
            return self.code.call_library("println", 0, None);
        }
        self.value(item);
        let printer = match item.ty {
            Type::Int => "printi",
            Type::Real => "printd",
            Type::Tensor(_) => "tensor_print",
            _ => "prints",
        };
        self.code.call_library(printer, 0, None);
    }

    pub(super) fn return_with(&mut self, value: Option<&Expression>) {
        if let Some(value) = value {
            self.value(value);
            self.code.add(SetResult(width(value.ty)));
        }
        self.code.extend([Leave, Return]);
    }

    fn conditional(&mut self, arms: &[(Expression, &[Statement])], otherwise: &[Statement]) {
        let end = self.code.new_label();
        for (index, (condition, body)) in arms.iter().enumerate() {
            let is_last = index + 1 == arms.len() && otherwise.is_empty();
            let next = if is_last { end.clone() } else { self.code.new_label() };
            self.set_location(condition.span);
            self.jump_if(condition, false, &next);
            self.statements(body);
            if !is_last {
                self.code.add(Jump(end.clone()));
                self.code.place_label(&next);
            }
        }
        self.statements(otherwise);
        self.code.place_label(&end);
    }

    fn for_loop(&mut self, conditions: &[Expression], steps: &[Expression], body: &[Statement]) {
        let [test, next_iteration, end] = [(); 3].map(|()| self.code.new_label());
        self.code.place_label(&test);
        if let Some((last, earlier)) = conditions.split_last() {
            self.clause(earlier);
            self.set_location(last.span);
            self.jump_if(last, false, &end);
        }
        self.loops.push(Loop { next_iteration: next_iteration.clone(), end: end.clone() });
        self.statements(body);
        self.loops.pop();
        self.code.place_label(&next_iteration);
        self.clause(steps);
        self.code.add(Jump(test));
        self.code.place_label(&end);
    }

    fn clause(&mut self, expressions: &[Expression]) {
        for expression in expressions {
            self.set_location(expression.span);
            self.effects(expression);
        }
    }

    /// Jumps to `target` if the condition evaluates to `wanted`, and otherwise falls through. `&&`
    /// and `||` short-circuit through these jumps, since the machine's `AND` and `OR` are bitwise.
    pub(super) fn jump_if(&mut self, condition: &Expression, wanted: bool, target: &Label) {
        descend(|| match (condition.kind, wanted) {
            (ExpressionKind::Not(operand), _) => self.jump_if(operand, !wanted, target),
            // Either operand alone is enough to take the jump.
            (ExpressionKind::And(left, right), false) | (ExpressionKind::Or(left, right), true) => {
                self.jump_if(left, wanted, target);
                self.jump_if(right, wanted, target);
            }
            // Both operands are needed to take the jump, so the left one may skip the right one.
            (ExpressionKind::And(left, right) | ExpressionKind::Or(left, right), _) => {
                let decided = self.code.new_label();
                self.jump_if(left, !wanted, &decided);
                self.jump_if(right, wanted, target);
                self.code.place_label(&decided);
            }
            _ => {
                self.value(condition);
                if condition.ty == Type::Real {
                    self.code.extend([Double(0.0), CompareDoubles]);
                }
                let jump = if wanted { JumpIfNotZero } else { JumpIfZero };
                self.code.add(jump(target.clone()));
            }
        });
    }
}

//! Lowers statements and conditions to MIR.

use super::Lowering;
use crate::lang::lowering::{Condition, Logic, Lower, LowerControlFlow};
use crate::lang::udf::typed::{Expression, ExpressionKind, Statement, StatementKind};
use crate::lang::udf::types;
use crate::mir::{Builtin, Comparison, Constant, Terminator, Value};
use crate::source::Span;

impl Condition for Expression<'_> {
    fn span(&self) -> Span {
        self.span
    }

    fn logic(&self) -> Option<Logic<'_, Self>> {
        match self.kind {
            ExpressionKind::Not(operand) => Some(Logic::Not(operand)),
            ExpressionKind::And(left, right) => Some(Logic::And(left, right)),
            ExpressionKind::Or(left, right) => Some(Logic::Or(left, right)),
            _ => None,
        }
    }
}

impl<'t> LowerControlFlow<Expression<'t>> for Lowering<'_> {
    type Statement = Statement<'t>;

    fn truth(&mut self, condition: &Expression) -> Value {
        let value = self.value(condition);
        self.builder.compare_with_zero(Comparison::NotEqual, value)
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.at(statement.span, |lowering| lowering.statement(statement));
        }
    }
}

impl Lowering<'_> {
    fn statement(&mut self, statement: &Statement) {
        match statement.kind {
            StatementKind::Evaluate(expression) => self.effects(&[expression]),
            StatementKind::Write(item) => self.write(&item),
            StatementKind::Break | StatementKind::Continue => {
                if let Some(&(next_iteration, end)) = self.loops.last() {
                    self.builder.leave(Terminator::Jump(
                        if matches!(statement.kind, StatementKind::Break) {
                            end
                        } else {
                            next_iteration
                        }
                        .into(),
                    ));
                }
            }
            StatementKind::Return(value) => self.return_with(value.as_ref()),
            StatementKind::If { arms, otherwise } => self.conditional(arms, otherwise),
            StatementKind::For { conditions, steps, body } => {
                let [test, loop_body, next_iteration, end] = self.builder.new_blocks();
                self.builder.fall_into(test);
                // Without a condition, the body starts directly in the `test` block.
                if let Some((last, earlier)) = conditions.split_last() {
                    self.effects(earlier);
                    self.branch(last, loop_body, end);
                    self.builder.switch_to(loop_body);
                }
                self.loops.push((next_iteration, end));
                self.statements(body);
                self.loops.pop();
                self.builder.fall_into(next_iteration);
                self.effects(steps);
                self.builder.jump(test, &[]);
                self.builder.switch_to(end);
            }
        }
    }

    fn effects(&mut self, expressions: &[Expression]) {
        for expression in expressions {
            self.value(expression);
        }
    }

    pub(super) fn return_with(&mut self, value: Option<&Expression>) {
        let values = value.map(|value| self.value(value)).into_iter().collect();
        if let Some(mark) = self.frame_mark {
            self.builder.call_builtin(Builtin::FrameRelease, &[mark]);
        }
        self.builder.leave(Terminator::Return(values));
    }

    /// Prints one value. String literals and ints use built-ins whose calls the optimiser can
    /// merge.
    fn write(&mut self, item: &Expression) {
        let (builtin, value) = match (item.kind, item.ty) {
            (ExpressionKind::String(bytes), _) => {
                (Builtin::PrintText, self.builder.constant(Constant::text(bytes)))
            }
            (_, types::Type::Int) => (Builtin::PrintInteger, self.widened(item)),
            (_, types::Type::Real) => (Builtin::PrintReal, self.value(item)),
            (_, types::Type::Tensor(shape)) => {
                let arguments = [
                    self.value(item),
                    self.dimensions(shape),
                    self.builder.i64(shape.len() as i64),
                ];
                self.builder.call_builtin(Builtin::PrintTensor, &arguments);
                return;
            }
            _ => (Builtin::PrintString, self.value(item)),
        };
        self.builder.call_builtin(builtin, &[value]);
    }
}

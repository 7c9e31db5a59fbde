//! Shared code for lowering typed trees to the IR: source origins, run-time checks and control
//! flow.

use super::syntax::descend;
use super::syntax::operators::{Arithmetic, Relation};
use crate::diagnostics::Code;
use crate::mir::{
    BinaryOperator, Block, Builder, Comparison, Constant, Origin, Trap, Traps, Value,
};
use crate::source::Span;

/// A logical operator, which is lowered to branches.
pub(super) enum Logic<'a, Expression> {
    Not(&'a Expression),
    And(&'a Expression, &'a Expression),
    Or(&'a Expression, &'a Expression),
}

/// The view of a typed expression that is needed to lower it as a condition.
pub(super) trait Condition: Sized {
    fn logic(&self) -> Option<Logic<'_, Self>>;
    fn span(&self) -> Span;
}

pub(super) fn division_by_zero(status: u8) -> Trap {
    Trap {
        code: Code::DividedByZero,
        message: "division by zero".into(),
        shows_detail: false,
        label: Some("this was zero when the program ran"),
        help: "check that the divisor is not zero before dividing",
        status,
    }
}

/// The state that a front end keeps while it lowers one function.
pub(super) trait Lower {
    fn builder(&mut self) -> &mut Builder;

    fn traps(&mut self) -> &mut Traps;

    /// Creates an origin (the source location of instructions) for a span in the current file.
    fn new_origin(&mut self, span: Span) -> Origin;

    /// Runs `lower` with `span` as the origin of the instructions it emits, unless it sets another.
    fn at<R>(&mut self, span: Span, lower: impl FnOnce(&mut Self) -> R) -> R {
        let origin = self.new_origin(span);
        self.with_origin(origin, lower)
    }

    /// Emits a check that traps unless `condition` is true. The error points at `culprit`.
    fn check(&mut self, condition: Value, trap: Trap, culprit: Span, detail: Option<Value>) {
        let trap = self.traps().add(trap);
        self.at(culprit, |lowering| lowering.builder().check(condition, trap, detail));
    }

    /// Emits a check that traps with exit status `status` if `divisor`, written at `span`, is zero.
    fn check_divisor(&mut self, divisor: Value, span: Span, status: u8) {
        let is_not_zero = self.builder().compare_with_zero(Comparison::NotEqual, divisor);
        self.check(is_not_zero, division_by_zero(status), span, None);
    }

    fn with_origin<R>(&mut self, origin: Origin, lower: impl FnOnce(&mut Self) -> R) -> R {
        let outer = std::mem::replace(&mut self.builder().origin, origin);
        let result = descend(|| lower(self));
        self.builder().origin = outer;
        result
    }
}

/// Lowering of `if` and of logical operators. A language supplies only the lowering of simple
/// conditions and of statements.
pub(super) trait LowerControlFlow<Expression: Condition>: Lower {
    type Statement;

    /// Lowers a condition whose outermost operator is not a logical one, and returns a bool.
    fn truth(&mut self, condition: &Expression) -> Value;

    fn statements(&mut self, statements: &[Self::Statement]);

    /// Lowers an `if` statement with any number of `else if` arms.
    fn conditional(
        &mut self,
        arms: &[(Expression, &[Self::Statement])],
        otherwise: &[Self::Statement],
    ) {
        let end = self.builder().new_block();
        for (condition, body) in arms {
            let [taken, next] = self.builder().new_blocks();
            self.branch(condition, taken, next);
            self.builder().switch_to(taken);
            self.statements(body);
            self.builder().jump(end, &[]);
            self.builder().switch_to(next);
        }
        self.statements(otherwise);
        self.builder().fall_into(end);
    }

    /// Lowers a condition to branches, so that `&&` and `||` short-circuit.
    fn branch(&mut self, condition: &Expression, if_true: Block, if_false: Block) {
        descend(|| match condition.logic() {
            Some(Logic::Not(operand)) => self.branch(operand, if_false, if_true),
            Some(Logic::And(left, right)) => {
                let undecided = self.builder().new_block();
                self.branch(left, undecided, if_false);
                self.builder().switch_to(undecided);
                self.branch(right, if_true, if_false);
            }
            Some(Logic::Or(left, right)) => {
                let undecided = self.builder().new_block();
                self.branch(left, if_true, undecided);
                self.builder().switch_to(undecided);
                self.branch(right, if_true, if_false);
            }
            None => self.at(condition.span(), |lowering| {
                let truth = lowering.truth(condition);
                lowering.builder().branch(truth, if_true, if_false);
            }),
        });
    }

    /// Lowers a condition to a value: `yes` if the condition is true, and otherwise `no`.
    fn either(&mut self, condition: &Expression, yes: Constant, no: Constant) -> Value {
        let [if_true, if_false] = self.builder().new_blocks();
        self.branch(condition, if_true, if_false);
        self.builder().join([(if_true, yes), (if_false, no)])
    }
}

impl From<Arithmetic> for BinaryOperator {
    fn from(operator: Arithmetic) -> Self {
        match operator {
            Arithmetic::Add => Self::Add,
            Arithmetic::Subtract => Self::Subtract,
            Arithmetic::Multiply => Self::Multiply,
            Arithmetic::Divide => Self::Divide,
            Arithmetic::Remainder => Self::Remainder,
        }
    }
}

impl From<Relation> for Comparison {
    fn from(relation: Relation) -> Self {
        match relation {
            Relation::Equal => Self::Equal,
            Relation::NotEqual => Self::NotEqual,
            Relation::Less => Self::Less,
            Relation::LessOrEqual => Self::LessOrEqual,
            Relation::Greater => Self::Greater,
            Relation::GreaterOrEqual => Self::GreaterOrEqual,
        }
    }
}

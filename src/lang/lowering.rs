//! What the lowerings share.

use super::syntax::descend;
use super::syntax::operators::{Arithmetic, Relation};
use crate::diagnostics::Code;
use crate::mir::{
    BinaryOperator, Block, Builder, Comparison, Constant, Origin, Trap, Traps, Value,
};
use crate::source::Span;

/// An operator that is evaluated by jumping.
pub(super) enum Logic<'a, Expression> {
    Not(&'a Expression),
    And(&'a Expression, &'a Expression),
    Or(&'a Expression, &'a Expression),
}

/// A typed expression, as far as control flow needs to see into it.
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
        help: "test the divisor first",
        status,
    }
}

/// A lowering of one function.
pub(super) trait Lower {
    fn builder(&mut self) -> &mut Builder;

    fn traps(&mut self) -> &mut Traps;

    /// A span in the file being lowered, as an origin.
    fn new_origin(&mut self, span: Span) -> Origin;

    /// Gives this origin to what `lower` adds, except where that names a place of its own.
    fn at<R>(&mut self, span: Span, lower: impl FnOnce(&mut Self) -> R) -> R {
        let origin = self.new_origin(span);
        self.with_origin(origin, lower)
    }

    /// Stops the program unless `condition` holds, and blames the code at `culprit`.
    fn check(&mut self, condition: Value, trap: Trap, culprit: Span, detail: Option<Value>) {
        let trap = self.traps().add(trap);
        self.at(culprit, |lowering| lowering.builder().check(condition, trap, detail));
    }

    /// Stops the program with this exit status if `divisor`, which is written at `span`, is zero.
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

/// A language says how it lowers a plain condition and a statement, and gets the rest.
pub(super) trait LowerControlFlow<Expression: Condition>: Lower {
    type Statement;

    /// A condition without a logical operator on top, as a bool.
    fn truth(&mut self, condition: &Expression) -> Value;

    fn statements(&mut self, statements: &[Self::Statement]);

    /// `if`, with any number of further arms.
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

    /// Evaluates a condition by jumping, which is what makes `&&` and `||` short-circuit.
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

    /// A condition whose value is wanted: `yes` if it holds, and otherwise `no`.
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

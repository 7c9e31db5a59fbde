//! The checked program: names are resolved, and every value is known. Like the syntax tree, it is
//! in postfix order.

use std::ops::Range;

use super::Dialect;
use crate::mir::{BinaryOperator, Optimisation};

/// An index into [`Program::variable_names`].
pub(crate) type Variable = u32;

#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub kind: StepKind,
    pub value: i64,
}

#[derive(Clone, Copy)]
pub(crate) enum StepKind {
    Literal,
    Read(Variable),
    Not,
    Binary(BinaryOperator),
}

impl StepKind {
    pub fn operand_count(self) -> usize {
        match self {
            StepKind::Literal | StepKind::Read(_) => 0,
            StepKind::Not => 1,
            StepKind::Binary(_) => 2,
        }
    }
}

pub(crate) struct Statement {
    pub line: u32,
    pub action: Action,
    pub steps: Range<u32>,
}

#[derive(Clone, Copy)]
pub(crate) enum Action {
    Assign(Variable),
    Print(i64),
    /// The line is faulty.
    Fail,
}

pub(crate) struct Program {
    pub dialect: Dialect,
    /// An optimised program keeps only the lines that print or fail, and no steps.
    pub optimisation: Optimisation,
    pub statements: Vec<Statement>,
    pub steps: Vec<Step>,
    pub variable_names: Vec<Box<str>>,
}

impl Program {
    pub fn steps_of(&self, statement: &Statement) -> &[Step] {
        &self.steps[statement.steps.start as usize..statement.steps.end as usize]
    }

    pub fn faulty_lines(&self) -> impl Iterator<Item = u32> {
        self.statements
            .iter()
            .filter(|statement| matches!(statement.action, Action::Fail))
            .map(|statement| statement.line)
    }
}

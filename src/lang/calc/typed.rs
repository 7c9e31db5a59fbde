//! The checked program, as the steps of a stack machine. Like the syntax tree, it is in postfix
//! order.

use super::Dialect;
use crate::lang::syntax::operators::Relation;
use crate::mir::{BinaryOperator, UnaryOperator};
use crate::runtime::style::{Base, Style};
use crate::source::Span;

/// An index into [`Program::variable_names`].
pub(crate) type Variable = u32;

#[derive(Clone, Copy)]
pub(crate) enum Step {
    /// A statement starts. The stack is empty.
    Statement {
        line: u32,
    },
    Read(Variable),
    Compute(Computation),
    /// The top of the stack may be zero. It is written at this one of [`Steps::divisors`].
    CheckDivisor(u32),
    /// These three end a statement.
    Assign(Variable),
    Print,
    Fail,
}

/// A step that only works on the stack.
#[derive(Clone, Copy)]
pub(crate) enum Computation {
    Literal(i32),
    /// An index into [`Steps::wide_literals`].
    WideLiteral(u32),
    Unary(UnaryOperator),
    Binary(BinaryOperator),
    /// It follows the type's signedness, and gives 0 or 1.
    Compare(Relation),
    IsZero,
    Absolute,
    /// The left operand if the relation holds, and otherwise the right.
    Choose(Relation),
    /// The steps up to the matching `Join`, or to `Otherwise`, may be skipped.
    Fork(Fork),
    Join,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fork {
    /// `&&`
    And,
    /// `||`
    Or,
    /// `?`
    Then,
    /// `:`
    Otherwise,
}

// A long program's steps are most of its memory, so whatever is larger is kept beside them.
const _: () = assert!(size_of::<Step>() == 8);

#[derive(Default)]
pub(crate) struct Steps {
    pub list: Vec<Step>,
    pub wide_literals: Vec<i64>,
    pub divisors: Vec<Span>,
}

impl Steps {
    pub fn literal(&mut self, value: i64) -> Computation {
        if let Ok(value) = i32::try_from(value) {
            return Computation::Literal(value);
        }
        self.wide_literals.push(value);
        Computation::WideLiteral(self.wide_literals.len() as u32 - 1)
    }
}

/// What a statement prints.
#[derive(Clone, Copy)]
pub(crate) enum Answer {
    Value(i64),
    Fault,
}

/// What AdvCalc++ prints for a faulty line, without the line feed.
pub(crate) fn error_line(number: u32) -> String {
    format!("Error on line {number}!")
}

impl Answer {
    pub const FAULT_TEXT: &str = "Error!\n";

    #[inline]
    pub fn append_line(self, style: Style, text: &mut Vec<u8>) {
        match self {
            Answer::Value(value) => style.append_line(value, text),
            Answer::Fault => text.extend(Self::FAULT_TEXT.bytes()),
        }
    }
}

pub(crate) struct Program {
    pub dialect: Dialect,
    pub base: Base,
    /// A folded program has only answers, and any other only steps.
    pub is_folded: bool,
    pub inputs: Vec<Variable>,
    pub steps: Steps,
    /// Each with its line.
    pub answers: Vec<(u32, Answer)>,
    pub faulty_lines: Vec<u32>,
    pub variable_names: Vec<Box<str>>,
}

impl Program {
    pub fn has_published_llvm(&self) -> bool {
        !self.is_folded && !self.dialect.is_bits
    }

    pub fn input_names(&self) -> impl Iterator<Item = &str> {
        self.inputs.iter().map(|&input| &*self.variable_names[input as usize])
    }
}

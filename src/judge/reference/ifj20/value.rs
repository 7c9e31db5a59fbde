//! The values of the IFJ20 reference interpreter.

use std::rc::Rc;

use crate::lang::ifj20::ast::{Literal, Type};

/// A run-time value. The checker ensures that compared values have the same type, so the derived
/// comparisons are correct.
#[derive(Clone, PartialEq, PartialOrd)]
pub(super) enum Value {
    Int(i64),
    Float(f64),
    String(Rc<[u8]>),
    Bool(bool),
    /// The first result of a built-in that failed, which the course does not specify. The box
    /// contains advcalc's choice.
    Unspecified(Box<Value>),
}

/// The reason why a run ends before `main` returns.
pub(super) enum Halt {
    ZeroDivisor,
    /// A function with results has reached its end without a `return`.
    NoResult,
    /// The interpreter cannot finish the run, usually because it exceeds the step or call limit.
    GaveUp,
}

impl From<Literal<'_>> for Value {
    fn from(literal: Literal) -> Self {
        match literal {
            Literal::Int(number) => Value::Int(number),
            Literal::Float(number) => Value::Float(number),
            Literal::String(bytes) => Value::String(bytes.into()),
            Literal::Bool(truth) => Value::Bool(truth),
        }
    }
}

impl Value {
    pub fn zero(ty: Type) -> Self {
        match ty {
            Type::Int => Value::Int(0),
            Type::Float => Value::Float(0.0),
            Type::String => Value::String(Rc::default()),
            Type::Bool => Value::Bool(false),
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Value::Int(0) | Value::Float(0.0))
    }
}

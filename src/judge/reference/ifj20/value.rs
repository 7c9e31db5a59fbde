//! What the survey's evaluator computes with.

use std::rc::Rc;

use crate::lang::ifj20::ast::{Literal, Type};

/// The checker has made sure that two values which meet have one type, so they compare as such.
#[derive(Clone, PartialEq, PartialOrd)]
pub(super) enum Value {
    Int(i64),
    Float(f64),
    String(Rc<[u8]>),
    Bool(bool),
    /// The first result of a built-in that has failed. The course does not say what it is.
    Unspecified(Box<Value>),
}

/// Why a run ends before `main` does.
pub(super) enum Halt {
    ZeroDivisor,
    NoResult,
    /// The program takes too long.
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
    pub fn zero(of: Type) -> Self {
        match of {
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

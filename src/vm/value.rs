//! What a variable can hold.

use std::rc::Rc;

use crate::diagnostics::quoted;
use crate::runtime::number_format::hex_float;

#[derive(Clone)]
pub(super) enum Value {
    /// A global name for which `DEFVAR` has not run.
    Undefined,
    Uninitialised,
    Nil,
    Bool(bool),
    Int(i64),
    Float(f64),
    /// Changed in place while only one variable holds it.
    Text(Rc<Vec<u8>>),
}

impl Value {
    pub fn text(bytes: impl Into<Vec<u8>>) -> Self {
        Value::Text(Rc::new(bytes.into()))
    }

    /// As `TYPE` gives it.
    pub fn type_name(&self) -> &'static str {
        match self {
            Value::Undefined | Value::Uninitialised => "",
            Value::Nil => "nil",
            Value::Bool(_) => "bool",
            Value::Int(_) => "int",
            Value::Float(_) => "float",
            Value::Text(_) => "string",
        }
    }

    /// For reports and debugging, as in "int 3".
    pub fn describe(&self) -> String {
        match self {
            Value::Undefined => "not defined".into(),
            Value::Uninitialised => "uninitialised".into(),
            Value::Nil => "nil".into(),
            Value::Bool(truth) => format!("bool {truth}"),
            Value::Int(number) => format!("int {number}"),
            Value::Float(number) => {
                format!("float {} ({number:?})", hex_float(*number).escape_ascii())
            }
            Value::Text(bytes) => {
                format!("string {} of length {}", quoted(&bytes[..]), bytes.len())
            }
        }
    }
}

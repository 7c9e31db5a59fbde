//! The values of variables and constants.

use std::rc::Rc;

use crate::diagnostics::quoted;
use crate::runtime::number_format::hex_float;

#[derive(Clone)]
pub(super) enum Value {
    /// The state of a global variable for which `DEFVAR` has not run.
    Undefined,
    Uninitialised,
    Nil,
    Bool(bool),
    Int(i64),
    Float(f64),
    /// A copy-on-write string, which is changed in place while it has only one reference.
    Text(Rc<Vec<u8>>),
}

impl Value {
    pub fn text(bytes: impl Into<Vec<u8>>) -> Self {
        Value::Text(Rc::new(bytes.into()))
    }

    /// Returns the name of the type, as the `TYPE` instruction produces it.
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

    /// Describes the value for diagnostics and debugging output, as in "int 3".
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

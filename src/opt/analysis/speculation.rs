//! Which instructions may run earlier than the program says, or when it would not have run them.

use crate::mir::{Function, Operation, Type};

/// Memory is protected in pages of at least this many bytes.
pub(crate) const MIN_PAGE_SIZE: i64 = 4096;

/// Whether it is cheap, and safe to run where the program would not have.
pub(crate) fn is_cheap_to_speculate(function: &Function, operation: &Operation) -> bool {
    match *operation {
        Operation::Binary(operator, _, divisor) if operator.is_division() => {
            function.as_integer(divisor).is_some_and(|divisor| divisor != 0)
        }
        Operation::Compare(_, left, _) => function.type_of(left) != Type::Text,
        Operation::Unary(..)
        | Operation::Binary(..)
        | Operation::Select(..)
        | Operation::AddressOf(_) => true,
        _ => false,
    }
}

/// The same, whatever it costs.
pub(crate) fn cannot_trap(function: &Function, operation: &Operation) -> bool {
    is_cheap_to_speculate(function, operation)
        || matches!(*operation, Operation::Binary(_, left, _) if function.type_of(left) == Type::Float)
}

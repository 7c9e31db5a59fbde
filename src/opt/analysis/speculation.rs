//! Determines which instructions can be speculated: run earlier than the program specifies, or on
//! paths where the program would not run them.

use crate::mir::{Function, Operation, Type};

/// The smallest size of a page in bytes, which is the granularity of memory protection.
pub(crate) const MIN_PAGE_SIZE: i64 = 4096;

/// Returns whether the operation is both safe to speculate and cheap.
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

/// Returns whether the operation is safe to speculate, whatever its cost. Such an operation neither
/// traps nor has side effects. The result is conservatively false for every load and call.
pub(crate) fn cannot_trap(function: &Function, operation: &Operation) -> bool {
    is_cheap_to_speculate(function, operation)
        || matches!(*operation, Operation::Binary(_, left, _) if function.type_of(left) == Type::Float)
}

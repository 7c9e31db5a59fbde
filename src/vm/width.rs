//! How many bits an int has. It is a type, so that 64-bit programs pay nothing for the choice.

use super::value::Value;

pub(super) trait IntWidth {
    const MIN_INT: i64;

    /// The int with the low bits of `number`.
    fn wrapped(number: i64) -> Value;

    /// Toward zero. A NaN, or a number out of range, gives the smallest int.
    fn truncated(number: f64) -> Value {
        let is_in_range = (Self::MIN_INT as f64..-(Self::MIN_INT as f64)).contains(&number);
        Value::Int(if is_in_range { number as i64 } else { Self::MIN_INT })
    }
}

/// As the specification says.
impl IntWidth for i64 {
    const MIN_INT: i64 = i64::MIN;

    fn wrapped(number: i64) -> Value {
        Value::Int(number)
    }
}

/// As the course's interpreter has it.
impl IntWidth for i32 {
    const MIN_INT: i64 = i32::MIN as i64;

    fn wrapped(number: i64) -> Value {
        Value::Int((number as i32).into())
    }
}

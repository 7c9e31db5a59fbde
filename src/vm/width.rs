//! The width of an int. It is a type parameter, so that the choice costs 64-bit programs nothing.

use super::value::Value;

pub(super) trait IntWidth {
    const MIN_INT: i64;

    /// Returns the int that has the low bits of `number`.
    fn wrapped(number: i64) -> Value;

    /// Rounds towards zero. A NaN, or a number that is out of range, becomes the smallest int.
    fn truncated(number: f64) -> Value {
        let is_in_range = (Self::MIN_INT as f64..-(Self::MIN_INT as f64)).contains(&number);
        Value::Int(if is_in_range { number as i64 } else { Self::MIN_INT })
    }
}

/// The width that the specification requires.
impl IntWidth for i64 {
    const MIN_INT: i64 = i64::MIN;

    fn wrapped(number: i64) -> Value {
        Value::Int(number)
    }
}

/// The width that the course's interpreter uses.
impl IntWidth for i32 {
    const MIN_INT: i64 = i32::MIN as i64;

    fn wrapped(number: i64) -> Value {
        Value::Int((number as i32).into())
    }
}

//! The semantics of the operators.

use std::rc::Rc;

use super::error::{RunError, reserve};
use super::instruction::Operator;
use super::value::Value::{self, *};
use super::width::IntWidth;

pub(super) const MAX_STRING_LENGTH: usize = 1 << 30;

/// Returns the error for operands that an operator rejects. An uninitialised operand takes priority
/// over a wrong type.
#[cold]
pub(super) fn operand_error(operands: &[&Value]) -> RunError {
    if operands.iter().any(|operand| matches!(operand, Uninitialised)) {
        RunError::Uninitialised
    } else {
        RunError::WrongType
    }
}

#[inline(always)]
pub(super) fn equal(left: &Value, right: &Value) -> Result<bool, RunError> {
    Ok(match (left, right) {
        (Int(left), Int(right)) => left == right,
        (Bool(left), Bool(right)) => left == right,
        (Float(left), Float(right)) => left == right,
        (Text(left), Text(right)) => left == right,
        (Uninitialised, _) | (_, Uninitialised) => return Err(RunError::Uninitialised),
        (Nil, other) | (other, Nil) => matches!(other, Nil),
        _ => return Err(RunError::WrongType),
    })
}

#[inline(always)]
pub(super) fn binary<W: IntWidth>(
    operator: Operator,
    left: &Value,
    right: &Value,
) -> Result<Value, RunError> {
    let (&Int(left), &Int(right)) = (left, right) else {
        return binary_on_other_types(operator, left, right);
    };
    Ok(match operator {
        Operator::Add => W::wrapped(left.wrapping_add(right)),
        Operator::Subtract => W::wrapped(left.wrapping_sub(right)),
        Operator::Multiply => W::wrapped(left.wrapping_mul(right)),
        Operator::DivideIntegers if right == 0 => return Err(RunError::ZeroDivisor),
        Operator::DivideIntegers => W::wrapped(left.wrapping_div(right)),
        Operator::Less => Bool(left < right),
        Operator::Greater => Bool(left > right),
        Operator::Equal => Bool(left == right),
        _ => return Err(RunError::WrongType),
    })
}

#[inline(always)]
fn binary_on_other_types(
    operator: Operator,
    left: &Value,
    right: &Value,
) -> Result<Value, RunError> {
    let byte_at =
        |text: &[u8], index: i64| text.get(index as usize).copied().ok_or(RunError::BadIndex);
    Ok(match (operator, left, right) {
        (Operator::Equal, ..) => Bool(equal(left, right)?),
        (Operator::Add, Float(left), Float(right)) => Float(left + right),
        (Operator::Subtract, Float(left), Float(right)) => Float(left - right),
        (Operator::Multiply, Float(left), Float(right)) => Float(left * right),
        (Operator::Divide, Float(_), Float(right)) if *right == 0.0 => {
            return Err(RunError::ZeroDivisor);
        }
        (Operator::Divide, Float(left), Float(right)) => Float(left / right),
        (Operator::Less, Float(less), Float(greater))
        | (Operator::Greater, Float(greater), Float(less)) => Bool(less < greater),
        (Operator::Less, Text(less), Text(greater))
        | (Operator::Greater, Text(greater), Text(less)) => Bool(less < greater),
        (Operator::Less, Bool(less), Bool(greater))
        | (Operator::Greater, Bool(greater), Bool(less)) => Bool(less < greater),
        (Operator::And, Bool(left), Bool(right)) => Bool(left & right),
        (Operator::Or, Bool(left), Bool(right)) => Bool(left | right),
        (Operator::ByteAt, Text(text), Int(index)) => Int(byte_at(text, *index)?.into()),
        (Operator::CharacterAt, Text(text), Int(index)) => character(byte_at(text, *index)?),
        _ => return Err(operand_error(&[left, right])),
    })
}

#[inline(always)]
pub(super) fn unary<W: IntWidth>(operator: Operator, operand: &Value) -> Result<Value, RunError> {
    Ok(match (operator, operand) {
        (Operator::Not, Bool(truth)) => Bool(!truth),
        (Operator::IntToFloat, Int(number)) => Float(*number as f64),
        (Operator::FloatToInt, Float(number)) => W::truncated(*number),
        (Operator::RoundToEven, Float(number)) => W::truncated(number.round_ties_even()),
        (Operator::RoundToOdd, Float(number)) => W::truncated(round_ties_odd(*number)),
        (Operator::IntToCharacter, Int(code)) => {
            character(u8::try_from(*code).map_err(|_| RunError::BadCharacter)?)
        }
        (Operator::Length, Text(text)) => Int(text.len() as i64),
        _ => return Err(operand_error(&[operand])),
    })
}

fn round_ties_odd(number: f64) -> f64 {
    let even = number.round_ties_even();
    let is_tie = (number - even).abs() == 0.5;
    if is_tie { even + 2.0 * (number - even) } else { even }
}

/// Returns a string of one byte. These are cached, because programs process strings byte by byte.
fn character(byte: u8) -> Value {
    thread_local! {
        static CHARACTERS: [Value; 256] = std::array::from_fn(|byte| Value::text([byte as u8]));
    }
    CHARACTERS.with(|characters| characters[usize::from(byte)].clone())
}

/// Returns the bytes with capacity for `extra` more, copying them first if the string is shared.
pub(super) fn writable(text: &mut Rc<Vec<u8>>, extra: usize) -> Result<&mut Vec<u8>, RunError> {
    if text.len() + extra > MAX_STRING_LENGTH {
        return Err(RunError::StringTooLong);
    }
    if Rc::get_mut(text).is_none() {
        let mut copy = Vec::new();
        reserve(&mut copy, text.len() + extra)?;
        copy.extend_from_slice(text);
        *text = Rc::new(copy);
    }
    let bytes = Rc::make_mut(text);
    reserve(bytes, extra)?;
    Ok(bytes)
}

//! The single definition of each scalar operation's result. The front ends and the optimiser use it
//! to fold constants, and the tests compare every back end with it.

use std::cmp::Ordering;

use super::{
    BinaryOperator, Builtin, Callee, Comparison, Constant, Operation, Type, UnaryOperator, Value,
};

/// The longest text that folding creates. Without a limit, folding concatenations could take more
/// memory than running the program does.
const MAX_FOLDED_TEXT_LENGTH: usize = 256;

/// Wraps `value` to the width of `integer_type`. Integers are kept sign-extended to 64 bits.
#[inline(always)]
pub(crate) fn wrap(integer_type: Type, value: i64) -> i64 {
    let spare_bits = 64 - integer_type.width();
    value << spare_bits >> spare_bits
}

/// Returns the low bits of `value` that fit in `integer_type`, zero-extended.
#[inline(always)]
pub(crate) fn unsigned(integer_type: Type, value: i64) -> u64 {
    value as u64 & u64::MAX >> (64 - integer_type.width())
}

/// Applies an integer operator, or returns `None` for a zero divisor, `Extract` or `Pack`.
/// Arithmetic wraps, and shift counts are taken modulo the width.
#[inline(always)]
pub(crate) fn integer(
    operator: BinaryOperator,
    integer_type: Type,
    left: i64,
    right: i64,
) -> Option<i64> {
    use BinaryOperator::*;
    // Most operators can work on 64 bits, and wrap afterwards.
    let width = integer_type.width();
    let count = right as u32 & (width - 1);
    let opposite_count = (width - count) & (width - 1);
    let unsigned = |value| unsigned(integer_type, value);
    if right == 0 && operator.is_division() {
        return None;
    }
    let result = match operator {
        Add | Offset => left.wrapping_add(right),
        Subtract => left.wrapping_sub(right),
        Multiply => left.wrapping_mul(right),
        Divide => left.wrapping_div(right),
        Remainder => left.wrapping_rem(right),
        DivideUnsigned => (unsigned(left) / unsigned(right)) as i64,
        RemainderUnsigned => (unsigned(left) % unsigned(right)) as i64,
        And => left & right,
        Or => left | right,
        Xor => left ^ right,
        Minimum => left.min(right),
        Maximum => left.max(right),
        Extract | Pack => return None,
        ShiftLeft => left << count,
        ShiftRight => left >> count,
        ShiftRightUnsigned => (unsigned(left) >> count) as i64,
        RotateLeft => left << count | (unsigned(left) >> opposite_count) as i64,
        RotateRight => left << opposite_count | (unsigned(left) >> count) as i64,
    };
    Some(wrap(integer_type, result))
}

pub(crate) fn binary(
    operator: BinaryOperator,
    left: &Constant,
    right: &Constant,
) -> Option<Constant> {
    if let (Some(left), Some(right)) = (left.as_float(), right.as_float()) {
        return Some(Constant::float(match operator {
            BinaryOperator::Add => left + right,
            BinaryOperator::Subtract => left - right,
            BinaryOperator::Multiply => left * right,
            BinaryOperator::Divide => left / right,
            _ => return None,
        }));
    }
    let result = integer(operator, left.type_of(), left.as_integer()?, right.as_integer()?)?;
    Some(Constant::integer(left.type_of(), result))
}

pub(crate) fn unary(operator: UnaryOperator, operand: &Constant) -> Option<Constant> {
    use UnaryOperator::*;
    Some(match (operator, operand) {
        (Negate, Constant::Float(_)) => Constant::float(-operand.as_float()?),
        (Negate, _) => Constant::integer(operand.type_of(), operand.as_integer()?.wrapping_neg()),
        (Not, Constant::Bool(truth)) => Constant::Bool(!truth),
        (Not, _) => Constant::integer(operand.type_of(), !operand.as_integer()?),
        (CountOnes | LeadingZeros | TrailingZeros | SwapBytes | ReverseBits, _) => {
            let ty = operand.type_of();
            let bits = unsigned(ty, operand.as_integer()?);
            let spare_bits = 64 - ty.width();
            let result = match operator {
                CountOnes => bits.count_ones().into(),
                LeadingZeros => (bits.leading_zeros() - spare_bits).into(),
                TrailingZeros => bits.trailing_zeros().min(ty.width()).into(),
                SwapBytes => bits.swap_bytes() >> spare_bits,
                _ => bits.reverse_bits() >> spare_bits,
            };
            Constant::integer(ty, result as i64)
        }
        (Widen | Narrow | NarrowToI16 | NarrowToI8, _) => {
            Constant::integer(operator.result_type(operand.type_of()), operand.as_integer()?)
        }
        (WidenUnsigned, _) => {
            Constant::I64(unsigned(operand.type_of(), operand.as_integer()?) as i64)
        }
        (FromBool, Constant::Bool(truth)) => Constant::I32((*truth).into()),
        (ToFloat, _) => Constant::float(operand.as_integer()? as f64),
        (ToInteger, _) => {
            let float = operand.as_float()?;
            Constant::I64(if float < -(i64::MIN as f64) { float as i64 } else { i64::MIN })
        }
        (Address, Constant::Null) => Constant::I64(0),
        (FromBool | Address, _) => return None,
        // No constant is a vector.
        (Splat | Ramp | ReverseLanes | WidenLowLanes | WidenHighLanes | AnyLane, _) => return None,
    })
}

pub(crate) fn compare(comparison: Comparison, left: &Constant, right: &Constant) -> Option<bool> {
    // A NaN is unordered with respect to every value.
    let ordering = match (left, right) {
        (Constant::Float(_), _) => left.as_float().partial_cmp(&right.as_float()),
        (Constant::Bool(left), Constant::Bool(right)) => Some(left.cmp(right)),
        (Constant::Text(left), Constant::Text(right)) => Some(left.cmp(right)),
        (Constant::Null, Constant::Null) => Some(Ordering::Equal),
        _ => Some(left.as_integer()?.cmp(&right.as_integer()?)),
    };
    Some(match comparison {
        Comparison::Equal => ordering.is_some_and(Ordering::is_eq),
        Comparison::NotEqual => !ordering.is_some_and(Ordering::is_eq),
        Comparison::Less => ordering.is_some_and(Ordering::is_lt),
        Comparison::LessOrEqual => ordering.is_some_and(Ordering::is_le),
        Comparison::Greater => ordering.is_some_and(Ordering::is_gt),
        Comparison::GreaterOrEqual => ordering.is_some_and(Ordering::is_ge),
        Comparison::Below => (left.as_integer()? as u64) < right.as_integer()? as u64,
    })
}

fn builtin(builtin: Builtin, arguments: &[&Constant]) -> Option<Constant> {
    use Constant::{I64, Text};
    let index = |number: &i64| usize::try_from(*number).ok();
    Some(match (builtin, arguments) {
        (Builtin::TextLength, [Text(text)]) => I64(text.len() as i64),
        (Builtin::TextByte, [Text(text), I64(at)]) => I64((*text.get(index(at)?)?).into()),
        (Builtin::TextFromByte, [I64(byte)]) => Constant::text([u8::try_from(*byte).ok()?]),
        (Builtin::TextSlice, [Text(text), I64(start), I64(length)])
            if index(length)? <= MAX_FOLDED_TEXT_LENGTH =>
        {
            Constant::text(text.get(index(start)?..)?.get(..index(length)?)?)
        }
        (Builtin::TextJoin, [Text(left), Text(right)])
            if left.len() + right.len() <= MAX_FOLDED_TEXT_LENGTH =>
        {
            Constant::text([left.as_slice(), right].concat())
        }
        _ => return None,
    })
}

/// Folds `operation`, if it can be folded and `constant` returns a value for each of its operands.
pub(crate) fn operation<'a>(
    operation: &Operation,
    constant: impl Fn(Value) -> Option<&'a Constant>,
) -> Option<Constant> {
    match *operation {
        Operation::Unary(operator, operand) => unary(operator, constant(operand)?),
        Operation::Binary(operator, left, right) => {
            binary(operator, constant(left)?, constant(right)?)
        }
        Operation::Compare(comparison, left, right) => {
            compare(comparison, constant(left)?, constant(right)?).map(Constant::Bool)
        }
        Operation::Call(Callee::Builtin(called), ref arguments) if called.is_pure() => {
            let arguments: Option<Vec<_>> =
                arguments.iter().map(|&value| constant(value)).collect();
            builtin(called, &arguments?)
        }
        _ => None,
    }
}

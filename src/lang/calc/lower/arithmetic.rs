//! The operations on integers for which the IR has no single instruction.

use crate::lang::calc::IntegerType;
use crate::lang::calc::typed::Node;
use crate::lang::syntax::operators::Relation;
use crate::mir::BinaryOperator::{Add, And, Multiply, ShiftRight, ShiftRightUnsigned};
use crate::mir::{Builder, Comparison, Type, UnaryOperator, Value};

/// Converts an integer from one type to another. The IR converts only to and from 64 bits.
pub(super) fn convert(
    builder: &mut Builder,
    value: Value,
    from: IntegerType,
    to: IntegerType,
) -> Value {
    if from.width() == to.width() {
        return value;
    }
    let widen = if from.is_signed() { UnaryOperator::Widen } else { UnaryOperator::WidenUnsigned };
    let wide = builder.widened(widen, value);
    builder.narrowed(wide, to.ir_type())
}

/// Emits a comparison. The IR's only unsigned ordering is `Below`, so the other three are built
/// from it by swapping the operands or negating the result.
pub(super) fn compare(
    builder: &mut Builder,
    relation: Relation,
    [left, right]: [Value; 2],
    ty: IntegerType,
) -> Value {
    if ty.is_signed() || matches!(relation, Relation::Equal | Relation::NotEqual) {
        return builder.compare(relation.into(), left, right);
    }
    let is_below = match relation {
        Relation::Less | Relation::GreaterOrEqual => {
            builder.compare(Comparison::Below, left, right)
        }
        _ => builder.compare(Comparison::Below, right, left),
    };
    match relation {
        Relation::Less | Relation::Greater => is_below,
        _ => builder.unary(UnaryOperator::Not, is_below),
    }
}

pub(super) fn as_integer(builder: &mut Builder, value: Value, ty: IntegerType) -> Value {
    if builder.function().type_of(value) != Type::Bool {
        return value;
    }
    let [one, zero] = [1, 0].map(|number| builder.integer(ty.ir_type(), number));
    builder.select(value, one, zero)
}

pub(super) fn as_bool(builder: &mut Builder, value: Value) -> Value {
    if builder.function().type_of(value) == Type::Bool {
        return value;
    }
    builder.compare_with_zero(Comparison::NotEqual, value)
}

/// Emits `base ** exponent` by repeated squaring. `known` is the exponent's node.
pub(super) fn power(
    builder: &mut Builder,
    [base, exponent]: [Value; 2],
    ty: IntegerType,
    known: &Node,
) -> Value {
    let one = builder.integer(ty.ir_type(), 1);
    if let Some(exponent @ 0..) = known.number() {
        // Without a loop, the search of `equiv` can be vectorised.
        return (0..i128::BITS - exponent.leading_zeros()).rev().fold(one, |power, bit| {
            let square = builder.binary(Multiply, power, power);
            if exponent >> bit & 1 == 1 { builder.binary(Multiply, square, base) } else { square }
        });
    }
    let [test, iteration, end] = builder.new_blocks();
    builder.jump(test, &[one, base, exponent]);
    let [power, square, bits] =
        [ty, ty, known.ty].map(|ty| builder.new_parameter(test, ty.ir_type()));
    builder.switch_to(test);
    let has_more = as_bool(builder, bits);
    builder.branch(has_more, iteration, end);

    builder.switch_to(iteration);
    let lowest = builder.integer(known.ty.ir_type(), 1);
    let bit = builder.binary(And, bits, lowest);
    let is_set = as_bool(builder, bit);
    let factor = builder.select(is_set, square, one);
    let next =
        [(Multiply, power, factor), (Multiply, square, square), (ShiftRightUnsigned, bits, lowest)]
            .map(|(operator, left, right)| builder.binary(operator, left, right));
    builder.jump(test, &next);

    // A negative exponent gives a fraction, which is truncated to 0, unless the base is 1 or -1.
    builder.switch_to(end);
    let [zero, no_exponent] = [ty, known.ty].map(|ty| builder.zero(ty.ir_type()));
    let is_negative = compare(builder, Relation::Less, [exponent, no_exponent], known.ty);
    let magnitude = absolute(builder, base, ty);
    let is_unit = builder.compare(Comparison::Equal, magnitude, one);
    let fraction = builder.select(is_unit, power, zero);
    builder.select(is_negative, fraction, power)
}

pub(super) fn multiply_high(builder: &mut Builder, operands: [Value; 2], ty: IntegerType) -> Value {
    if ty.width() < 64 {
        let [left, right] = operands.map(|operand| convert(builder, operand, ty, IntegerType::U64));
        let product = builder.binary(Multiply, left, right);
        let width = builder.i64(ty.width().into());
        let high = builder.binary(ShiftRightUnsigned, product, width);
        return builder.narrowed(high, ty.ir_type());
    }
    // The IR has no wider type, so this is long multiplication with two digits of 32 bits.
    let [mask, half] = [u32::MAX.into(), 32].map(|number| builder.i64(number));
    let digits = |builder: &mut Builder, value| {
        [builder.binary(And, value, mask), builder.binary(ty.adapt(ShiftRight), value, half)]
    };
    let multiply_add = |builder: &mut Builder, left, right, carry| {
        let product = builder.binary(Multiply, left, right);
        builder.binary(Add, product, carry)
    };
    let [[left_low, left_high], [right_low, right_high]] =
        operands.map(|operand| digits(builder, operand));
    let lowest = builder.binary(Multiply, left_low, right_low);
    let carry = builder.binary(ShiftRightUnsigned, lowest, half);
    let first = multiply_add(builder, left_high, right_low, carry);
    let [middle, first_carry] = digits(builder, first);
    let second = multiply_add(builder, left_low, right_high, middle);
    let second_carry = builder.binary(ty.adapt(ShiftRight), second, half);
    let carry = builder.binary(Add, first_carry, second_carry);
    multiply_add(builder, left_high, right_high, carry)
}

pub(super) fn absolute(builder: &mut Builder, value: Value, ty: IntegerType) -> Value {
    let zero = builder.zero(ty.ir_type());
    let is_negative = compare(builder, Relation::Less, [value, zero], ty);
    let negated = builder.unary(UnaryOperator::Negate, value);
    builder.select(is_negative, negated, value)
}

//! The vector operators that cannot be translated in the same way as scalar ones.

use cranelift_codegen::ir::{Endianness, InstBuilder, MemFlagsData, Value};
use cranelift_frontend::FunctionBuilder;

use super::symbols::machine_type;
use crate::mir::{BinaryOperator, Lane, Type, VECTOR_SIZE, evaluate};

/// Emits a vector operator, or returns `None` if the scalar instruction also accepts vectors.
/// `known_right` is `right` if it is a constant, as a lane index or an integer divisor must be.
pub(super) fn binary(
    builder: &mut FunctionBuilder,
    operator: BinaryOperator,
    lane: Lane,
    [left, right]: [Value; 2],
    known_right: Option<i64>,
) -> Option<Value> {
    use BinaryOperator::*;
    Some(match operator {
        Extract => builder.ins().extractlane(left, known_right? as u8),
        Pack => pack(builder, lane.narrower(), [left, right], Half::Low),
        Multiply => multiply(builder, lane, left, right),
        RotateLeft | RotateRight => {
            let opposite = builder.ins().ineg(right);
            let [up, down] =
                if operator == RotateLeft { [right, opposite] } else { [opposite, right] };
            let high_bits = builder.ins().ishl(left, up);
            let low_bits = builder.ins().ushr(left, down);
            builder.ins().bor(high_bits, low_bits)
        }
        Divide => divide(builder, lane, left, known_right?),
        DivideUnsigned => {
            let divisor = evaluate::unsigned(lane.scalar(), known_right?);
            divide_unsigned(builder, lane, left, divisor, lane.scalar().width())
        }
        Remainder | RemainderUnsigned => {
            let division = if operator == Remainder { Divide } else { DivideUnsigned };
            let quotient = binary(builder, division, lane, [left, right], known_right)?;
            let rounded = match known_right? {
                divisor @ 1.. if divisor.count_ones() == 1 => {
                    builder.ins().ishl_imm_u(quotient, i64::from(divisor.ilog2()))
                }
                divisor => {
                    let divisor = constant(builder, lane, |_| divisor);
                    multiply(builder, lane, quotient, divisor)
                }
            };
            builder.ins().isub(left, rounded)
        }
        _ => return None,
    })
}

/// Reinterprets a vector's bits with another lane type. `bitcast` needs the byte order for that.
pub(super) fn reinterpret(builder: &mut FunctionBuilder, lane: Lane, vector: Value) -> Value {
    let wanted = machine_type(Type::Vector(lane));
    if builder.func.dfg.value_type(vector) == wanted {
        return vector;
    }
    builder.ins().bitcast(wanted, MemFlagsData::new().with_endianness(Endianness::Little), vector)
}

/// Emits an integer vector from the function's constant pool. Lane `i` is `value_at(i)`.
pub(super) fn constant(
    builder: &mut FunctionBuilder,
    lane: Lane,
    value_at: impl Fn(i64) -> i64,
) -> Value {
    let bytes_at = |index| value_at(index).to_le_bytes().into_iter().take(lane.size() as usize);
    let bytes = (0..lane.per_vector().into()).flat_map(bytes_at).collect();
    let constant = builder.func.dfg.constants.insert(bytes);
    builder.ins().vconst(machine_type(Type::Vector(lane)), constant)
}

#[derive(Clone, Copy)]
enum Half {
    Low,
    High,
}

/// Packs the low or high half of every lane of both operands into one vector of type `lane`.
fn pack(builder: &mut FunctionBuilder, lane: Lane, operands: [Value; 2], half: Half) -> Value {
    if lane == Lane::I32 {
        return shuffle(builder, lane, operands, |index| 2 * index + half as u32);
    }
    // `snarrow` saturates, so each half is first sign-extended to fill its lane.
    let width = i64::from(lane.scalar().width());
    let [left, right] = operands.map(|operand| {
        let on_top = match half {
            Half::Low => builder.ins().ishl_imm_u(operand, width),
            Half::High => operand,
        };
        builder.ins().sshr_imm_u(on_top, width)
    });
    builder.ins().snarrow(left, right)
}

/// Emits a shuffle in which lane `i` of the result is lane `source(i)` of the operands. The second
/// operand's lanes are numbered after the first's. Cranelift's `shuffle` takes byte indices.
///
/// `source` must keep each aligned group of four bytes together. On a processor without SSSE3,
/// Cranelift turns a finer shuffle into a call of a library function that does not exist.
fn shuffle(
    builder: &mut FunctionBuilder,
    lane: Lane,
    operands: [Value; 2],
    source: impl Fn(u32) -> u32,
) -> Value {
    let size = lane.size();
    let bytes = (0..VECTOR_SIZE).map(|byte| (source(byte / size) * size + byte % size) as u8);
    let order = builder.func.dfg.immediates.push(bytes.collect());
    let [left, right] = operands.map(|operand| reinterpret(builder, Lane::I8, operand));
    let shuffled = builder.ins().shuffle(left, right, order);
    reinterpret(builder, lane, shuffled)
}

pub(super) fn reverse(builder: &mut FunctionBuilder, lane: Lane, vector: Value) -> Value {
    shuffle(builder, lane, [vector, vector], |index| lane.per_vector() - 1 - index)
}

/// Sign-extends the high lanes by moving them down first. Cranelift has `swiden_high`, but it
/// converts integers to floats in one step only after `swiden_low`.
pub(super) fn widen_high(builder: &mut FunctionBuilder, lane: Lane, vector: Value) -> Value {
    let count = lane.per_vector();
    let swapped = shuffle(builder, lane, [vector, vector], |index| (index + count / 2) % count);
    builder.ins().swiden_low(swapped)
}

fn multiply(builder: &mut FunctionBuilder, lane: Lane, left: Value, right: Value) -> Value {
    match lane {
        Lane::Float => builder.ins().fmul(left, right),
        // x86-64 has no instruction that multiplies vectors of bytes.
        Lane::I8 => {
            let products = wide_products(builder, left, right);
            pack(builder, lane, products, Half::Low)
        }
        _ => builder.ins().imul(left, right),
    }
}

/// Returns the double-width unsigned products of the low lanes and of the high lanes.
fn wide_products(builder: &mut FunctionBuilder, left: Value, right: Value) -> [Value; 2] {
    let low = [left, right].map(|operand| builder.ins().uwiden_low(operand));
    let high = [left, right].map(|operand| builder.ins().uwiden_high(operand));
    [low, high].map(|[left, right]| builder.ins().imul(left, right))
}

/// Emits a signed division by a constant: it divides the magnitudes, then applies the sign.
fn divide(builder: &mut FunctionBuilder, lane: Lane, dividend: Value, divisor: i64) -> Value {
    let top_bit = lane.scalar().width() - 1;
    let magnitude = builder.ins().iabs(dividend);
    let quotient = divide_unsigned(builder, lane, magnitude, divisor.unsigned_abs(), top_bit);
    // `sign` is -1 in the lanes where the dividend is negative, and `(x ^ -1) - -1` is `-x`.
    let sign = builder.ins().sshr_imm_u(dividend, i64::from(top_bit));
    let flipped = builder.ins().bxor(quotient, sign);
    if divisor > 0 { builder.ins().isub(flipped, sign) } else { builder.ins().isub(sign, flipped) }
}

/// Divides by a constant by multiplying by its reciprocal, as in Granlund and Montgomery's
/// "Division by invariant integers using multiplication". The dividend must be at most 2 to the
/// power `dividend_bits`.
fn divide_unsigned(
    builder: &mut FunctionBuilder,
    lane: Lane,
    dividend: Value,
    divisor: u64,
    dividend_bits: u32,
) -> Value {
    let shift = divisor.ilog2();
    if divisor.is_power_of_two() {
        return builder.ins().ushr_imm_u(dividend, i64::from(shift));
    }
    let multiply_high = |builder: &mut FunctionBuilder, factor: u128| {
        let factor = constant(builder, lane, |_| factor as i64);
        let products = wide_products(builder, dividend, factor);
        pack(builder, lane, products, Half::High)
    };
    // The reciprocal is scaled to fill a lane, and rounded up. It is precise enough if its rounding
    // error, multiplied by the largest dividend, is still discarded by the final shift.
    let divisor = u128::from(divisor);
    let scale = 1u128 << (lane.scalar().width() + shift);
    let reciprocal = scale.div_ceil(divisor);
    let error = reciprocal * divisor - scale;
    let scaled = if error << dividend_bits < scale {
        multiply_high(builder, reciprocal)
    } else {
        // Otherwise the reciprocal needs one more bit than a lane has. Multiplying by that bit
        // means adding the dividend, and the sum is halved in a way that cannot overflow.
        let product = multiply_high(builder, (2 * scale).div_ceil(divisor));
        let difference = builder.ins().isub(dividend, product);
        let half = builder.ins().ushr_imm_u(difference, 1);
        builder.ins().iadd(half, product)
    };
    builder.ins().ushr_imm_u(scaled, i64::from(shift))
}

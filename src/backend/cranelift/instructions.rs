//! Translates the MIR's operators to Cranelift instructions.
//!
//! `builder.ins()` has a method for each instruction, which appends it to the current block and
//! returns its result. As in the MIR, signedness belongs to the instruction and not to the type.

use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::{InstBuilder, InstructionData, Value, types};
use cranelift_frontend::FunctionBuilder;

use super::symbols::machine_type;
use super::vectors;
use crate::mir::{BinaryOperator, Comparison, Lane, Type, UnaryOperator, evaluate};

/// Emits an integer constant. Cranelift requires the bits above the type's width to be zero.
pub(super) fn integer(builder: &mut FunctionBuilder, ty: Type, value: i64) -> Value {
    builder.ins().iconst(machine_type(ty), evaluate::unsigned(ty, value) as i64)
}

pub(super) fn unary(
    builder: &mut FunctionBuilder,
    operator: UnaryOperator,
    (operand, ty): (Value, Type),
    known_operand: Option<i64>,
) -> Value {
    let lane = Lane::of(ty.scalar()).unwrap_or(Lane::I8);
    match operator {
        UnaryOperator::Negate if ty.scalar().is_integer() => builder.ins().ineg(operand),
        UnaryOperator::Negate => builder.ins().fneg(operand),
        UnaryOperator::Not if ty.scalar().is_integer() => builder.ins().bnot(operand),
        UnaryOperator::Not => negation(builder, operand),
        UnaryOperator::CountOnes => builder.ins().popcnt(operand),
        UnaryOperator::LeadingZeros => builder.ins().clz(operand),
        UnaryOperator::TrailingZeros => builder.ins().ctz(operand),
        UnaryOperator::SwapBytes if ty == Type::I8 => operand,
        UnaryOperator::SwapBytes => builder.ins().bswap(operand),
        UnaryOperator::ReverseBits => builder.ins().bitrev(operand),
        UnaryOperator::Widen => builder.ins().sextend(types::I64, operand),
        UnaryOperator::WidenUnsigned => builder.ins().uextend(types::I64, operand),
        UnaryOperator::Narrow | UnaryOperator::NarrowToI16 | UnaryOperator::NarrowToI8 => {
            builder.ins().ireduce(machine_type(operator.result_type(ty)), operand)
        }
        UnaryOperator::FromBool => builder.ins().uextend(types::I32, operand),
        UnaryOperator::ToFloat => {
            builder.ins().fcvt_from_sint(machine_type(operator.result_type(ty)), operand)
        }
        UnaryOperator::ToInteger => {
            // Below the range, the saturating conversion already returns `i64::MIN`. Above the
            // range and for NaN, the comparison is false, and `select` chooses `i64::MIN`.
            let limit = builder.ins().f64const(-(i64::MIN as f64));
            let smallest = builder.ins().iconst(types::I64, i64::MIN);
            let is_in_range = builder.ins().fcmp(FloatCC::LessThan, operand, limit);
            let converted = builder.ins().fcvt_to_sint_sat(types::I64, operand);
            builder.ins().select(is_in_range, converted, smallest)
        }
        UnaryOperator::Address => operand,
        UnaryOperator::Splat => builder.ins().splat(machine_type(ty.vector()), operand),
        UnaryOperator::Ramp => {
            vectors::constant(builder, lane, |index| index.wrapping_mul(known_operand.unwrap_or(0)))
        }
        UnaryOperator::ReverseLanes => vectors::reverse(builder, lane, operand),
        UnaryOperator::WidenLowLanes => builder.ins().swiden_low(operand),
        UnaryOperator::WidenHighLanes => vectors::widen_high(builder, lane, operand),
        UnaryOperator::AnyLane => builder.ins().vany_true(operand),
    }
}

pub(super) fn negation(builder: &mut FunctionBuilder, truth: Value) -> Value {
    // Cranelift can fuse a comparison with a branch, so if `truth` is a comparison, invert that.
    // The data-flow graph (`dfg`) identifies the instruction that defines a value.
    let graph = &builder.func.dfg;
    match graph.value_def(truth).inst().map(|instruction| graph.insts[instruction]) {
        Some(InstructionData::IntCompare { cond, args: [left, right], .. }) => {
            builder.ins().icmp(cond.complement(), left, right)
        }
        // The complement may be unordered (true for NaN), which Cranelift supports only on x86-64.
        Some(InstructionData::FloatCompare { cond, args: [left, right], .. })
            if cfg!(target_arch = "x86_64") =>
        {
            builder.ins().fcmp(cond.complement(), left, right)
        }
        _ => {
            let zero = builder.ins().iconst(types::I8, 0);
            builder.ins().icmp(IntCC::Equal, truth, zero)
        }
    }
}

/// Emits a binary operator. Like the MIR, Cranelift takes shift counts modulo the width.
pub(super) fn binary(
    builder: &mut FunctionBuilder,
    operator: BinaryOperator,
    ty: Type,
    [left, right]: [Value; 2],
    known_right: Option<i64>,
) -> Value {
    use BinaryOperator::*;
    let is_float = ty.scalar() == Type::Float;
    if let Some(lane) = ty.lane()
        && let Some(result) = vectors::binary(builder, operator, lane, [left, right], known_right)
    {
        return result;
    }
    match operator {
        Add if is_float => builder.ins().fadd(left, right),
        Subtract if is_float => builder.ins().fsub(left, right),
        Multiply if is_float => builder.ins().fmul(left, right),
        Divide if is_float => builder.ins().fdiv(left, right),
        Add | Offset => builder.ins().iadd(left, right),
        Subtract => builder.ins().isub(left, right),
        Multiply => builder.ins().imul(left, right),
        // Only a divisor of -1 can make `sdiv` overflow.
        Divide if known_right.is_some_and(|divisor| divisor != -1) => {
            builder.ins().sdiv(left, right)
        }
        Divide => wrapping_divide(builder, ty, left, right),
        Remainder => builder.ins().srem(left, right),
        DivideUnsigned => builder.ins().udiv(left, right),
        RemainderUnsigned => builder.ins().urem(left, right),
        And => builder.ins().band(left, right),
        Or => builder.ins().bor(left, right),
        Xor => builder.ins().bxor(left, right),
        ShiftLeft => builder.ins().ishl(left, right),
        ShiftRight => builder.ins().sshr(left, right),
        ShiftRightUnsigned => builder.ins().ushr(left, right),
        RotateLeft => builder.ins().rotl(left, right),
        RotateRight => builder.ins().rotr(left, right),
        Minimum => builder.ins().smin(left, right),
        Maximum => builder.ins().smax(left, right),
        Extract | Pack => unreachable!("the verifier lets only vectors have lanes"),
    }
}

/// Emits a signed division that wraps. `sdiv` traps when it divides the smallest integer by -1
/// (though `srem` does not), so `x / -1` is computed as `-x / 1`.
fn wrapping_divide(
    builder: &mut FunctionBuilder,
    ty: Type,
    dividend: Value,
    divisor: Value,
) -> Value {
    let one = integer(builder, ty, 1);
    let minus_one = integer(builder, ty, -1);
    let is_minus_one = builder.ins().icmp(IntCC::Equal, divisor, minus_one);
    let negated = builder.ins().ineg(dividend);
    let dividend = builder.ins().select(is_minus_one, negated, dividend);
    let divisor = builder.ins().select(is_minus_one, one, divisor);
    builder.ins().sdiv(dividend, divisor)
}

pub(super) fn compare(
    builder: &mut FunctionBuilder,
    comparison: Comparison,
    ty: Type,
    [left, right]: [Value; 2],
) -> Value {
    let (integers, floats) = match comparison {
        Comparison::Equal => (IntCC::Equal, FloatCC::Equal),
        Comparison::NotEqual => (IntCC::NotEqual, FloatCC::NotEqual),
        Comparison::Less => (IntCC::SignedLessThan, FloatCC::LessThan),
        Comparison::LessOrEqual => (IntCC::SignedLessThanOrEqual, FloatCC::LessThanOrEqual),
        Comparison::Greater => (IntCC::SignedGreaterThan, FloatCC::GreaterThan),
        Comparison::GreaterOrEqual => {
            (IntCC::SignedGreaterThanOrEqual, FloatCC::GreaterThanOrEqual)
        }
        Comparison::Below => (IntCC::UnsignedLessThan, FloatCC::LessThan),
    };
    if ty.scalar() == Type::Float {
        builder.ins().fcmp(floats, left, right)
    } else {
        builder.ins().icmp(integers, left, right)
    }
}

pub(super) fn select(
    builder: &mut FunctionBuilder,
    ty: Type,
    [condition, left, right]: [Value; 3],
) -> Value {
    let Some(lane) = ty.lane() else { return builder.ins().select(condition, left, right) };
    // `select` takes one scalar condition. `bitselect` takes a mask of the same type as its
    // operands.
    let mask = vectors::reinterpret(builder, lane, condition);
    builder.ins().bitselect(mask, left, right)
}

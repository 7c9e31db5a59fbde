//! Translates the MIR's operators to LLVM, avoiding the cases that LLVM leaves undefined.
//!
//! The method for an operator writes all its instructions but the last, whose text it returns.

use std::fmt::Error;

use super::vectors::{bits_type, intrinsic_suffix, literal};
use super::{FunctionEmitter, type_name};
use crate::mir::{BinaryOperator, Comparison, Type, UnaryOperator, Value};

impl FunctionEmitter<'_, '_> {
    pub(super) fn unary(
        &mut self,
        operator: UnaryOperator,
        operand: Value,
    ) -> Result<String, Error> {
        let ty = self.function.type_of(operand);
        let typed = self.typed(operand);
        Ok(match operator {
            UnaryOperator::Negate if ty.scalar().is_integer() => {
                format!(
                    "sub {} {}, {}",
                    self.type_name(operand),
                    literal(ty, 0),
                    self.operand(operand)
                )
            }
            UnaryOperator::Negate => format!("fneg {typed}"),
            UnaryOperator::Not if ty == Type::Bool => format!("xor {typed}, true"),
            UnaryOperator::Not => format!("xor {typed}, {}", literal(ty, -1)),
            UnaryOperator::CountOnes => self.intrinsic("ctpop", operand, None),
            // `false` asks for a defined result at 0.
            UnaryOperator::LeadingZeros => self.intrinsic("ctlz", operand, Some(false)),
            UnaryOperator::TrailingZeros => self.intrinsic("cttz", operand, Some(false)),
            UnaryOperator::SwapBytes if ty == Type::I8 => format!("or {typed}, 0"),
            UnaryOperator::SwapBytes => self.intrinsic("bswap", operand, None),
            UnaryOperator::ReverseBits => self.intrinsic("bitreverse", operand, None),
            UnaryOperator::Widen => format!("sext {typed} to i64"),
            UnaryOperator::WidenUnsigned => format!("zext {typed} to i64"),
            UnaryOperator::Narrow | UnaryOperator::NarrowToI16 | UnaryOperator::NarrowToI8 => {
                format!("trunc {typed} to i{}", operator.result_type(ty).width())
            }
            UnaryOperator::FromBool => format!("zext {typed} to i32"),
            UnaryOperator::ToFloat => {
                format!("sitofp {typed} to {}", type_name(operator.result_type(ty)))
            }
            UnaryOperator::Address => format!("ptrtoint {typed} to i64"),
            UnaryOperator::ToInteger => {
                // `fptosi` is undefined out of range, and the saturating form returns 0 for NaN.
                let limit = (-(i64::MIN as f64)).to_bits();
                self.emitter
                    .intrinsics
                    .insert("declare i64 @llvm.fptosi.sat.i64.f64(double)".into());
                let is_in_range =
                    self.temporary(format_args!("fcmp olt {typed}, 0x{limit:016X}"))?;
                let converted =
                    self.temporary(format_args!("call i64 @llvm.fptosi.sat.i64.f64({typed})"))?;
                format!("select i1 {is_in_range}, i64 {converted}, i64 {}", i64::MIN)
            }
            UnaryOperator::Splat => {
                let scalar = self.operand(operand);
                self.splat(ty.vector(), &scalar)?
            }
            UnaryOperator::Ramp => self.ramp(operand),
            UnaryOperator::ReverseLanes => self.reverse(operand),
            UnaryOperator::WidenLowLanes => self.widen_half(operand, 0)?,
            UnaryOperator::WidenHighLanes => self.widen_half(operand, 1)?,
            UnaryOperator::AnyLane => self.any_lane(operand)?,
        })
    }

    /// Declares an intrinsic whose result has its operand's type, and returns the text of a call.
    fn intrinsic(&mut self, name: &str, operand: Value, flag: Option<bool>) -> String {
        let ty = self.type_name(operand);
        let flag_type = if flag.is_some() { ", i1" } else { "" };
        let flag = flag.map_or(String::new(), |flag| format!(", i1 {flag}"));
        self.emitter.intrinsics.insert(format!("declare {ty} @llvm.{name}.{ty}({ty}{flag_type})"));
        format!("call {ty} @llvm.{name}.{ty}({}{flag})", self.typed(operand))
    }

    pub(super) fn binary(
        &mut self,
        operator: BinaryOperator,
        left: Value,
        right: Value,
    ) -> Result<String, Error> {
        use BinaryOperator::*;
        match operator {
            Extract => {
                return Ok(format!("extractelement {}, {}", self.typed(left), self.typed(right)));
            }
            Pack => return self.pack(left, right),
            Minimum | Maximum => {
                let comparison =
                    if operator == Minimum { Comparison::Less } else { Comparison::Greater };
                let holds = self.compare_to_bits(comparison, left, right);
                let holds = self.temporary(format_args!("{holds}"))?;
                let condition = format!("{} {holds}", bits_type(self.function.type_of(left)));
                return Ok(self.select(&condition, left, right));
            }
            _ => {}
        }
        let left_type = self.function.type_of(left);
        let ty = self.type_name(left);
        let is_integer = left_type.scalar().is_integer();
        let right_constant = self.function.as_integer(right);
        let may_be_minus_one = right_constant.is_none_or(|divisor| divisor == -1);
        let is_wide_constant = right_constant.is_some_and(|number| i32::try_from(number).is_err());
        let mut left = self.operand(left);
        let mut right = self.right_operand(left_type, right)?;
        if matches!(operator, Divide | Remainder) && is_integer && may_be_minus_one {
            // Dividing the smallest integer by -1 is undefined, so `x / -1` becomes `-x / 1`.
            let [minus_one, zero, one] = [-1, 0, 1].map(|number| literal(left_type, number));
            let is_minus_one = self.temporary(format_args!("icmp eq {ty} {right}, {minus_one}"))?;
            let select = format!("select {} {is_minus_one}", bits_type(left_type));
            let negated = self.temporary(format_args!("sub {ty} {zero}, {left}"))?;
            left = self.temporary(format_args!("{select}, {ty} {negated}, {ty} {left}"))?;
            right = self.temporary(format_args!("{select}, {ty} {one}, {ty} {right}"))?;
        } else if matches!(operator, ShiftLeft | ShiftRight | ShiftRightUnsigned) {
            // A count that is at least the width would produce poison, so the count is masked.
            let largest = literal(left_type, (left_type.scalar().width() - 1).into());
            right = self.temporary(format_args!("and {ty} {right}, {largest}"))?;
            // LLVM 19 can wrongly drop an `&` of the result if it knows that the count is 32 or
            // more.
            if operator == ShiftLeft && left_type == Type::I64 && right_constant.is_none() {
                right = self.frozen(&right)?;
            }
        } else if matches!(operator, And | Or) && is_wide_constant {
            // LLVM 14 can loop forever here if it sees that `left` is all ones or all zeros.
            left = self.frozen(&left)?;
        }
        let name = match operator {
            Offset => return Ok(format!("getelementptr i8, i8* {left}, i64 {right}")),
            RotateLeft | RotateRight => {
                // A funnel shift of a value with itself is a rotation.
                let direction = if operator == RotateLeft { "fshl" } else { "fshr" };
                let intrinsic = format!("@llvm.{direction}.{}", intrinsic_suffix(left_type));
                self.emitter
                    .intrinsics
                    .insert(format!("declare {ty} {intrinsic}({ty}, {ty}, {ty})"));
                return Ok(format!(
                    "call {ty} {intrinsic}({ty} {left}, {ty} {left}, {ty} {right})"
                ));
            }
            Extract | Pack | Minimum | Maximum => unreachable!("they were written above"),
            Add => "add",
            Subtract => "sub",
            Multiply => "mul",
            Divide if is_integer => "sdiv",
            Divide => "div",
            Remainder => "srem",
            DivideUnsigned => "udiv",
            RemainderUnsigned => "urem",
            And => "and",
            Or => "or",
            Xor => "xor",
            ShiftLeft => "shl",
            ShiftRight => "ashr",
            ShiftRightUnsigned => "lshr",
        };
        Ok(format!("{}{name} {ty} {left}, {right}", if is_integer { "" } else { "f" }))
    }

    /// Passes an `i64` through `freeze`, which hides what LLVM's code generator knows about it.
    fn frozen(&mut self, operand: &str) -> Result<String, Error> {
        self.temporary(format_args!("freeze i64 {operand}"))
    }

    /// Returns the text of a `select`. `condition` must include its type.
    pub(super) fn select(&mut self, condition: &str, left: Value, right: Value) -> String {
        format!("select {condition}, {}, {}", self.typed(left), self.typed(right))
    }

    pub(super) fn compare(
        &mut self,
        comparison: Comparison,
        left: Value,
        right: Value,
    ) -> Result<String, Error> {
        let ty = self.function.type_of(left);
        let bits = self.compare_to_bits(comparison, left, right);
        if !ty.is_vector() {
            return Ok(bits);
        }
        let bits = self.temporary(format_args!("{bits}"))?;
        Ok(format!("sext {} {bits} to {}", bits_type(ty), type_name(ty.condition())))
    }

    fn compare_to_bits(&mut self, comparison: Comparison, left: Value, right: Value) -> String {
        let (integers, floats) = match comparison {
            Comparison::Equal => ("icmp eq", "fcmp oeq"),
            Comparison::NotEqual => ("icmp ne", "fcmp une"),
            Comparison::Less => ("icmp slt", "fcmp olt"),
            Comparison::LessOrEqual => ("icmp sle", "fcmp ole"),
            Comparison::Greater => ("icmp sgt", "fcmp ogt"),
            Comparison::GreaterOrEqual => ("icmp sge", "fcmp oge"),
            Comparison::Below => ("icmp ult", "fcmp olt"),
        };
        let name =
            if self.function.type_of(left).scalar() == Type::Float { floats } else { integers };
        format!("{name} {}, {}", self.typed(left), self.operand(right))
    }
}

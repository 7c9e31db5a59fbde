//! Translates vector operators to LLVM, whose conditions have one bit per lane instead of a mask.
//!
//! The method for an operator writes all its instructions but the last, whose text it returns.

use std::fmt::Error;
use std::ops::Range;

use super::{FunctionEmitter, joined, type_name};
use crate::mir::{BinaryOperator, Lane, Type, UnaryOperator, Value};

fn lane_count(ty: Type) -> u32 {
    ty.lane().map_or(1, Lane::per_vector)
}

fn vector_literal(ty: Type, values: impl Iterator<Item = i64>) -> String {
    format!("<{}>", joined(values.map(|value| format!("{} {value}", type_name(ty.scalar())))))
}

/// Returns an integer literal, repeated in every lane if `ty` is a vector type.
pub(super) fn literal(ty: Type, value: i64) -> String {
    if ty.is_vector() {
        vector_literal(ty, (0..lane_count(ty)).map(|_| value))
    } else {
        value.to_string()
    }
}

/// Returns the type of an LLVM comparison's result.
pub(super) fn bits_type(compared: Type) -> String {
    if compared.is_vector() { format!("<{} x i1>", lane_count(compared)) } else { "i1".into() }
}

pub(super) fn intrinsic_suffix(ty: Type) -> String {
    let scalar = type_name(ty.scalar());
    if ty.is_vector() { format!("v{}{scalar}", lane_count(ty)) } else { scalar.into() }
}

/// Returns the text of a `shufflevector`. The operands must include their types. The second
/// operand's lanes are numbered after the first's.
fn shuffle(operands: [&str; 2], lanes: impl ExactSizeIterator<Item = u32>) -> String {
    let [left, right] = operands;
    let count = lanes.len();
    let order = vector_literal(Type::I32, lanes.map(i64::from));
    format!("shufflevector {left}, {right}, <{count} x i32> {order}")
}

impl FunctionEmitter<'_, '_> {
    fn lanes(&self, vector: Value) -> Range<u32> {
        0..lane_count(self.function.type_of(vector))
    }

    pub(super) fn splat(&mut self, ty: Type, scalar: &str) -> Result<String, Error> {
        let name = type_name(ty);
        let lane = type_name(ty.scalar());
        let first =
            self.temporary(format_args!("insertelement {name} undef, {lane} {scalar}, i32 0"))?;
        let first = format!("{name} {first}");
        Ok(shuffle([&first, &first], (0..lane_count(ty)).map(|_| 0)))
    }

    /// Returns the right operand of an operator on the type `left`. A scalar count or divisor is
    /// splatted if `left` is a vector, because LLVM needs one for each lane.
    pub(super) fn right_operand(&mut self, left: Type, right: Value) -> Result<String, Error> {
        let operand = self.operand(right);
        if !left.is_vector() || self.function.type_of(right).is_vector() {
            return Ok(operand);
        }
        let splat = self.splat(left, &operand)?;
        self.temporary(format_args!("{splat}"))
    }

    pub(super) fn ramp(&mut self, step: Value) -> String {
        let ty = self.function.type_of(step).vector();
        let numbers = vector_literal(ty, 0..lane_count(ty).into());
        let steps = literal(ty, self.function.as_integer(step).unwrap_or(0));
        format!("mul {} {numbers}, {steps}", type_name(ty))
    }

    pub(super) fn reverse(&mut self, vector: Value) -> String {
        let typed = self.typed(vector);
        shuffle([&typed, &typed], self.lanes(vector).rev())
    }

    /// Sign-extends half of a vector's lanes: the low lanes if `half` is 0, or the high if it is 1.
    pub(super) fn widen_half(&mut self, vector: Value, half: u32) -> Result<String, Error> {
        let ty = self.function.type_of(vector);
        let count = lane_count(ty) / 2;
        let typed = self.typed(vector);
        let taken = shuffle([&typed, &typed], half * count..(half + 1) * count);
        let taken = self.temporary(format_args!("{taken}"))?;
        let wide = type_name(UnaryOperator::WidenLowLanes.result_type(ty));
        Ok(format!("sext <{count} x {}> {taken} to {wide}", type_name(ty.scalar())))
    }

    pub(super) fn pack(&mut self, left: Value, right: Value) -> Result<String, Error> {
        let ty = self.function.type_of(left);
        let count = 2 * lane_count(ty);
        let both = shuffle([&self.typed(left), &self.typed(right)], 0..count);
        let both = self.temporary(format_args!("{both}"))?;
        let narrow = type_name(BinaryOperator::Pack.result_type(ty));
        Ok(format!("trunc <{count} x {}> {both} to {narrow}", type_name(ty.scalar())))
    }

    /// Converts a bool or a mask to the condition that `select` takes, including its type.
    pub(super) fn condition(&mut self, condition: Value) -> Result<String, Error> {
        let ty = self.function.type_of(condition);
        let typed = self.typed(condition);
        if !ty.is_vector() {
            return Ok(typed);
        }
        let bits = self.temporary(format_args!("icmp slt {typed}, zeroinitializer"))?;
        Ok(format!("{} {bits}", bits_type(ty)))
    }

    pub(super) fn any_lane(&mut self, mask: Value) -> Result<String, Error> {
        let count = self.lanes(mask).len();
        let bits = self.condition(mask)?;
        let number = self.temporary(format_args!("bitcast {bits} to i{count}"))?;
        Ok(format!("icmp ne i{count} {number}, 0"))
    }
}

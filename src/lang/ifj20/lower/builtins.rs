//! Lowers calls of built-in functions. They are expanded inline, so that the optimiser can remove
//! range checks whose result it knows and error flags that are never read.

use crate::lang::ifj20::typed::{self, Builtin as Written};
use crate::mir::{
    BinaryOperator, Block, Builder, Builtin, Comparison, Edge, Terminator, Type, UnaryOperator,
    Value,
};

pub(super) fn lower(builder: &mut Builder, builtin: Written, arguments: &[Value]) -> Vec<Value> {
    match builtin {
        Written::Print => {
            arguments.iter().for_each(|&value| print(builder, value));
            Vec::new()
        }
        Written::Input(ty) => {
            let read = match ty {
                typed::Type::Int => Builtin::ReadInteger,
                typed::Type::Float => Builtin::ReadFloat,
                typed::Type::String => Builtin::ReadText,
                typed::Type::Bool => Builtin::ReadBool,
            };
            [read, Builtin::ReadFailed].map(|builtin| builder.builtin_value(builtin, &[])).into()
        }
        Written::IntToFloat => vec![builder.unary(UnaryOperator::ToFloat, arguments[0])],
        Written::FloatToInt => vec![builder.unary(UnaryOperator::ToInteger, arguments[0])],
        Written::Length => vec![builder.builtin_value(Builtin::TextLength, arguments)],
        Written::FromByte => fallible(builder, Type::Text, |builder, failure| {
            let limit = builder.i64(256);
            require_index(builder, arguments[0], limit, failure);
            builder.builtin_value(Builtin::TextFromByte, arguments)
        }),
        Written::ByteAt => fallible(builder, Type::I64, |builder, failure| {
            let length = builder.builtin_value(Builtin::TextLength, &arguments[..1]);
            require_index(builder, arguments[1], length, failure);
            builder.builtin_value(Builtin::TextByte, arguments)
        }),
        Written::Substring => fallible(builder, Type::Text, |builder, failure| {
            substring(builder, arguments[0], arguments[1], arguments[2], failure)
        }),
    }
}

fn print(builder: &mut Builder, value: Value) {
    let builtin = match builder.function().type_of(value) {
        Type::Bool => Builtin::PrintBool,
        Type::Float => Builtin::PrintHexFloat,
        Type::Text => Builtin::PrintText,
        _ => Builtin::PrintInteger,
    };
    builder.call_builtin(builtin, &[value]);
}

fn substring(
    builder: &mut Builder,
    text: Value,
    start: Value,
    wanted: Value,
    failure: Block,
) -> Value {
    let length = builder.builtin_value(Builtin::TextLength, &[text]);
    require_index(builder, start, length, failure);
    // `substr(s, i, 1)` is common, and needs no more checks: a valid `start` has a byte at it.
    if builder.function().as_integer(wanted) == Some(1) {
        return builder.builtin_value(Builtin::TextSlice, &[text, start, wanted]);
    }
    let is_not_negative = builder.compare_with_zero(Comparison::GreaterOrEqual, wanted);
    require(builder, is_not_negative, failure);
    // A slice that would run past the end stops there.
    let available = builder.binary(BinaryOperator::Subtract, length, start);
    let is_cut_short = builder.compare(Comparison::Greater, wanted, available);
    let end = builder.new_block();
    let count = builder.new_parameter(end, Type::I64);
    builder.terminate(Terminator::Branch(
        is_cut_short,
        [available, wanted].map(|count| Edge { target: end, arguments: vec![count] }),
    ));
    builder.switch_to(end);
    builder.builtin_value(Builtin::TextSlice, &[text, start, count])
}

/// Lowers a built-in that can fail. Returns the result of `compute` and the error flag 0, or the
/// zero value and the flag 1 if `compute` branches to the failure block that it is given.
fn fallible(
    builder: &mut Builder,
    ty: Type,
    compute: impl FnOnce(&mut Builder, Block) -> Value,
) -> Vec<Value> {
    let failure = builder.new_block();
    let end = builder.new_block();
    let results = vec![builder.new_parameter(end, ty), builder.new_parameter(end, Type::I64)];
    let success = [compute(builder, failure), builder.i64(0)];
    builder.jump(end, &success);
    builder.switch_to(failure);
    let failed = [builder.zero(ty), builder.i64(1)];
    builder.jump(end, &failed);
    builder.switch_to(end);
    results
}

fn require_index(builder: &mut Builder, index: Value, limit: Value, failure: Block) {
    let is_not_negative = builder.compare_with_zero(Comparison::GreaterOrEqual, index);
    require(builder, is_not_negative, failure);
    let is_below_limit = builder.compare(Comparison::Less, index, limit);
    require(builder, is_below_limit, failure);
}

fn require(builder: &mut Builder, condition: Value, failure: Block) {
    let next = builder.new_block();
    builder.branch(condition, next, failure);
    builder.switch_to(next);
}

//! The loop in which `equiv` compares two formulas.

use super::formula::{argument, evaluate, function_of_arguments};
use crate::lang::calc::CheckedFormula;
use crate::mir::{
    BinaryOperator, Builder, Comparison, Edge, Module, Terminator, Type, UnaryOperator, Value,
};

/// A function of two `i64`s, which tries the indices from the first up to the second.
///
/// An index holds the bits of all the inputs, the first one's lowest. The first result counts the
/// indices that fail the condition. The second is not zero if the sides differ at another. Finding
/// out at which is left to the caller, so that the loop only has to gather bits.
pub(crate) fn lower_search(
    sides: &[CheckedFormula; 2],
    condition: Option<&CheckedFormula>,
    names: &[String],
) -> Module {
    function_of_arguments(|arguments, builder| {
        let integer = sides[0].0.dialect.integer.in_ir();
        let first = builder.load(argument(arguments, 0), Type::I64);
        let end = builder.load(argument(arguments, size_of::<i64>()), Type::I64);
        let none_excluded = builder.i32(0);
        let no_bits = builder.zero(integer);
        let [turn, exit] = builder.new_blocks();
        builder.jump(turn, &[first, none_excluded, no_bits]);

        builder.switch_to(turn);
        let [index, mut excluded, gathered] =
            [Type::I64, Type::I32, integer].map(|of| builder.new_parameter(turn, of));
        let inputs = inputs_at(index, integer, names.len(), builder);
        let [left, right] = sides.each_ref().map(|side| evaluate(side, names, &inputs, builder));
        let in_values = builder.binary(BinaryOperator::Xor, left.value, right.value);
        let in_failing = builder.binary(BinaryOperator::Xor, left.has_failed, right.has_failed);
        let mut differences = builder.binary(BinaryOperator::Or, in_values, in_failing);
        if let Some(condition) = condition {
            let value = evaluate(condition, names, &inputs, builder).value;
            let is_excluded = builder.compare_with_zero(Comparison::Equal, value);
            differences = builder.select(is_excluded, no_bits, differences);
            let count = builder.unary(UnaryOperator::FromBool, is_excluded);
            excluded = builder.binary(BinaryOperator::Add, excluded, count);
        }

        let gathered = builder.binary(BinaryOperator::Or, gathered, differences);
        let one = builder.i64(1);
        let next = builder.binary(BinaryOperator::Add, index, one);
        let goes_on = builder.compare(Comparison::NotEqual, next, end);
        let again = Edge { target: turn, arguments: vec![next, excluded, gathered] };
        builder.terminate(Terminator::Branch(goes_on, [again, exit.into()]));
        builder.switch_to(exit);
        [excluded, gathered]
    })
}

fn inputs_at(index: Value, integer: Type, count: usize, builder: &mut Builder) -> Vec<Value> {
    let input = |number| {
        let lowest_bit = builder.i64(number * i64::from(integer.width()));
        let bits = builder.binary(BinaryOperator::ShiftRightUnsigned, index, lowest_bit);
        builder.narrowed(bits, integer)
    };
    (0..count as i64).map(input).collect()
}

//! The loop in which `equiv` compares two formulas.

use super::formula::{argument, evaluate, function_of_arguments};
use super::stack::narrowed;
use crate::lang::calc::CheckedFormula;
use crate::mir::{
    BinaryOperator, Builder, Comparison, Edge, Module, Terminator, Type, UnaryOperator, Value,
};

/// A function of two `i64`s, which tries the indices from the first up to the second.
///
/// An index holds the bits of all the inputs, the first one's lowest. The results say how many
/// indices meet the condition, and whether the sides differ at one of those. Finding out at which
/// is left to the caller, so that the loop has only one way out.
pub(crate) fn lower_search(
    sides: &[CheckedFormula; 2],
    condition: Option<&CheckedFormula>,
    names: &[String],
) -> Module {
    function_of_arguments(|arguments, builder| {
        let first = builder.load(argument(arguments, 0), Type::I64);
        let end = builder.load(argument(arguments, size_of::<i64>()), Type::I64);
        let zero = builder.i32(0);
        let [turn, exit] = builder.new_blocks();
        builder.jump(turn, &[first, zero, zero]);

        builder.switch_to(turn);
        let [index, count, differs] =
            [Type::I64, Type::I32, Type::I32].map(|of| builder.new_parameter(turn, of));
        let inputs = inputs_at(index, sides[0].0.dialect.integer.in_ir(), names.len(), builder);
        let is_met = match condition {
            Some(condition) => {
                let value = evaluate(condition, names, &inputs, builder).value;
                is_not_zero(value, builder)
            }
            None => builder.i32(1),
        };
        let [left, right] = sides.each_ref().map(|side| evaluate(side, names, &inputs, builder));
        let differing_bits = builder.binary(BinaryOperator::Xor, left.value, right.value);
        let values_differ = is_not_zero(differing_bits, builder);
        let only_one_fails = builder.binary(BinaryOperator::Xor, left.has_failed, right.has_failed);
        let mut differs_here = builder.binary(BinaryOperator::Or, values_differ, only_one_fails);
        if condition.is_some() {
            differs_here = builder.binary(BinaryOperator::And, differs_here, is_met);
        }

        let differs = builder.binary(BinaryOperator::Or, differs, differs_here);
        let count = builder.binary(BinaryOperator::Add, count, is_met);
        let one = builder.i64(1);
        let next = builder.binary(BinaryOperator::Add, index, one);
        let goes_on = builder.compare(Comparison::NotEqual, next, end);
        let again = Edge { target: turn, arguments: vec![next, count, differs] };
        builder.terminate(Terminator::Branch(goes_on, [again, exit.into()]));
        builder.switch_to(exit);
        [count, differs]
    })
}

fn inputs_at(index: Value, integer: Type, count: usize, builder: &mut Builder) -> Vec<Value> {
    let input = |number| {
        let lowest_bit = builder.i64(number * i64::from(integer.width()));
        let bits = builder.binary(BinaryOperator::ShiftRightUnsigned, index, lowest_bit);
        narrowed(bits, integer, builder)
    };
    (0..count as i64).map(input).collect()
}

/// As the `i32` 0 or 1.
fn is_not_zero(value: Value, builder: &mut Builder) -> Value {
    let truth = builder.compare_with_zero(Comparison::NotEqual, value);
    builder.unary(UnaryOperator::FromBool, truth)
}

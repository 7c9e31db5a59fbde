//! Generates the loop in which `advcalc equiv` compares two formulas on a range of inputs.

use super::formula::{argument, evaluate, function_of_arguments};
use crate::lang::calc::CheckedFormula;
use crate::mir::{
    BinaryOperator, Builder, Comparison, Edge, Module, Terminator, Type, UnaryOperator, Value,
};

/// The values that the search gives one input: `first` and the next ones, 2^`bits` in all. The
/// input's offset from `first` is the field of an index that starts at bit `lowest_bit`.
#[derive(Clone, Copy)]
pub(crate) struct InputRange {
    pub first: i64,
    pub bits: u32,
    pub lowest_bit: u32,
}

impl InputRange {
    fn mask(self) -> i64 {
        ((1u128 << self.bits) - 1) as i64
    }

    /// Returns the input's value at `index`. Only as many bits as its type has are significant.
    pub fn value_at(self, index: u64) -> i64 {
        self.first.wrapping_add(index.wrapping_shr(self.lowest_bit) as i64 & self.mask())
    }
}

/// Builds a function that takes two `i64`s: the first index to try, and the number of indices.
///
/// An index contains one field for each of `ranges`. The first result counts the indices that
/// `condition` (`--where`) excludes. The second is nonzero if the formulas differ at any other
/// index. The caller finds which, so the loop only accumulates bits.
///
/// The inner loop increments only the input in the lowest field, in its own type, so that it can be
/// vectorised. The outer loop advances the other inputs when that one has reached its last value.
pub(crate) fn lower_search(
    sides: &[CheckedFormula; 2],
    condition: Option<&CheckedFormula>,
    names: &[String],
    ranges: &[InputRange],
) -> Module {
    let inner = ranges.iter().position(|range| range.lowest_bit == 0 && range.bits > 0);
    let inner_bits = inner.map_or(0, |number| ranges[number].bits);
    function_of_arguments(|arguments, builder| {
        let integer = sides[0].program.dialect.integer.ir_type();
        let result = CheckedFormula::common_type(sides).ir_type();
        let first = builder.load(argument(arguments, 0), Type::I64);
        let count = builder.load(argument(arguments, size_of::<i64>()), Type::I64);
        let end = builder.binary(BinaryOperator::Add, first, count);
        let values_of_inner = builder.i64(1 << inner_bits.min(32));
        let trip_count = builder.binary(BinaryOperator::Minimum, count, values_of_inner);
        let none_excluded = builder.i32(0);
        let no_bits = builder.zero(result);
        let [outer, test, iteration, latch, exit] = builder.new_blocks();
        builder.jump(outer, &[first, none_excluded, no_bits]);

        builder.switch_to(outer);
        let [index, excluded, differing] =
            [Type::I64, Type::I32, result].map(|ty| builder.new_parameter(outer, ty));
        let mut inputs = inputs_at(index, integer, ranges, builder);
        let start = inner.map_or_else(|| builder.zero(integer), |number| inputs[number]);
        let none_tried = builder.i64(0);
        builder.jump(test, &[none_tried, start, excluded, differing]);

        builder.switch_to(test);
        let [tried, input, excluded, differing] =
            [Type::I64, integer, Type::I32, result].map(|ty| builder.new_parameter(test, ty));
        let has_more = builder.compare(Comparison::Less, tried, trip_count);
        builder.branch(has_more, iteration, latch);

        builder.switch_to(iteration);
        if let Some(number) = inner {
            inputs[number] = input;
        }
        let [now_excluded, differences] = try_inputs(sides, condition, names, &inputs, builder);
        let next = [
            plus_one(tried, builder),
            plus_one(input, builder),
            builder.binary(BinaryOperator::Add, excluded, now_excluded),
            builder.binary(BinaryOperator::Or, differing, differences),
        ];
        builder.jump(test, &next);

        builder.switch_to(latch);
        let next = builder.binary(BinaryOperator::Add, index, trip_count);
        let has_more = builder.compare(Comparison::NotEqual, next, end);
        let back_edge = Edge { target: outer, arguments: vec![next, excluded, differing] };
        builder.terminate(Terminator::Branch(has_more, [back_edge, exit.into()]));
        builder.switch_to(exit);
        [excluded, differing]
    })
}

/// Emits both formulas for one set of inputs. Returns an `i32` that is 1 if `condition` excludes
/// the inputs, and bits that are nonzero if it does not and the formulas differ, in their values or
/// in whether they divide by zero.
fn try_inputs(
    sides: &[CheckedFormula; 2],
    condition: Option<&CheckedFormula>,
    names: &[String],
    inputs: &[Value],
    builder: &mut Builder,
) -> [Value; 2] {
    let ty = CheckedFormula::common_type(sides);
    let [left, right] = sides.each_ref().map(|side| evaluate(side, ty, names, inputs, builder));
    let value_differences = builder.binary(BinaryOperator::Xor, left.value, right.value);
    let failure_differences =
        builder.binary(BinaryOperator::Xor, left.has_failed, right.has_failed);
    let differences = builder.binary(BinaryOperator::Or, value_differences, failure_differences);
    let Some(condition) = condition else { return [builder.i32(0), differences] };
    let value = evaluate(condition, condition.result_type, names, inputs, builder).value;
    let is_excluded = builder.compare_with_zero(Comparison::Equal, value);
    let no_bits = builder.zero(builder.function().type_of(differences));
    [
        builder.unary(UnaryOperator::FromBool, is_excluded),
        builder.select(is_excluded, no_bits, differences),
    ]
}

fn plus_one(value: Value, builder: &mut Builder) -> Value {
    let one = builder.integer(builder.function().type_of(value), 1);
    builder.binary(BinaryOperator::Add, value, one)
}

/// Emits [`InputRange::value_at`] for each input.
fn inputs_at(
    index: Value,
    integer: Type,
    ranges: &[InputRange],
    builder: &mut Builder,
) -> Vec<Value> {
    let input = |range: &InputRange| {
        let steps = [
            (BinaryOperator::ShiftRightUnsigned, range.lowest_bit.into()),
            (BinaryOperator::And, range.mask()),
            (BinaryOperator::Add, range.first),
        ];
        let value = steps.into_iter().fold(index, |value, (operator, constant)| {
            let constant = builder.i64(constant);
            builder.binary(operator, value, constant)
        });
        builder.narrowed(value, integer)
    };
    ranges.iter().map(input).collect()
}

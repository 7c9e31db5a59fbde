//! The tests in front of a loop's fast copy.
//!
//! ```text
//! if the tests pass {
//!   the copy takes some of the turns, or all
//! }
//! the loop itself takes the rest
//! ```
//!
//! So the code behind the loop never learns of the copy, and a loop that would fail does so in its
//! own code, after the same stores.

use std::ops::RangeInclusive;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::analysis::countable_loops::{CountableLoop, Limit};
use super::analysis::linear::Linear;
use super::analysis::speculation::cannot_trap;
use super::duplicate::new_preheader;
use crate::mir::BinaryOperator::{Add, DivideUnsigned, Multiply, Offset, Subtract};
use crate::mir::{
    Block, BlockData, Builder, Builtin, Comparison, Constant, Function, Instruction, Type,
    UnaryOperator, Value,
};

/// With this many, no linear value can overflow an `i64`.
const MAX_TRIP_COUNT: i64 = 1 << 32;

/// The bytes that an access touches in a turn: where they start, and how many they are.
pub(super) type Extent = (Linear, u32);

pub(super) struct Guard<'a> {
    /// It stands behind the tests so far.
    pub builder: Builder<&'a mut Function>,
    /// An `i64`: how many turns the loop takes at least.
    pub trip_count: Value,
    /// What the loop is entered with.
    pub initial_values: Vec<Value>,
    /// Leads into the loop itself, and has the same parameters.
    remainder: Block,
    /// Where a failed test goes.
    failed: Block,
    /// What the loop's own values are in its first turn.
    first_iteration: FxHashMap<Value, Value>,
}

impl<'a> Guard<'a> {
    /// Tests that the loop takes that many turns, and that it keeps within `limits`.
    pub fn new(
        function: &'a mut Function,
        countable: &CountableLoop,
        min_trip_count: i64,
        limits: &[Limit],
    ) -> Self {
        let header = countable.header();
        let remainder = new_preheader(function, header, &countable.entering);
        let entry = new_preheader(function, remainder, &countable.entering);
        let initial_values = function.blocks[entry].parameters.clone();
        let parameters = function.blocks[header].parameters.iter().copied();
        let first_iteration = parameters.zip(initial_values.iter().copied()).collect();
        let origin = function.blocks[header].terminator_origin;
        let failed = function.blocks.push(BlockData { is_cold: true, ..BlockData::default() });
        let mut builder = Builder::at(function, failed, origin);
        builder.jump(remainder, &initial_values);
        builder.switch_to(entry);
        let trip_count = builder.i64(0);
        let mut guard =
            Self { builder, trip_count, initial_values, remainder, failed, first_iteration };

        // The header runs in any case, but the body's loads only if there is a first turn.
        guard.precompute_first_iteration(countable, header);
        guard.compute_trip_count(countable, min_trip_count);
        countable.blocks[1..]
            .iter()
            .for_each(|&block| guard.precompute_first_iteration(countable, block));
        guard.require_limits(limits);
        guard
    }

    /// Computes all that can be known of the block's first turn. What is not needed will be dropped.
    fn precompute_first_iteration(&mut self, countable: &CountableLoop, block: Block) {
        let own_origin = self.builder.origin;
        let instructions = self.builder.function().blocks[block].instructions.clone();
        for Instruction { mut operation, results, origin } in instructions {
            let Some(result) = results.single() else { continue };
            let function = self.builder.function();
            let is_unknown = |value| {
                !countable.evolution.is_invariant(value)
                    && !self.first_iteration.contains_key(&value)
            };
            let may_run = cannot_trap(function, &operation)
                || countable.evolution.leading_loads.contains(&result);
            if may_run && !operation.has_operand(is_unknown) {
                operation.map_operands(|operand| self.first_value(operand));
                let of = function.type_of(result);
                self.builder.origin = origin;
                self.first_iteration.insert(result, self.builder.push(operation, &[of]).first());
            }
        }
        self.builder.origin = own_origin;
    }

    fn compute_trip_count(
        &mut self,
        CountableLoop { exit_test, .. }: &CountableLoop,
        min_trip_count: i64,
    ) {
        let [counter, bound] =
            [exit_test.counter, exit_test.bound].map(|value| self.first_value_as_i64(value));
        let [low, high] = if exit_test.stride > 0 { [counter, bound] } else { [bound, counter] };
        if self.builder.function().type_of(exit_test.counter).size() == Type::I64.size() {
            // Otherwise their difference might wrap round.
            let is_in_order = self.builder.compare(Comparison::LessOrEqual, low, high);
            self.require(is_in_order);
        }
        let magnitude = exit_test.stride.abs();
        let distance = self.builder.binary(Subtract, high, low);
        let span = self.plus(distance, exit_test.includes_bound.into());
        self.require_within(span, (min_trip_count - 1) * magnitude + 1..=MAX_TRIP_COUNT);
        let rounded_up = self.plus(span, magnitude - 1);
        let magnitude = self.builder.i64(magnitude);
        self.trip_count = self.builder.binary(DivideUnsigned, rounded_up, magnitude);
    }

    /// A linear value is within its limits in all turns if it is in the first and the last.
    fn require_limits(&mut self, limits: &[Limit]) {
        // The limits of `j - 1` and of `j + 1` are one limit of `j`.
        let mut merged = IndexMap::<Linear, RangeInclusive<i64>, FxBuildHasher>::default();
        for (form, range) in limits {
            let known = merged.entry(form.without_constant()).or_insert(i64::MIN..=i64::MAX);
            *known = (range.start() - form.constant).max(*known.start())
                ..=(range.end() - form.constant).min(*known.end());
        }
        for (form, range) in merged {
            let first = self.in_first_iteration(&form);
            self.require_within(first, range.clone());
            if form.stride != 0 {
                let last = self.in_last_iteration(&form);
                self.require_within(last, range);
            }
        }
    }

    pub fn require(&mut self, condition: Value) {
        let passed = self.builder.new_block();
        self.builder.branch(condition, passed, self.failed);
        self.builder.switch_to(passed);
    }

    /// `number` is an `i64`.
    pub fn require_within(&mut self, number: Value, range: RangeInclusive<i64>) {
        let above_start = self.plus(number, range.start().wrapping_neg());
        let count = if range.is_empty() {
            0
        } else {
            range.end().wrapping_sub(*range.start()).wrapping_add(1)
        };
        let count = self.builder.i64(count);
        let is_within = self.builder.compare(Comparison::Below, above_start, count);
        self.require(is_within);
    }

    /// Requires that no turn's bytes of the one are any turn's bytes of the other.
    pub fn require_disjoint(&mut self, extents: &[Extent; 2]) {
        let [(first, first_span), (second, second_span)] =
            extents.each_ref().map(|extent| self.bounds(extent));
        // They meet if the second's highest byte is from 0 to both spans above the first's lowest.
        let highest = self.builder.binary(Add, second, second_span);
        let above = self.builder.binary(Subtract, highest, first);
        let spans = self.builder.binary(Add, first_span, second_span);
        let is_disjoint = self.builder.compare(Comparison::Below, spans, above);
        self.require(is_disjoint);
    }

    /// Requires that no iteration's access to these bytes can fault.
    pub fn require_accessible(&mut self, extent: &Extent, for_writing: bool) {
        let (lowest, span) = self.bounds(extent);
        let arguments = [lowest, span, self.builder.constant(Constant::Bool(for_writing))];
        let is_accessible = self.builder.builtin_value(Builtin::IsAccessible, &arguments);
        self.require(is_accessible);
    }

    /// The lowest byte that any iteration accesses, and how far the highest lies above it.
    fn bounds(&mut self, (address, size): &Extent) -> (Value, Value) {
        let lowest = if address.stride < 0 {
            self.in_last_iteration(address)
        } else {
            self.in_first_iteration(address)
        };
        let later_iterations = self.plus(self.trip_count, -1);
        let moved = self.times(later_iterations, address.stride.abs());
        (lowest, self.plus(moved, (size - 1).into()))
    }

    /// Whether a distance that grows by `stride` has yet to reach `end`.
    pub fn is_before_end(&mut self, distance: Value, end: Value, stride: i64) -> Value {
        // Cranelift turns `d + 8 != 80` into `d != 72`, which keeps the old distance alive.
        let comparison = if stride > 0 { Comparison::Less } else { Comparison::Greater };
        self.builder.compare(comparison, distance, end)
    }

    /// Goes on with the loop itself, once the copy has taken that many turns. `values` are for its
    /// parameters, but the counters among them are worked out here, so the copy need not keep them.
    pub fn enter_remainder_loop(
        mut self,
        countable: &CountableLoop,
        completed: Value,
        mut values: Vec<Value>,
    ) {
        for ((value, start), stride) in
            values.iter_mut().zip(self.initial_values.clone()).zip(&countable.strides)
        {
            let Some(stride) = *stride else { continue };
            let distance = self.times(completed, stride);
            *value = match self.builder.function().type_of(start) {
                _ if stride == 0 => start,
                Type::Pointer => self.builder.binary(Offset, start, distance),
                of => {
                    let distance = self.builder.narrowed(distance, of);
                    self.builder.binary(Add, start, distance)
                }
            };
        }
        self.builder.jump(self.remainder, &values);
    }

    /// What a value is in the first turn. It must be invariant or linear.
    pub fn first_value(&self, value: Value) -> Value {
        self.first_iteration.get(&value).copied().unwrap_or(value)
    }

    fn first_value_as_i64(&mut self, value: Value) -> Value {
        let value = self.first_value(value);
        match self.builder.function().type_of(value) {
            Type::Pointer => self.builder.unary(UnaryOperator::Address, value),
            _ => self.builder.widened(UnaryOperator::Widen, value),
        }
    }

    pub fn plus(&mut self, number: Value, constant: i64) -> Value {
        let constant = self.builder.i64(constant);
        self.builder.binary(Add, number, constant)
    }

    pub fn times(&mut self, number: Value, constant: i64) -> Value {
        let constant = self.builder.i64(constant);
        self.builder.binary(Multiply, number, constant)
    }

    /// As an `i64`.
    pub fn in_first_iteration(&mut self, form: &Linear) -> Value {
        let mut sum = self.builder.i64(form.constant);
        for &(value, factor) in &form.terms {
            let number = self.first_value_as_i64(value);
            let term = self.times(number, factor);
            sum = self.builder.binary(Add, term, sum);
        }
        sum
    }

    fn in_last_iteration(&mut self, form: &Linear) -> Value {
        let first = self.in_first_iteration(form);
        let later_iterations = self.plus(self.trip_count, -1);
        let moved = self.times(later_iterations, form.stride);
        self.builder.binary(Add, first, moved)
    }

    /// Where an address points in the first turn.
    pub fn first_pointer(&mut self, address: &Linear) -> Value {
        let function = self.builder.function();
        let mut distance = address.clone();
        let is_pointer = |&(value, _): &(Value, i64)| function.type_of(value) == Type::Pointer;
        let index =
            distance.terms.iter().position(is_pointer).expect("an address is a moved pointer");
        let (pointer, _) = distance.terms.remove(index);
        let distance = self.in_first_iteration(&distance);
        self.builder.binary(Offset, self.first_value(pointer), distance)
    }
}

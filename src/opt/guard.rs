//! Builds the guard of a versioned loop: the run-time tests in front of the loop's fast copy.
//!
//! ```text
//! if the tests pass {
//!   the fast copy runs some or all of the iterations
//! }
//! the original loop runs the remaining iterations
//! ```
//!
//! The original loop is both the fallback and the remainder loop. Every path leaves through its
//! exit, so the code after the loop needs no change.
//!
//! A *check* is an instruction that traps if its condition is false. The copy may omit a check if
//! the guard's tests prove that it never fails. If they cannot, the original loop runs every
//! iteration, and traps exactly where it would without a guard.
//!
//! A *linear value* changes by a constant stride in each iteration, and its *form* is the
//! [`Linear`] formula that describes it. A pass uses a [`Guard`] in four steps:
//!
//! 1. [`Guard::new`] inserts the guard's blocks, computes the trip count, and tests that the loop
//!    is long enough and that its indices stay within their [`Limit`]s.
//! 2. The `require` methods add the pass's own tests. A failed test jumps to the original loop.
//! 3. The pass emits the fast copy with the guard's builder.
//! 4. [`Guard::enter_remainder_loop`] jumps to the original loop, with the induction variables
//!    advanced past the iterations that the copy has run.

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

/// The largest distance from the loop's counter to its bound that passes the guard. It also bounds
/// the trip count. Strides are below 2^30, so a stride times the trip count fits in an `i64`.
const MAX_DISTANCE: i64 = 1 << 32;

/// The memory that a load or store accesses in one iteration: its address and its size in bytes.
pub(super) type Extent = (Linear, u32);

pub(super) struct Guard<'a> {
    /// The builder, positioned where all the tests so far have passed.
    pub builder: Builder<&'a mut Function>,
    /// The number of iterations until the counter reaches or passes its bound, as an `i64`. The
    /// copy may run this many. If the counter then wraps around, or has skipped the bound of a `!=`
    /// condition, the remainder loop runs the further iterations.
    pub trip_count: Value,
    /// The values of the header's parameters on entry to the loop.
    pub initial_values: Vec<Value>,
    /// The preheader of the original loop, which has the same parameters as the header.
    remainder: Block,
    /// The block to which a failed test jumps.
    failed: Block,
    /// A map from the values that the loop defines to their values in the first iteration.
    first_iteration: FxHashMap<Value, Value>,
}

impl<'a> Guard<'a> {
    /// Inserts a guard before the loop. The guard tests that the loop runs at least
    /// `min_trip_count` iterations, and that each linear value in `limits` stays in its range.
    pub fn new(
        function: &'a mut Function,
        countable: &CountableLoop,
        min_trip_count: i64,
        limits: &[Limit],
    ) -> Self {
        let header = countable.header();
        // The blocks are `entry -> tests -> fast copy -> remainder -> header`. A failed test takes
        // the path `failed -> remainder`, with the initial values.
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

        // The header always runs, so its instructions can be copied at once. A load from the body
        // could trap, so it is copied only after the test that the body runs at least once.
        guard.precompute_first_iteration(countable, header);
        guard.compute_trip_count(countable, min_trip_count);
        countable.blocks[1..]
            .iter()
            .for_each(|&block| guard.precompute_first_iteration(countable, block));
        guard.require_limits(limits);
        guard
    }

    /// Copies into the guard each instruction of `block` that is safe to run early and whose
    /// operands are known in the first iteration. Dead-code elimination removes the unused copies.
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
                let ty = function.type_of(result);
                self.builder.origin = origin;
                self.first_iteration.insert(result, self.builder.push(operation, &[ty]).first());
            }
        }
        self.builder.origin = own_origin;
    }

    /// Computes the trip count as the distance from the counter to the bound, divided by the stride
    /// and rounded up. Adds a test that the distance is long enough for `min_trip_count`
    /// iterations, and is at most `MAX_DISTANCE`.
    fn compute_trip_count(
        &mut self,
        CountableLoop { exit_test, .. }: &CountableLoop,
        min_trip_count: i64,
    ) {
        let [counter, bound] =
            [exit_test.counter, exit_test.bound].map(|value| self.first_value_as_i64(value));
        let [low, high] = if exit_test.stride > 0 { [counter, bound] } else { [bound, counter] };
        if self.builder.function().type_of(exit_test.counter).size() == Type::I64.size() {
            // The difference of two 64-bit values could wrap around if they are in the wrong order.
            let is_in_order = self.builder.compare(Comparison::LessOrEqual, low, high);
            self.require(is_in_order);
        }
        let magnitude = exit_test.stride.abs();
        let distance = self.builder.binary(Subtract, high, low);
        let distance = self.plus(distance, exit_test.includes_bound.into());
        // Any distance above `(n - 1) * magnitude` rounds up to at least `n` iterations.
        self.require_within(distance, (min_trip_count - 1) * magnitude + 1..=MAX_DISTANCE);
        let rounded_up = self.plus(distance, magnitude - 1);
        let magnitude = self.builder.i64(magnitude);
        self.trip_count = self.builder.binary(DivideUnsigned, rounded_up, magnitude);
    }

    /// Adds tests that each linear value stays in its range. A linear value is monotonic, so it is
    /// enough to test the first and the last iteration.
    fn require_limits(&mut self, limits: &[Limit]) {
        // Limits on values such as `j - 1` and `j + 1` are merged into a single limit on `j`.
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

    /// Adds a test that falls back to the original loop unless `condition` is true.
    pub fn require(&mut self, condition: Value) {
        let passed = self.builder.new_block();
        self.builder.branch(condition, passed, self.failed);
        self.builder.switch_to(passed);
    }

    /// Adds a test that `number`, an `i64`, is within `range`. One unsigned comparison is enough:
    /// below the range, `number - start` wraps around to a very large number.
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

    /// Adds a test that the address ranges which two accesses cover in the whole loop are disjoint.
    pub fn require_disjoint(&mut self, extents: &[Extent; 2]) {
        let [(first, first_span), (second, second_span)] =
            extents.each_ref().map(|extent| self.bounds(extent));
        // `above` is the distance from the lowest byte of the first range to the highest byte of
        // the second. The ranges are disjoint if it exceeds the sum of their spans, or is negative.
        // The comparison is unsigned, so it covers both cases.
        let highest = self.builder.binary(Add, second, second_span);
        let above = self.builder.binary(Subtract, highest, first);
        let spans = self.builder.binary(Add, first_span, second_span);
        let is_disjoint = self.builder.compare(Comparison::Below, spans, above);
        self.require(is_disjoint);
    }

    /// Adds a test that the access cannot cause a segmentation fault in any iteration.
    pub fn require_accessible(&mut self, extent: &Extent, for_writing: bool) {
        let (lowest, span) = self.bounds(extent);
        let arguments = [lowest, span, self.builder.constant(Constant::Bool(for_writing))];
        let is_accessible = self.builder.builtin_value(Builtin::IsAccessible, &arguments);
        self.require(is_accessible);
    }

    /// Computes the lowest address that any iteration accesses, and the span: the distance in bytes
    /// from there to the last byte accessed.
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

    /// Emits the loop condition of a fast copy: whether `distance` has not yet reached `end`.
    /// `distance` is the number of completed iterations times `stride`, which may be negative.
    pub fn is_before_end(&mut self, distance: Value, end: Value, stride: i64) -> Value {
        // `!=` would be slower: Cranelift rewrites `d + 8 != 80` as `d != 72`, which keeps the old
        // distance live.
        let comparison = if stride > 0 { Comparison::Less } else { Comparison::Greater };
        self.builder.compare(comparison, distance, end)
    }

    /// Jumps to the original loop after the copy has run `completed` iterations. `values` are the
    /// arguments for the header. The induction variables among them are recomputed here from their
    /// initial values, so the copy does not need to maintain them.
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
                ty => {
                    let distance = self.builder.narrowed(distance, ty);
                    self.builder.binary(Add, start, distance)
                }
            };
        }
        self.builder.jump(self.remainder, &values);
    }

    /// Returns what an invariant or linear value is in the first iteration.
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

    /// Computes the value of a linear form in the first iteration, as an `i64`.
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

    /// Computes the value of a linear address in the first iteration, as a pointer.
    pub fn first_pointer(&mut self, address: &Linear) -> Value {
        let function = self.builder.function();
        let mut distance = address.clone();
        let is_pointer = |&(value, _): &(Value, i64)| function.type_of(value) == Type::Pointer;
        let index =
            distance.terms.iter().position(is_pointer).expect("an address has a pointer term");
        let (pointer, _) = distance.terms.remove(index);
        let distance = self.in_first_iteration(&distance);
        self.builder.binary(Offset, self.first_value(pointer), distance)
    }
}

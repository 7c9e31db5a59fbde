//! Recognises loop counters (basic induction variables), such as `i` in
//! `for i := 0; i < n; i += 1`, and uses them to bound trip counts.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::flow::{Flow, Loop};
use super::{BinaryOperator, Block, Comparison, Function, Operation, Terminator, Value};

/// The header test of a loop that continues while `counter comparison bound` is true, where the
/// counter is a parameter of the header. The loop may have other exits as well.
pub(crate) struct LoopCounter {
    /// The result of the comparison, on which the header branches.
    pub test: Value,
    pub comparison: Comparison,
    /// The loop-invariant value with which the counter is compared.
    pub bound: Value,
    /// The constant that every iteration adds to the counter.
    pub step: i64,
}

/// The analysis of one function's loop counters. It is valid until the function is changed.
pub(crate) struct LoopCounters<'a> {
    function: &'a Function,
    flow: &'a Flow,
    definitions: SecondaryMap<Value, Option<&'a Operation>>,
    defining_blocks: SecondaryMap<Value, Block>,
    /// The lowest and highest value of each counter seen by [`Self::record_counter_ranges`].
    ranges: FxHashMap<Value, [i64; 2]>,
}

impl<'a> LoopCounters<'a> {
    pub fn new(function: &'a Function, flow: &'a Flow) -> Self {
        Self {
            function,
            flow,
            definitions: function.definitions(),
            defining_blocks: flow.defining_blocks(function),
            ranges: FxHashMap::default(),
        }
    }

    /// Finds the counter that the loop's header tests. The code must already be simplified, so that
    /// `i - 1` is `i + -1` and constants are right operands.
    pub fn find(&self, natural_loop: &Loop) -> Option<LoopCounter> {
        let is_inside = |block| self.flow.loop_contains(natural_loop, block);

        // The header must branch into the loop if its test is true, and out of it otherwise.
        let header = &self.function.blocks[natural_loop.header];
        let Terminator::Branch(test, [if_true, if_false]) = &header.terminator else { return None };
        if !is_inside(if_true.target) || is_inside(if_false.target) {
            return None;
        }

        // The test must compare a parameter of the header with a value defined before the loop.
        let &Operation::Compare(comparison, counter, bound) = self.definitions[*test]? else {
            return None;
        };
        let index = header.parameters.iter().position(|&parameter| parameter == counter)?;
        if is_inside(self.defining_blocks[bound]) {
            return None;
        }

        let step = self.step(natural_loop, index)?;
        Some(LoopCounter { test: *test, comparison, bound, step })
    }

    /// Returns the constant that every back edge adds to the header's parameter at `index`, if any.
    pub fn step(&self, natural_loop: &Loop, index: usize) -> Option<i64> {
        let counter = self.function.blocks[natural_loop.header].parameters[index];
        let passed = self.arguments(natural_loop.header, index, EdgeKind::Back);
        common_value(passed.map(|next| self.distance(counter, next)))
    }

    /// Estimates an upper bound on the trip count, if constants determine one. The exit test may be
    /// in any block that dominates the last latch, so rotated loops are handled too. The loop may
    /// exceed the estimate, as when its counter wraps or steps over the bound of a `!=` test.
    pub fn max_trip_count(&self, natural_loop: &Loop) -> Option<u64> {
        let last = *self.flow.predecessors[natural_loop.header].last()?;
        let always_run =
            natural_loop.blocks.iter().filter(|&&block| self.flow.dominates(block, last));
        always_run.filter_map(|&block| self.trip_count_allowed_by(natural_loop, block)).min()
    }

    /// Returns the bound on the trip count that follows from the exit test at the end of `block`.
    fn trip_count_allowed_by(&self, natural_loop: &Loop, block: Block) -> Option<u64> {
        let Terminator::Branch(test, edges) = &self.function.blocks[block].terminator else {
            return None;
        };
        let &Operation::Compare(comparison, tested, bound) = self.definitions[*test]? else {
            return None;
        };
        let stays = edges.each_ref().map(|edge| self.flow.loop_contains(natural_loop, edge.target));
        if stays != [true, false] {
            return None;
        }
        let bounds = self.value_range(bound)?;
        let parameters = &self.function.blocks[natural_loop.header].parameters;
        let index =
            parameters.iter().position(|&counter| self.distance(counter, tested).is_some())?;
        let initial_range = self.initial_range(natural_loop, index)?;
        let step = self.step(natural_loop, index)?;
        let nears_bound = match comparison {
            Comparison::Less | Comparison::LessOrEqual => step > 0,
            Comparison::Greater | Comparison::GreaterOrEqual => step < 0,
            _ => comparison == Comparison::NotEqual,
        };
        let includes_bound =
            matches!(comparison, Comparison::LessOrEqual | Comparison::GreaterOrEqual);
        // The start and the bound are ranges. For each pair of their ends, divide the distance by
        // the stride, rounding up, and take the largest result.
        let distances =
            initial_range.map(|start| bounds.map(|bound| i128::from(bound) - i128::from(start)));
        let trip_counts = distances.as_flattened().iter().filter_map(|distance| {
            let stride = i128::from(step).abs();
            (distance * i128::from(step.signum()) + i128::from(includes_bound) + stride - 1)
                .checked_div(stride)
        });
        u64::try_from(trip_counts.max()?).ok().filter(|_| nears_bound)
    }

    /// Records the range of each of the loop's counters, so that they can bound inner loops.
    pub fn record_counter_ranges(&mut self, natural_loop: &Loop, trip_count: u64) {
        for (index, &counter) in
            self.function.blocks[natural_loop.header].parameters.iter().enumerate()
        {
            if let Some([low, high]) = self.initial_range(natural_loop, index)
                && let Some(step) = self.step(natural_loop, index)
            {
                let moved = step.saturating_mul(trip_count.try_into().unwrap_or(i64::MAX));
                self.ranges.insert(
                    counter,
                    [low.saturating_add(moved.min(0)), high.saturating_add(moved.max(0))],
                );
            }
        }
    }

    fn initial_range(&self, natural_loop: &Loop, index: usize) -> Option<[i64; 2]> {
        common_value(
            self.arguments(natural_loop.header, index, EdgeKind::Entering)
                .map(|start| self.value_range(start)),
        )
    }

    /// Returns the lowest and the highest possible value of `value`, if they are known.
    fn value_range(&self, value: Value) -> Option<[i64; 2]> {
        let (counter, added) = match self.definitions[value] {
            Some(&Operation::Binary(BinaryOperator::Add, counter, added)) => {
                (counter, self.function.as_integer(added)?)
            }
            _ => (value, 0),
        };
        let constant = self.function.as_integer(counter).map(|constant| [constant; 2]);
        Some(constant.or(self.ranges.get(&counter).copied())?.map(|end| end.saturating_add(added)))
    }

    /// Returns the arguments that edges of the given kind pass to the header's parameter at
    /// `index`.
    fn arguments(
        &self,
        header: Block,
        index: usize,
        kind: EdgeKind,
    ) -> impl Iterator<Item = Value> {
        let blocks = self.flow.predecessors[header].iter();
        let blocks = blocks.filter(move |&&block| {
            self.flow.is_back_edge(block, header) == (kind == EdgeKind::Back)
        });
        let edges = blocks.flat_map(|&block| self.function.blocks[block].terminator.edges());
        edges.filter(move |edge| edge.target == header).map(move |edge| edge.arguments[index])
    }

    /// Returns the constant `c` if `value` is `counter + c`.
    fn distance(&self, counter: Value, value: Value) -> Option<i64> {
        match self.definitions[value] {
            _ if value == counter => Some(0),
            Some(&Operation::Binary(BinaryOperator::Add | BinaryOperator::Offset, from, step))
                if from == counter =>
            {
                self.function.as_integer(step)
            }
            _ => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum EdgeKind {
    Entering,
    Back,
}

fn common_value<T: Copy + PartialEq>(mut numbers: impl Iterator<Item = Option<T>>) -> Option<T> {
    let first = numbers.next()??;
    numbers.all(|other| other == Some(first)).then_some(first)
}

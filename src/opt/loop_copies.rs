//! Emits copies of a loop's body after the loop's [guard](super::guard), which tests at run time
//! that the copies may be used.

use super::analysis::countable_loops::CountableLoop;
use super::duplicate::{Renaming, describe};
use super::guard::Guard;
use crate::mir::{BlockData, Function, Terminator, Value};

/// The size, in instructions, at which a function gets no more copies of loops. It is well below
/// the size at which the back end stops optimising a function.
const MAX_FUNCTION_SIZE: usize = 4_000;

/// Calls `add` on each loop until the function is too large, and returns whether any loop was
/// copied. `add` returns `None` if it makes no copy.
pub(super) fn for_each_loop(
    function: &mut Function,
    loops: &[CountableLoop],
    add: impl Fn(&mut Function, &CountableLoop) -> Option<()>,
) -> bool {
    let mut changed = false;
    for countable in loops {
        if function.size() >= MAX_FUNCTION_SIZE {
            break;
        }
        changed |= add(function, countable).is_some();
    }
    changed
}

impl Guard<'_> {
    /// Emits one iteration without the header's exit test. `values` are the arguments for the
    /// header, and the result is the arguments for the next iteration.
    ///
    /// `edit` is applied to each copied block while its operands still refer to the original loop.
    pub fn copy_iteration(
        &mut self,
        countable: &CountableLoop,
        values: &[Value],
        edit: impl Fn(&mut BlockData),
    ) -> Vec<Value> {
        let copies = Vec::from_iter(countable.blocks.iter().map(|_| self.builder.new_block()));
        let end = self.builder.new_block();
        let index_of = |target| countable.blocks.iter().position(|&block| block == target);
        let function = self.builder.function_mut();
        let mut renaming = Renaming::default();
        for (&block, &new_block) in countable.blocks.iter().zip(&copies) {
            let mut copy = renaming.copy_block(&function.blocks[block].clone(), describe, function);
            edit(&mut copy);
            copy.map_operands(|value| renaming.get(value).unwrap_or(value));
            if block == countable.header()
                && let Some(inward) =
                    copy.terminator.edges().iter().find(|edge| index_of(edge.target).is_some())
            {
                copy.terminator = Terminator::Jump(inward.clone());
            }
            // A back edge ends the iteration, and any other edge leads to the copy of its target.
            for edge in copy.terminator.edges_mut() {
                edge.target = index_of(edge.target)
                    .filter(|&index| index > 0)
                    .map_or(end, |index| copies[index]);
            }
            function.blocks[new_block] = copy;
        }
        self.builder.jump(copies[0], values);
        self.builder.switch_to(end);
        self.builder.new_parameters_for(end, values)
    }

    /// Emits a loop that runs `trip_count` iterations. Its loop-carried values start as `values`,
    /// and their final values are returned.
    ///
    /// The loop has one induction variable for each of `strides`, which must not be 0, and each
    /// starts at 0. `iteration` emits the body: it receives the current values and the induction
    /// variables, and returns the next values.
    pub fn emit_loop(
        &mut self,
        trip_count: Value,
        strides: &[i64],
        values: &[Value],
        iteration: impl FnOnce(&mut Self, &[Value], &[Value]) -> Vec<Value>,
    ) -> Vec<Value> {
        let end = self.times(trip_count, strides[0]);
        let [test, body, exit] = self.builder.new_blocks();
        let zeros = vec![self.builder.i64(0); strides.len()];
        self.builder.jump(test, &[values, &zeros].concat());

        self.builder.switch_to(test);
        let current = self.builder.new_parameters_for(test, values);
        let counts = self.builder.new_parameters_for(test, &zeros);
        let continues = self.is_before_end(counts[0], end, strides[0]);
        self.builder.branch(continues, body, exit);

        self.builder.switch_to(body);
        let mut next = iteration(self, &current, &counts);
        next.extend(counts.iter().zip(strides).map(|(&count, &stride)| self.plus(count, stride)));
        self.builder.jump(test, &next);
        self.builder.switch_to(exit);
        current
    }
}

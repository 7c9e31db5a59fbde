//! Recognises loops that count, as `for i := 0; i < n; i += 1` does.

use cranelift_entity::SecondaryMap;

use super::flow::{Flow, Loop};
use super::{BinaryOperator, Block, Comparison, Function, Operation, Terminator, Value};

/// A loop that goes on while `counter comparison bound` holds, where the counter is a parameter of
/// its header. It may have other ways out as well.
pub(crate) struct CountedLoop {
    /// The result of that comparison, on which the header branches.
    pub test: Value,
    pub comparison: Comparison,
    /// The same in every turn.
    pub bound: Value,
    /// What every turn adds to the counter.
    pub step: i64,
}

/// Valid until the function is changed.
pub(crate) struct CountedLoops<'a> {
    function: &'a Function,
    flow: &'a Flow,
    definitions: SecondaryMap<Value, Option<&'a Operation>>,
    homes: SecondaryMap<Value, Block>,
}

impl<'a> CountedLoops<'a> {
    pub fn new(function: &'a Function, flow: &'a Flow) -> Self {
        Self { function, flow, definitions: function.definitions(), homes: flow.homes(function) }
    }

    /// It expects simplified code, in which `i - 1` is `i + -1` and a constant stands on the right.
    pub fn find(&self, natural_loop: &Loop) -> Option<CountedLoop> {
        let is_inside = |block| self.flow.loop_contains(natural_loop, block);

        // The header must stay in the loop exactly while a comparison holds.
        let header = &self.function.blocks[natural_loop.header];
        let Terminator::Branch(test, [if_true, if_false]) = &header.terminator else { return None };
        if !is_inside(if_true.target) || is_inside(if_false.target) {
            return None;
        }

        // That must compare one of its parameters with a value from before the loop.
        let &Operation::Compare(comparison, counter, bound) = self.definitions[*test]? else {
            return None;
        };
        let index = header.parameters.iter().position(|&parameter| parameter == counter)?;
        if is_inside(self.homes[bound]) {
            return None;
        }

        // Every way back must add the same constant to that parameter.
        let blocks = natural_loop.blocks.iter().map(|&block| &self.function.blocks[block]);
        let edges = blocks.flat_map(|block| block.terminator.edges());
        let back_edges = edges.filter(|edge| edge.target == natural_loop.header);
        let mut steps = back_edges.map(|edge| self.step_from(counter, edge.arguments[index]));
        let step = steps.next()??;
        let is_steady = steps.all(|other| other == Some(step));
        is_steady.then_some(CountedLoop { test: *test, comparison, bound, step })
    }

    /// `c`, if `next` is `counter + c`.
    fn step_from(&self, counter: Value, next: Value) -> Option<i64> {
        match *self.definitions[next]? {
            Operation::Binary(BinaryOperator::Add, from, step) if from == counter => {
                self.function.as_integer(step)
            }
            _ => None,
        }
    }
}

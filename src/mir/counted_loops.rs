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

        let step = self.step(natural_loop, index)?;
        Some(CountedLoop { test: *test, comparison, bound, step })
    }

    /// The constant that every way back adds to this parameter of the header, if there is one.
    pub fn step(&self, natural_loop: &Loop, index: usize) -> Option<i64> {
        let counter = self.function.blocks[natural_loop.header].parameters[index];
        let passed = self.arguments(natural_loop.header, index, Way::Back);
        the_same(passed.map(|next| self.distance(counter, next)))
    }

    /// About how many turns the loop takes at most, if constants say so. It may test anywhere, and
    /// so may have been rotated.
    pub fn most_turns(&self, natural_loop: &Loop) -> Option<u64> {
        let last = *self.flow.predecessors[natural_loop.header].last()?;
        let always_run =
            natural_loop.blocks.iter().filter(|&&block| self.flow.dominates(block, last));
        always_run.filter_map(|&block| self.turns_allowed_by(natural_loop, block)).min()
    }

    fn turns_allowed_by(&self, natural_loop: &Loop, block: Block) -> Option<u64> {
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
        let bound = self.function.as_integer(bound)?;
        let parameters = &self.function.blocks[natural_loop.header].parameters;
        let index =
            parameters.iter().position(|&counter| self.distance(counter, tested).is_some())?;
        let starts = self.arguments(natural_loop.header, index, Way::In);
        let start = the_same(starts.map(|start| self.function.as_integer(start)))?;
        let step = self.step(natural_loop, index)?;
        let nears_bound = match comparison {
            Comparison::Less | Comparison::LessOrEqual => step > 0,
            Comparison::Greater | Comparison::GreaterOrEqual => step < 0,
            _ => comparison == Comparison::NotEqual,
        };
        u64::try_from(bound.checked_sub(start)?.checked_div(step)?).ok().filter(|_| nears_bound)
    }

    /// What the edges of one kind pass to a parameter of the header.
    fn arguments(&self, header: Block, index: usize, way: Way) -> impl Iterator<Item = Value> {
        let blocks = self.flow.predecessors[header].iter();
        let blocks = blocks
            .filter(move |&&block| self.flow.is_back_edge(block, header) == (way == Way::Back));
        let edges = blocks.flat_map(|&block| self.function.blocks[block].terminator.edges());
        edges.filter(move |edge| edge.target == header).map(move |edge| edge.arguments[index])
    }

    /// `c`, if `value` is `counter + c`.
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
enum Way {
    In,
    Back,
}

fn the_same(mut numbers: impl Iterator<Item = Option<i64>>) -> Option<i64> {
    let first = numbers.next()??;
    numbers.all(|other| other == Some(first)).then_some(first)
}

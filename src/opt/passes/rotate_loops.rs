//! Copies a loop's test to its end, so that each turn takes one branch instead of a branch and a
//! jump.

use cranelift_entity::SecondaryMap;

use crate::mir::flow::{Flow, Loop};
use crate::mir::*;
use crate::opt::context::Goal;
use crate::opt::duplicate::{Split, is_cheap_to_copy, split_blocks};

const MOST_COPIED: usize = 12;

pub(crate) fn run(function: &mut Function, goal: Goal) -> bool {
    let flow = Flow::new(function);
    let (mut splits, mut counts_to_bound) = (Vec::new(), Vec::new());
    let definitions = function.definitions();
    let homes = flow.homes(function);
    for natural_loop in flow.loops() {
        let header = natural_loop.header;
        let inside = |block| flow.loop_contains(&natural_loop, block);
        let leaves = |block: Block| {
            function.blocks[block].terminator.edges().iter().any(|edge| !inside(edge.target))
        };
        let latches: Vec<_> =
            flow.predecessors[header].iter().copied().filter(|&block| inside(block)).collect();
        if leaves(header)
            && !latches.iter().any(|&latch| leaves(latch))
            && is_cheap_to_copy(function, header, MOST_COPIED)
        {
            let is_invariant = |value| !inside(homes[value]);
            counts_to_bound.push(
                goal == Goal::Interpreter
                    && counts_by_one(function, &flow, &natural_loop, &definitions, is_invariant)
                        .is_some(),
            );
            splits.push(Split { block: header, predecessors: latches });
        }
    }
    if splits.is_empty() {
        return false;
    }
    for (copy, _) in split_blocks(function, &splits)
        .into_iter()
        .zip(counts_to_bound)
        .filter(|&(_, counts)| counts)
    {
        test_for_inequality(function, copy);
    }
    true
}

/// Succeeds if the loop runs while `i < n` and adds 1 to `i`, or while `i > n` and subtracts 1.
/// After the first turn, that test is the same as `i != n`.
fn counts_by_one(
    function: &Function,
    flow: &Flow,
    natural_loop: &Loop,
    definitions: &SecondaryMap<Value, Option<&Operation>>,
    is_invariant: impl Fn(Value) -> bool,
) -> Option<()> {
    let header = &function.blocks[natural_loop.header];
    let Terminator::Branch(condition, [if_true, _]) = &header.terminator else { return None };
    let &Operation::Compare(comparison, counter, bound) = definitions[*condition]? else {
        return None;
    };
    let step = match (comparison, function.as_integer(bound).map(i32::try_from)) {
        (Comparison::Less, _) => 1,
        (Comparison::Greater, _) => -1,
        (Comparison::LessOrEqual, Some(Ok(bound))) if bound < i32::MAX => 1,
        (Comparison::GreaterOrEqual, Some(Ok(bound))) if bound > i32::MIN => -1,
        _ => return None,
    };
    let index = header.parameters.iter().position(|&parameter| parameter == counter)?;
    let is_next = |value: Value| matches!(definitions[value], Some(&Operation::Binary(BinaryOperator::Add, from, by)) if from == counter && function.as_integer(by) == Some(step));
    let edges =
        natural_loop.blocks.iter().flat_map(|&block| function.blocks[block].terminator.edges());
    let always_steps = edges
        .filter(|edge| edge.target == natural_loop.header)
        .all(|edge| is_next(edge.arguments[index]));
    let is_tested_last = header.instructions.last()?.results.single() == Some(*condition);
    (always_steps
        && is_tested_last
        && is_invariant(bound)
        && flow.loop_contains(natural_loop, if_true.target))
    .then_some(())
}

/// An interpreter can jump on inequality in one instruction, but needs two for an ordering.
fn test_for_inequality(function: &mut Function, block: Block) {
    let mut instructions = std::mem::take(&mut function.blocks[block].instructions);
    let last_comparison = instructions
        .iter_mut()
        .rev()
        .find(|instruction| matches!(instruction.operation, Operation::Compare(..)));
    if let Some(Instruction { operation: Operation::Compare(comparison, _, bound), .. }) =
        last_comparison
    {
        let beyond = i64::from(*comparison == Comparison::LessOrEqual)
            - i64::from(*comparison == Comparison::GreaterOrEqual);
        if let Some(constant) = function.as_integer(*bound) {
            *bound = function.integer(function.type_of(*bound), constant + beyond);
        }
        *comparison = Comparison::NotEqual;
    }
    function.blocks[block].instructions = instructions;
}

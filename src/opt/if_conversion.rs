//! Replaces a branch around a few cheap instructions by doing them always and selecting the
//! result. A processor cannot mispredict a select.

use super::hoist::is_harmless;
use crate::mir::flow::Flow;
use crate::mir::*;

const MOST_INSTRUCTIONS: usize = 4;
const MOST_SELECTS: usize = 2;

pub(super) fn run(function: &mut Function) -> bool {
    let flow = Flow::new(function);
    let mut changed = false;
    for &block in flow.order.iter().rev() {
        changed |= convert(function, &flow, block).is_some();
    }
    changed
}

fn convert(function: &mut Function, flow: &Flow, block: Block) -> Option<()> {
    let Terminator::Branch(condition, edges) = function.blocks[block].terminator.clone() else {
        return None;
    };
    // For each side: the block that it passes through, if any, and the edge that ends it.
    let [(left_arm, left), (right_arm, right)] =
        edges.map(|edge| match &function.blocks[edge.target].terminator {
            Terminator::Jump(onward)
                if flow.predecessors[edge.target].len() == 1 && edge.arguments.is_empty() =>
            {
                (Some(edge.target), onward.clone())
            }
            _ => (None, edge),
        });
    let arms = [left_arm, right_arm].into_iter().flatten();
    let instructions = arms.clone().flat_map(|arm| &function.blocks[arm].instructions);
    let differing =
        || left.arguments.iter().zip(&right.arguments).filter(|(left, right)| left != right);
    // x86-64 selects floats by branching anyway.
    let is_selectable = |&value| !matches!(function.type_of(value), Type::Float | Type::FloatPair);
    if left.target != right.target
        || instructions.clone().count() > MOST_INSTRUCTIONS
        || !instructions.clone().all(|instruction| is_harmless(function, &instruction.operation))
        || differing().count() > MOST_SELECTS
        || !differing().all(|(value, _)| is_selectable(value))
    {
        return None;
    }
    for arm in arms {
        let moved = std::mem::take(&mut function.blocks[arm]).instructions;
        function.blocks[block].instructions.extend(moved);
    }
    let mut arguments = left.arguments;
    for (argument, other) in
        arguments.iter_mut().zip(right.arguments).filter(|(argument, other)| **argument != *other)
    {
        let operation = Operation::Select(condition, *argument, other);
        *argument = function.new_value(function.type_of(other));
        function.blocks[block].instructions.push(Instruction {
            operation,
            results: (*argument).into(),
            line: 0,
        });
    }
    function.blocks[block].terminator = Terminator::Jump(Edge { target: left.target, arguments });
    Some(())
}

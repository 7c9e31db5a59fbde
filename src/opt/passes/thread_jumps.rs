//! Jump threading: if the constant arguments of an edge determine the outcome of the next branch,
//! the edge gets its own copy of that branch, which is then folded. This removes the second test
//! after an inlined `return false`, or after a built-in function sets an error flag.
//!
//! ```text
//! if full { ok = false }    =>  if full { fail() }
//! else { ok = push() }          else if push() { go_on() }
//! if ok { go_on() }             else { fail() }
//! else { fail() }
//! ```

use rustc_hash::FxHashMap;

use crate::mir::flow::Flow;
use crate::mir::{Block, Constant, Edge, Function, Terminator, Value, evaluate};
use crate::opt::duplicate::{BlockSplit, is_cheap_to_copy, split_blocks};
use crate::opt::history::Pass;

pub(crate) const PASS: Pass = Pass {
    name: "thread_jumps",
    summary: "Lets a jump skip a branch whose outcome is known from the jump's arguments.",
};

const MAX_COPIED: usize = 3;

pub(crate) fn run(function: &mut Function) -> bool {
    let flow = Flow::new(function);
    let mut splits = Vec::new();
    for &block in &flow.order {
        // Copying a loop's header would give the loop a second entry.
        let predecessors = &flow.predecessors[block];
        if predecessors.len() < 2
            || flow.is_loop_header(block)
            || !is_cheap_to_copy(function, block, MAX_COPIED)
        {
            continue;
        }
        let outcome = |predecessor: Block| {
            let edges = function.blocks[predecessor].terminator.edges();
            let mut edges_here = edges.iter().filter(|edge| edge.target == block);
            match (edges_here.next(), edges_here.next()) {
                (Some(only), None) => decided_by(function, only),
                _ => None,
            }
        };
        // At most one copy is made, for the predecessors that share the first known outcome. If
        // they all share it, the branch is left for `propagate` or `ranges` to fold.
        if let Some(first) = predecessors.iter().find_map(|&predecessor| outcome(predecessor)) {
            let alike: Vec<_> = predecessors
                .iter()
                .copied()
                .filter(|&predecessor| outcome(predecessor) == Some(first))
                .collect();
            if alike.len() < predecessors.len() {
                splits.push(BlockSplit { block, predecessors: alike });
            }
        }
    }
    if splits.is_empty() {
        return false;
    }
    split_blocks(function, &splits);
    true
}

/// Returns the outcome of the branch that ends the edge's target, if the edge's arguments determine
/// it.
fn decided_by(function: &Function, edge: &Edge) -> Option<bool> {
    let target = &function.blocks[edge.target];
    let Terminator::Branch(condition, _) = target.terminator else { return None };
    let arguments = target.parameters.iter().zip(&edge.arguments);
    let mut known: FxHashMap<Value, Constant> = arguments
        .filter_map(|(&parameter, &argument)| {
            Some((parameter, function.as_constant(argument)?.clone()))
        })
        .collect();
    for instruction in &target.instructions {
        let constant = |value| known.get(&value).or(function.as_constant(value));
        if let Some(result) = evaluate::operation(&instruction.operation, constant) {
            known.insert(instruction.results.first(), result);
        }
    }
    known.get(&condition).map(|truth| *truth == Constant::Bool(true))
}

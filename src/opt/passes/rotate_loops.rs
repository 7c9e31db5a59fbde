//! Loop rotation, or inversion: copies a loop's exit test to the end of the loop, so that each
//! iteration runs one branch instead of a branch and a jump.
//!
//! ```text
//! while i < n {    =>  if i < n {
//!   print i              do { print i; i += 1 }
//!   i += 1               while i < n
//! }                    }
//! ```

use crate::mir::flow::{Flow, Loop};
use crate::mir::loop_counters::{LoopCounter, LoopCounters};
use crate::mir::{Block, Comparison, Function, Operation};
use crate::opt::context::Goal;
use crate::opt::duplicate::{BlockSplit, is_cheap_to_copy, split_blocks};
use crate::opt::history::Pass;

pub(crate) const PASS: Pass = Pass {
    name: "rotate_loops",
    summary: "Copies a loop's test to its end, so that each iteration runs one branch instead of a \
              branch and a jump.",
};

const MAX_COPIED: usize = 12;

pub(crate) fn run(function: &mut Function, goal: Goal) -> bool {
    let flow = Flow::new(function);
    // Rewriting the exit test as `!=` is profitable only for an interpreter.
    let counters = (goal == Goal::Interpreter).then(|| LoopCounters::new(function, &flow));
    let mut splits = Vec::new();
    let mut ends = Vec::new();
    for natural_loop in flow.loops() {
        let Some(split) = plan(function, &flow, &natural_loop) else { continue };
        let counted = counters.as_ref().and_then(|loops| loops.find(&natural_loop));
        ends.push(counted.and_then(|counted| final_value(function, split.block, &counted)));
        splits.push(split);
    }
    if splits.is_empty() {
        return false;
    }
    for (copy, end) in split_blocks(function, &splits).into_iter().zip(ends) {
        if let Some(end) = end {
            test_for_inequality(function, copy, end);
        }
    }
    true
}

/// Plans to redirect the latches to a copy of the header. Returns `None` if the header does not
/// exit the loop, if a latch already does, or if the header is too expensive to copy.
fn plan(function: &Function, flow: &Flow, natural_loop: &Loop) -> Option<BlockSplit> {
    let header = natural_loop.header;
    let is_inside = |block| flow.loop_contains(natural_loop, block);
    let leaves = |block: Block| {
        function.blocks[block].terminator.edges().iter().any(|edge| !is_inside(edge.target))
    };
    let mut latches = flow.predecessors[header].to_vec();
    latches.retain(|&block| is_inside(block));
    let is_worthwhile = leaves(header)
        && !latches.iter().any(|&latch| leaves(latch))
        && is_cheap_to_copy(function, header, MAX_COPIED);
    is_worthwhile.then_some(BlockSplit { block: header, predecessors: latches })
}

/// The first value of the counter for which the loop exits.
#[derive(Clone, Copy)]
enum FinalValue {
    Bound,
    Constant(i64),
}

/// Returns the counter's final value, if the exit test can be rewritten as `!=`. A counter that
/// moves towards its bound by 1 cannot skip it, so once the original test has passed on entry,
/// `i < n` is equivalent to `i != n`, and `i <= 9` to `i != 10`.
fn final_value(function: &Function, header: Block, counted: &LoopCounter) -> Option<FinalValue> {
    let last = function.blocks[header].instructions.last()?;
    if last.results.single() != Some(counted.test) {
        return None;
    }
    match (counted.comparison, counted.step) {
        (Comparison::Less, 1) | (Comparison::Greater, -1) => Some(FinalValue::Bound),
        (Comparison::LessOrEqual, step @ 1) | (Comparison::GreaterOrEqual, step @ -1) => {
            // The interpreter's integers may have only 32 bits.
            let bound = i32::try_from(function.as_integer(counted.bound)?).ok()?;
            Some(FinalValue::Constant(bound.checked_add(step as i32)?.into()))
        }
        _ => None,
    }
}

/// Rewrites the block's exit test as `!=`. The interpreter can branch on inequality in one
/// instruction, but needs two for an ordered comparison.
fn test_for_inequality(function: &mut Function, block: Block, end: FinalValue) {
    let mut instructions = std::mem::take(&mut function.blocks[block].instructions);
    // The test may not be the last instruction, because `split_blocks` can add stores after it.
    for instruction in instructions.iter_mut().rev() {
        if let Operation::Compare(comparison, _, bound) = &mut instruction.operation {
            *comparison = Comparison::NotEqual;
            if let FinalValue::Constant(end) = end {
                *bound = function.integer(function.type_of(*bound), end);
            }
            break;
        }
    }
    function.blocks[block].instructions = instructions;
}

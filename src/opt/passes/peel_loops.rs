//! Loop peeling: copies the first iteration of a single-block loop in front of the loop. Other
//! passes can then remove checks and loads from the loop that the peeled iteration makes redundant.
//!
//! ```text
//! do {             =>  check k < 9; i += 1
//!   check k < 9        while i < n {
//!   i += 1               check k < 9; i += 1
//! } while i < n        }
//! ```

use rustc_hash::FxHashSet;

use crate::mir::flow::Flow;
use crate::mir::{BlockData, Function, Instruction, Operation, Place, Value};
use crate::opt::analysis::aliases::{Aliases, Writes};
use crate::opt::duplicate::{BlockSplit, is_cheap_to_copy, split_blocks};
use crate::opt::history::Pass;

pub(crate) const PASS: Pass = Pass {
    name: "peel_loops",
    summary: "Copies the first iteration of a loop in front of the loop, so that later iterations \
              need not repeat its checks and loads.",
};

const MAX_COPIED: usize = 60;

pub(crate) fn run(function: &mut Function, aliases: &Aliases) -> bool {
    let flow = Flow::new(function);
    let mut splits = Vec::new();
    for &block in &flow.order {
        let predecessors = &flow.predecessors[block];
        if predecessors.contains(&block)
            && is_cheap_to_copy(function, block, MAX_COPIED)
            && repeats_work(&function.blocks[block], aliases)
        {
            let entering =
                predecessors.iter().copied().filter(|&from| !flow.is_back_edge(from, block));
            let entering: Vec<_> = entering.collect();
            // A header with a second back edge belongs to a loop of more than one block.
            if entering.len() + 1 == predecessors.len() {
                splits.push(BlockSplit { block, predecessors: entering });
            }
        }
    }
    if splits.is_empty() {
        return false;
    }
    split_blocks(function, &splits);
    true
}

/// Returns whether every iteration repeats the same check, or loads a value that the previous
/// iteration has already loaded or stored.
fn repeats_work(body: &BlockData, aliases: &Aliases) -> bool {
    let mut writes = Writes::default();
    let mut last_stored = None;
    for Instruction { operation, .. } in &body.instructions {
        aliases.record(&mut writes, operation);
        if let Operation::Store(place @ Place::Memory { .. }, _) = *operation {
            last_stored = Some(place);
        }
    }
    // A value varies if it depends on the loop's parameters, or comes from an impure operation.
    let mut varying: FxHashSet<Value> = body.parameters.iter().copied().collect();
    body.instructions.iter().any(|Instruction { operation, results, .. }| {
        let varies = operation.has_operand(|operand| varying.contains(&operand));
        if varies || !operation.is_pure() {
            varying.extend(results.iter());
        }
        match *operation {
            _ if varies || operation.is_pure() => false,
            Operation::Load(place) => {
                !aliases.may_change(&writes, place)
                    || last_stored.is_some_and(|stored| stored.is_same_as(place))
            }
            _ => matches!(operation, Operation::Check { .. }),
        }
    })
}

//! Loop-invariant code motion (LICM): moves computations whose results do not change in a loop to
//! just before the loop.
//!
//! ```text
//! loop {          =>  n = len(s)
//!   n = len(s)        loop {
//!   print n             print n
//! }                   }
//! ```

use cranelift_entity::SecondaryMap;

use crate::mir::flow::{Flow, Loop};
use crate::mir::{Block, Builtin, Callee, Function, Operation, Place, Terminator, Value};
use crate::opt::analysis::aliases::Writes;
use crate::opt::analysis::speculation::is_cheap_to_speculate;
use crate::opt::context::{Context, Goal};
use crate::opt::history::Pass;

pub(crate) const PASS: Pass = Pass {
    name: "hoist",
    summary: "Moves computations whose results do not change in a loop to just before the loop.",
};

/// The limit on the work of the pass. An inner loop is visited again for each enclosing loop, so
/// deep loop nests are only partly optimised.
const VISITS_PER_INSTRUCTION: usize = 8;

pub(crate) fn run(function: &mut Function, context: &Context) -> bool {
    let flow = Flow::new(function);
    let mut defining_blocks = flow.defining_blocks(function);
    let mut budget = function.size() * VISITS_PER_INSTRUCTION;
    let mut changed = false;
    for natural_loop in flow.loops() {
        let size = natural_loop
            .blocks
            .iter()
            .map(|&block| function.blocks[block].instructions.len() + 1)
            .sum();
        let Some(rest) = budget.checked_sub(size) else { break };
        budget = rest;
        changed |= hoist_from(function, context, &flow, &natural_loop, &mut defining_blocks);
    }
    changed
}

fn hoist_from(
    function: &mut Function,
    context: &Context,
    flow: &Flow,
    natural_loop: &Loop,
    defining_blocks: &mut SecondaryMap<Value, Block>,
) -> bool {
    // Hoisted instructions are safe to speculate, so the header's immediate dominator can serve as
    // the preheader. A load also needs that block to be the header's only predecessor outside the
    // loop, so that no store comes in between.
    let Some(before) = flow.parent(natural_loop.header) else { return false };
    let is_entered_directly = flow.predecessors[natural_loop.header]
        .iter()
        .all(|&block| block == before || flow.loop_contains(natural_loop, block));
    let is_entered_always =
        is_entered_directly && matches!(function.blocks[before].terminator, Terminator::Jump(_));
    let mut writes = Writes::default();
    for instruction in
        natural_loop.blocks.iter().flat_map(|&block| &function.blocks[block].instructions)
    {
        context.aliases.record(&mut writes, &instruction.operation);
    }
    // The blocks are in reverse postorder, so one sweep hoists an instruction after its operands.
    let mut hoisted = Vec::new();
    for &block in &natural_loop.blocks {
        let mut instructions = std::mem::take(&mut function.blocks[block].instructions);
        hoisted.extend(instructions.extract_if(.., |instruction| {
            let may_run_earlier = match instruction.operation {
                Operation::Load(place @ (Place::Slot(_) | Place::Global(_))) => {
                    is_entered_directly && !context.aliases.may_change(&writes, place)
                }
                Operation::Call(Callee::Builtin(Builtin::TextLength), _) => true,
                // Cranelift hoists arithmetic itself. For an interpreter, arithmetic is hoisted
                // only if it would run anyway, because otherwise it might introduce an overflow.
                ref operation => {
                    context.goal == Goal::Interpreter
                        && is_entered_always
                        && block == natural_loop.header
                        && is_cheap_to_speculate(function, operation)
                }
            };
            let is_from_loop = |operand| flow.loop_contains(natural_loop, defining_blocks[operand]);
            let is_movable = may_run_earlier && !instruction.operation.has_operand(is_from_loop);
            if is_movable {
                defining_blocks[instruction.results.first()] = before;
            }
            is_movable
        }));
        function.blocks[block].instructions = instructions;
    }
    let changed = !hoisted.is_empty();
    function.blocks[before].instructions.extend(hoisted);
    changed
}

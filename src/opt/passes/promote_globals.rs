//! Scalar promotion, or store motion: if a loop modifies a global, keeps its value in a local
//! variable and stores it back when the loop exits.
//!
//! ```text
//! loop {                 =>  n = count
//!   count = count + 1        loop { n = n + 1 }
//! }                          count = n
//! ```

use cranelift_entity::EntitySet;

use crate::mir::flow::{Flow, Loop};
use crate::mir::{Block, Builder, Function, Global, Instruction, Operation, Place, Type};
use crate::opt::analysis::aliases::Aliases;
use crate::opt::duplicate::new_preheader;
use crate::opt::history::Pass;

pub(crate) const PASS: Pass = Pass {
    name: "promote_globals",
    summary: "Keeps a global in a register during a loop that modifies it.",
};

/// The limit on the globals promoted in one loop, each of which occupies a register.
const MAX_GLOBALS: usize = 4;

pub(crate) fn run(function: &mut Function, aliases: &Aliases) -> bool {
    if !function
        .operations()
        .any(|operation| matches!(operation, Operation::Store(Place::Global(_), _)))
    {
        return false;
    }
    let flow = Flow::new(function);
    // Only innermost loops are transformed. A loop is skipped if it is entered directly from a
    // transformed loop, whose new exit blocks are not in `flow`.
    let mut transformed = EntitySet::<Block>::new();
    let mut changed = false;
    for natural_loop in flow.loops() {
        let blocks = &natural_loop.blocks;
        let is_innermost = blocks[1..].iter().all(|&block| !flow.is_loop_header(block));
        let predecessors = &flow.predecessors[natural_loop.header];
        if is_innermost && predecessors.iter().all(|&block| !transformed.contains(block)) {
            let globals = promotable_globals(function, aliases, blocks);
            if !globals.is_empty() {
                promote(function, &flow, &natural_loop, &globals);
                transformed.extend(blocks.iter().copied());
                changed = true;
            }
        }
    }
    changed
}

/// Returns the globals that the loop stores to and that no other code can observe while it runs, up
/// to `MAX_GLOBALS`. A global that contains a pointer is excluded, because the pointer must stay
/// where the garbage collector looks for it.
fn promotable_globals(
    function: &Function,
    aliases: &Aliases,
    blocks: &[Block],
) -> Vec<(Global, Type)> {
    let mut globals = Vec::new();
    for Instruction { operation, .. } in
        blocks.iter().flat_map(|&block| &function.blocks[block].instructions)
    {
        match *operation {
            Operation::Call(..) => return Vec::new(),
            Operation::Store(place @ Place::Global(global), value) => {
                let value_type = function.type_of(value);
                if value_type != Type::Pointer
                    && !aliases.is_exposed(place)
                    && !globals.contains(&(global, value_type))
                {
                    globals.push((global, value_type));
                }
            }
            _ => {}
        }
    }
    globals.truncate(MAX_GLOBALS);
    globals
}

/// Moves each global into a slot during the loop. The `promote` pass later turns the slots into SSA
/// values.
fn promote(function: &mut Function, flow: &Flow, natural_loop: &Loop, globals: &[(Global, Type)]) {
    let is_outside = |block: &Block| !natural_loop.blocks.contains(block);
    let entering =
        Vec::from_iter(flow.predecessors[natural_loop.header].iter().copied().filter(is_outside));
    let entry = new_preheader(function, natural_loop.header, &entering);
    let mut exits = Vec::new();
    for &block in &natural_loop.blocks {
        let targets = function.blocks[block].terminator.edges().iter().map(|edge| edge.target);
        // A block of the loop has at most one edge that leaves it.
        if let Some(target) = targets.into_iter().find(is_outside) {
            exits.push(new_preheader(function, target, &[block]));
        }
    }
    let origin = function.blocks[natural_loop.header].terminator_origin;
    for &(global, value_type) in globals {
        let global = Place::Global(global);
        let mut builder = Builder::at(&mut *function, entry, origin);
        let slot = builder.variable("promoted", value_type);
        let start = builder.load(global, value_type);
        builder.store(slot, start);
        for &exit in &exits {
            builder.switch_to(exit);
            let end = builder.load(slot, value_type);
            builder.store(global, end);
        }
        for &block in &natural_loop.blocks {
            let places = function.blocks[block]
                .instructions
                .iter_mut()
                .filter_map(|each| each.operation.place_mut());
            places.filter(|place| **place == global).for_each(|place| *place = slot);
        }
    }
}

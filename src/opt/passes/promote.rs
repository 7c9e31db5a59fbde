//! SSA construction (mem2reg): promotes stack slots whose address is never taken to SSA values,
//! using the dominance-frontier algorithm of Cytron et al. A slot that is a garbage-collection root
//! loses its loads but keeps its stores, because the collector reads the slot.
//!
//! ```text
//! block0: store x, 1                  =>  block0: branch c, block1, block2(1)
//!         branch c, block1, block2        block1: jump block2(2)
//! block1: store x, 2; jump block2         block2(v1): return v1
//! block2: v1 = load x; return v1
//! ```

use cranelift_entity::{EntitySet, SecondaryMap, packed_option::PackedOption};

use crate::mir::flow::{Flow, Visit};
use crate::mir::{Block, Constant, Function, Operation, Place, Slot, Substitution, Value};
use crate::opt::history::Pass;

pub(crate) const PASS: Pass = Pass {
    name: "promote",
    summary: "Turns variables in memory into SSA values, with block parameters where paths meet.",
};

/// The budget of block arguments for each instruction of the function. Without it, their number
/// could be quadratic (variables times edges). Once it is spent, the remaining variables stay in
/// their slots.
const ARGUMENTS_PER_INSTRUCTION: usize = 16;
/// The upper limit on the budget. A function that needs more arguments is too large for the back
/// ends to keep its values in registers.
const MAX_ARGUMENTS: usize = 40_000;

#[derive(Clone, Default)]
struct SlotUsage {
    stored_in: Vec<Block>,
    /// Whether some block loads the slot before storing to it, so that it is live across blocks.
    crosses_blocks: bool,
    must_stay: bool,
}

pub(crate) fn run(function: &mut Function) {
    if function.slots.is_empty() {
        return;
    }
    let flow = Flow::new(function);
    // Find the blocks that store to each slot, add a block parameter wherever different stores
    // meet, and then replace each load with the value that reaches it.
    let mut usages = find_usages(function, &flow);
    let parameters = add_parameters(function, &flow, &mut usages);
    rename(function, &flow, &usages, &parameters);
    remove_slots(function, &usages);
}

fn find_usages(function: &Function, flow: &Flow) -> SecondaryMap<Slot, SlotUsage> {
    let mut usages = SecondaryMap::<Slot, SlotUsage>::with_capacity(function.slots.len());
    for &block in &flow.order {
        for instruction in &function.blocks[block].instructions {
            match instruction.operation {
                // A load that follows a store in the same block needs no block parameter.
                Operation::Load(Place::Slot(slot))
                    if usages[slot].stored_in.last() != Some(&block) =>
                {
                    usages[slot].crosses_blocks = true;
                }
                Operation::Store(Place::Slot(slot), _)
                    if usages[slot].stored_in.last() != Some(&block) =>
                {
                    usages[slot].stored_in.push(block);
                }
                Operation::AddressOf(Place::Slot(slot)) => usages[slot].must_stay = true,
                _ => {}
            }
        }
    }
    usages
}

/// Computes the dominance frontier of each block with the algorithm of Cooper, Harvey and Kennedy.
fn dominance_frontiers(flow: &Flow) -> SecondaryMap<Block, Vec<Block>> {
    let mut frontiers = SecondaryMap::<Block, Vec<Block>>::new();
    for &join in flow.order.iter().filter(|&&block| flow.predecessors[block].len() > 1) {
        for &predecessor in &flow.predecessors[join] {
            // The join is in the frontier of every block on the path up the dominator tree from the
            // predecessor to the join's immediate dominator, excluding the latter.
            let mut runner = Some(predecessor);
            while let Some(block) = runner
                && runner != flow.parent(join)
                && frontiers[block].last() != Some(&join)
            {
                frontiers[block].push(join);
                runner = flow.parent(block);
            }
        }
    }
    frontiers
}

/// Adds a parameter for each slot to the blocks in the iterated dominance frontier of its stores,
/// and returns the new parameters of each block.
fn add_parameters(
    function: &mut Function,
    flow: &Flow,
    usages: &mut SecondaryMap<Slot, SlotUsage>,
) -> SecondaryMap<Block, Vec<(Slot, Value)>> {
    let frontiers = dominance_frontiers(flow);
    // The pass runs many times, so the arguments added by earlier runs count against the budget.
    let edges = function.blocks.values().flat_map(|block| block.terminator.edges());
    let existing = edges.map(|edge| edge.arguments.len()).sum();
    let mut budget = (function.size() * ARGUMENTS_PER_INSTRUCTION)
        .clamp(10_000, MAX_ARGUMENTS)
        .saturating_sub(existing);
    let mut parameters = SecondaryMap::<Block, Vec<(Slot, Value)>>::new();
    let mut seen_for = SecondaryMap::<Block, PackedOption<Slot>>::new();
    for (slot, usage) in
        usages.iter_mut().filter(|(_, usage)| usage.crosses_blocks && !usage.must_stay)
    {
        let mut pending = std::mem::take(&mut usage.stored_in);
        let mut joins = Vec::new();
        // A new parameter is itself a definition, so the join's frontier needs parameters too.
        while !usage.must_stay
            && let Some(block) = pending.pop()
        {
            for &join in &frontiers[block] {
                if seen_for[join].expand() != Some(slot) {
                    seen_for[join] = slot.into();
                    pending.push(join);
                    joins.push(join);
                    budget = budget.saturating_sub(flow.predecessors[join].len());
                    usage.must_stay = budget == 0;
                }
            }
        }
        if usage.must_stay {
            continue;
        }
        for join in joins {
            let parameter = function.new_parameter(join, function.slots[slot].holds);
            function.value_names[parameter] = function.slots[slot].name.clone();
            parameters[join].push((slot, parameter));
        }
    }
    parameters
}

/// Replaces each load with the value that reaches it, and passes arguments to the new parameters.
fn rename(
    function: &mut Function,
    flow: &Flow,
    usages: &SecondaryMap<Slot, SlotUsage>,
    parameters: &SecondaryMap<Block, Vec<(Slot, Value)>>,
) {
    // `current` contains the value of each slot during a walk of the dominator tree. Entering a
    // block records a checkpoint in the undo log, and leaving the block rolls back to it.
    let mut current = SecondaryMap::<Slot, Option<Value>>::new();
    let mut undo_log = Vec::new();
    let mut checkpoints = Vec::new();
    let mut substitution = Substitution::default();
    let or_zero = |function: &mut Function, value: Option<Value>, slot: Slot| {
        value.unwrap_or_else(|| function.constant(Constant::zero(function.slots[slot].holds)))
    };
    for visit in flow.walk() {
        let Visit::Enter(block) = visit else {
            for (slot, value) in undo_log.drain(checkpoints.pop().unwrap_or(0)..).rev() {
                current[slot] = value;
            }
            continue;
        };
        checkpoints.push(undo_log.len());
        for &(slot, parameter) in &parameters[block] {
            undo_log.push((slot, current[slot].replace(parameter)));
        }
        let mut data = std::mem::take(&mut function.blocks[block]);
        data.instructions.retain(|instruction| {
            match instruction.operation {
                Operation::Load(Place::Slot(slot)) if !usages[slot].must_stay => {
                    substitution.replace(
                        instruction.results.first(),
                        or_zero(function, current[slot], slot),
                    );
                }
                Operation::Store(Place::Slot(slot), value) if !usages[slot].must_stay => {
                    let value = substitution.resolve(value);
                    undo_log.push((slot, current[slot].replace(value)));
                    if function.value_names[value].is_none() {
                        function.value_names[value] = function.slots[slot].name.clone();
                    }
                    return function.slots[slot].is_root;
                }
                _ => return true,
            }
            false
        });
        // A slot that was never stored to reads as zero.
        for edge in data.terminator.edges_mut() {
            let slots = parameters[edge.target].iter().map(|&(slot, _)| slot);
            edge.arguments.extend(slots.map(|slot| or_zero(function, current[slot], slot)));
        }
        function.blocks[block] = data;
    }
    function.substitute(&mut substitution);
    // The walk skipped the unreachable blocks, which may still refer to slots that will be removed.
    let mut reachable = EntitySet::new();
    reachable.extend(flow.order.iter().copied());
    for (_, data) in function.blocks.iter_mut().filter(|&(block, _)| !reachable.contains(block)) {
        *data = Default::default();
    }
}

fn remove_slots(function: &mut Function, usages: &SecondaryMap<Slot, SlotUsage>) {
    let mut renumbered = SecondaryMap::<Slot, Option<Slot>>::new();
    for (slot, data) in std::mem::take(&mut function.slots) {
        if usages[slot].must_stay || data.is_root {
            renumbered[slot] = Some(function.slots.push(data));
        }
    }
    for instruction in function.blocks.values_mut().flat_map(|block| &mut block.instructions) {
        if let Some(Place::Slot(slot)) = instruction.operation.place_mut() {
            *slot = renumbered[*slot].unwrap_or(*slot);
        }
    }
}

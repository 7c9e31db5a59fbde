//! Spills the values that are live across many blocks of a huge function to stack slots.
//!
//! A function is huge if it exceeds [`MAX_OPTIMISED_SIZE`]. It gets Cranelift's single-pass
//! register allocator, which spills these values anyway. But that allocator visits every live value
//! at the start of every block, which takes quadratic time. Storing a value after its definition
//! and reloading it before each use leaves only short live ranges. The distance from definition to
//! use, in blocks, stands in for a liveness analysis.

use cranelift_entity::SecondaryMap;

use super::MAX_OPTIMISED_SIZE;
use crate::mir::{Function, Instruction, Operation, Place, Slot, SlotData, Value, flow};

/// The greatest distance, in blocks, between a definition and a use that does not cause a spill.
const MAX_BLOCKS: usize = 32;

pub(super) fn spill_across_blocks(function: &mut Function) {
    if function.size() <= MAX_OPTIMISED_SIZE {
        return;
    }
    let mut slots = SecondaryMap::<Value, Option<Slot>>::new();
    for value in long_lived_values(function) {
        let holds = function.type_of(value);
        // Vectors are not spilled: slots are not aligned for them, and their loops are small.
        if slots[value].is_none() && !holds.is_vector() {
            slots[value] =
                Some(function.slots.push(SlotData { name: None, holds, is_root: false }));
        }
    }
    if !slots.is_empty() {
        // The reloads are inserted first, so that the operands of the new stores are not reloaded.
        load_before_uses(function, &slots);
        function.store_after_definitions(&slots);
    }
}

/// Returns each value once for every use that is far from its definition. Distances are measured in
/// reverse postorder, which is how the Cranelift translation lays out a huge function.
fn long_lived_values(function: &Function) -> Vec<Value> {
    let mut found = Vec::new();
    let mut defined_at = SecondaryMap::<Value, usize>::new();
    let mut position = 0;
    for block in flow::reverse_postorder(function) {
        let data = &function.blocks[block];
        let mut note_use = |value: Value, distance: usize| {
            let is_far = distance > MAX_BLOCKS && function.as_constant(value).is_none();
            found.extend(is_far.then_some(value));
        };
        position += 1;
        data.parameters.iter().for_each(|&value| defined_at[value] = position);
        for Instruction { operation, results, .. } in &data.instructions {
            operation.for_each_operand(|value| note_use(value, position - defined_at[value]));
            results.iter().for_each(|value| defined_at[value] = position);
            // In machine code, a check ends its block.
            position += usize::from(matches!(operation, Operation::Check { .. }));
        }
        data.terminator.for_each_operand(|value| note_use(value, position - defined_at[value]));
    }
    found
}

/// Replaces every use of a spilled value with a new load from its slot, just before the use.
fn load_before_uses(function: &mut Function, slots: &SecondaryMap<Value, Option<Slot>>) {
    for block in function.blocks.keys() {
        let mut data = std::mem::take(&mut function.blocks[block]);
        let mut reload = |value: Value, origin, code: &mut Vec<Instruction>| {
            let Some(slot) = slots[value] else { return value };
            let loaded = function.new_value(function.type_of(value));
            let operation = Operation::Load(Place::Slot(slot));
            code.push(Instruction { operation, results: loaded.into(), origin });
            loaded
        };
        let code = &mut data.instructions;
        for mut instruction in std::mem::take(code) {
            instruction.operation.map_operands(|value| reload(value, instruction.origin, code));
            code.push(instruction);
        }
        data.terminator.map_operands(|value| reload(value, data.terminator_origin, code));
        function.blocks[block] = data;
    }
}

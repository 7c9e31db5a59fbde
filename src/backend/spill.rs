//! Moves the values that a huge function uses in several blocks into stack slots.
//!
//! Such a function gets the single-pass register allocator, which spills these values anyway. But
//! it visits every live value at the start of every block, and that takes quadratic time.

use cranelift_entity::SecondaryMap;

use super::LARGEST_OPTIMISED;
use crate::mir::{Function, Instruction, Operation, Place, Slot, SlotData, Value};

/// In machine code a check ends its block. So every so many checks count as a new block here.
const CHECKS_PER_BLOCK: usize = 32;

pub(super) fn spill_across_blocks(function: &mut Function) {
    if function.size() <= LARGEST_OPTIMISED {
        return;
    }
    let mut slots = SecondaryMap::<Value, Option<Slot>>::new();
    for value in used_across_blocks(function) {
        let holds = function.type_of(value);
        // Slots are not aligned for vectors, and no vector outlives its small loop.
        if slots[value].is_none() && !holds.is_vector() {
            slots[value] =
                Some(function.slots.push(SlotData { name: None, holds, is_root: false }));
        }
    }
    if !slots.is_empty() {
        load_before_uses(function, &slots);
        function.store_after_definitions(&slots);
    }
}

/// A value is listed once for each such use.
fn used_across_blocks(function: &Function) -> Vec<Value> {
    let mut found = Vec::new();
    let mut defined_in = SecondaryMap::<Value, usize>::new();
    let mut checks = 0;
    for data in function.blocks.values() {
        checks = (checks / CHECKS_PER_BLOCK + 1) * CHECKS_PER_BLOCK;
        let mut note = |value: Value, is_local: bool| {
            found.extend((!is_local && function.as_constant(value).is_none()).then_some(value));
        };
        data.parameters.iter().for_each(|&value| defined_in[value] = checks / CHECKS_PER_BLOCK);
        for Instruction { operation, results, .. } in &data.instructions {
            let block = checks / CHECKS_PER_BLOCK;
            operation.for_each_operand(|value| note(value, defined_in[value] == block));
            results.iter().for_each(|value| defined_in[value] = block);
            checks += usize::from(matches!(operation, Operation::Check { .. }));
        }
        let block = checks / CHECKS_PER_BLOCK;
        data.terminator.for_each_operand(|value| note(value, defined_in[value] == block));
    }
    found
}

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

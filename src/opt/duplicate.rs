//! Copying code, for the passes that inline, rotate, thread and version.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::mir::{
    Block, BlockData, Builder, Function, Instruction, Name, Operation, Place, Results, Slot,
    SlotData, Type, Value,
};

/// Gives the values of copied code new numbers.
#[derive(Default)]
pub(super) struct Renaming {
    values: FxHashMap<Value, Value>,
}

impl Renaming {
    /// Copies a block of `source`, which may be `target` itself, defining its values afresh. The
    /// operands still have their old numbers.
    pub fn copy_block(
        &mut self,
        original: &BlockData,
        describe: impl Fn(&Function, Value) -> (Type, Option<Name>),
        target: &mut Function,
    ) -> BlockData {
        let mut copy = original.clone();
        let mut define = |old: Value| {
            let (of, name) = describe(target, old);
            let new = target.new_value(of);
            if name.is_some() {
                target.value_names[new] = name;
            }
            self.values.insert(old, new);
            new
        };
        copy.parameters.iter_mut().for_each(|parameter| *parameter = define(*parameter));
        for instruction in &mut copy.instructions {
            // New values are numbered in a row, as an instruction's results must be.
            let defined: SmallVec<[Value; 2]> =
                instruction.results.iter().map(&mut define).collect();
            let first = defined.first().map_or(0, |value| value.as_u32() as usize);
            instruction.results = Results::new(first..first + defined.len());
        }
        copy
    }

    pub fn get(&self, old: Value) -> Option<Value> {
        self.values.get(&old).copied()
    }
}

pub(super) fn describe(function: &Function, value: Value) -> (Type, Option<Name>) {
    (function.type_of(value), function.value_names[value].clone())
}

/// Puts a block between `entering` and `header`. It has the same parameters, and hands them on.
pub(super) fn new_preheader(function: &mut Function, header: Block, entering: &[Block]) -> Block {
    let preheader = function.new_block();
    let parameters = function.blocks[header].parameters.clone();
    let origin = function.blocks[header].terminator_origin;
    let mut builder = Builder::at(&mut *function, preheader, origin);
    let arguments = builder.new_parameters_for(preheader, &parameters);
    builder.jump(header, &arguments);
    entering.iter().for_each(|&block| redirect(function, block, header, preheader));
    preheader
}

/// Makes the block's edges to `old` go to `new`.
pub(super) fn redirect(function: &mut Function, block: Block, old: Block, new: Block) {
    for edge in function.blocks[block].terminator.edges_mut() {
        if edge.target == old {
            edge.target = new;
        }
    }
}

/// A block to copy, and the predecessors that are to go to the copy instead.
pub(super) struct BlockSplit {
    pub block: Block,
    pub predecessors: Vec<Block>,
}

/// Each parameter of a copied block costs a slot, a store and some loads.
const MAX_COPIED_PARAMETERS: usize = 32;

/// Whether [`split_blocks`] can copy the block, and that costs at most this many instructions.
pub(super) fn is_cheap_to_copy(function: &Function, block: Block, max_instructions: usize) -> bool {
    let data = &function.blocks[block];
    data.instructions.len() <= max_instructions
        && data.parameters.len() <= MAX_COPIED_PARAMETERS
        && data.defined_values().all(|value| !function.type_of(value).is_vector())
}

/// Returns the copies, in order.
///
/// A value that the block defined now has two definitions. Other blocks get it through a new slot,
/// so that the `promote` pass can work out where the two meet.
pub(super) fn split_blocks(function: &mut Function, splits: &[BlockSplit]) -> Vec<Block> {
    pass_values_through_slots(function, splits);
    let mut copies = SecondaryMap::<Block, Option<Block>>::new();
    for split in splits {
        let mut renaming = Renaming::default();
        let mut copy =
            renaming.copy_block(&function.blocks[split.block].clone(), describe, function);
        copy.map_operands(|value| renaming.get(value).unwrap_or(value));
        copies[split.block] = Some(function.blocks.push(copy));
    }
    let copy_of = |split: &BlockSplit| copies[split.block].unwrap_or(split.block);
    for split in splits {
        // A predecessor may have been copied as well, and then its copy goes the same way.
        let mut predecessors = split.predecessors.clone();
        predecessors.extend(split.predecessors.iter().filter_map(|&block| copies[block]));
        for predecessor in predecessors {
            redirect(function, predecessor, split.block, copy_of(split));
        }
    }
    splits.iter().map(copy_of).collect()
}

fn pass_values_through_slots(function: &mut Function, splits: &[BlockSplit]) {
    let mut defining_blocks = SecondaryMap::<Value, Option<Block>>::new();
    for split in splits {
        function.blocks[split.block]
            .defined_values()
            .for_each(|value| defining_blocks[value] = Some(split.block));
    }
    // Every other block loads such a value at its start,
    let mut slots = SecondaryMap::<Value, Option<Slot>>::new();
    for block in function.blocks.keys() {
        let mut data = std::mem::take(&mut function.blocks[block]);
        let origin = data.first_origin();
        let mut loads = Vec::new();
        data.map_operands(|value| {
            if defining_blocks[value].is_none_or(|defining_block| defining_block == block) {
                return value;
            }
            let (holds, name) = describe(function, value);
            let slot = *slots[value].get_or_insert_with(|| {
                function.slots.push(SlotData { name, holds, is_root: false })
            });
            let loaded = function.new_value(holds);
            loads.push(Instruction {
                operation: Operation::Load(Place::Slot(slot)),
                results: loaded.into(),
                origin,
            });
            loaded
        });
        data.instructions.splice(0..0, loads);
        function.blocks[block] = data;
    }
    // and the defining block stores it at its end.
    for (value, slot) in slots.iter() {
        if let (Some(defining_block), Some(slot)) = (defining_blocks[value], *slot) {
            let store = Operation::Store(Place::Slot(slot), value);
            let data = &mut function.blocks[defining_block];
            data.instructions.push(Instruction::without_result(store, data.terminator_origin));
        }
    }
}

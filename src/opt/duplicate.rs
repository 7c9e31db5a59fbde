//! Code duplication, shared by the passes that inline calls, thread jumps and transform loops.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::mir::{
    Block, BlockData, Builder, Function, Instruction, Name, Operation, Place, Results, Slot,
    SlotData, Type, Value,
};

/// A map from the values of the original code to the new values of its copy.
#[derive(Default)]
pub(super) struct Renaming {
    values: FxHashMap<Value, Value>,
}

impl Renaming {
    /// Copies a block for use in `target`, and creates a new value for each value that it defines.
    /// The block may come from `target` itself. The copy's operands still refer to the old values.
    pub fn copy_block(
        &mut self,
        original: &BlockData,
        describe: impl Fn(&Function, Value) -> (Type, Option<Name>),
        target: &mut Function,
    ) -> BlockData {
        let mut copy = original.clone();
        let mut define = |old: Value| {
            let (ty, name) = describe(target, old);
            let new = target.new_value(ty);
            if name.is_some() {
                target.value_names[new] = name;
            }
            self.values.insert(old, new);
            new
        };
        copy.parameters.iter_mut().for_each(|parameter| *parameter = define(*parameter));
        for instruction in &mut copy.instructions {
            // New values are numbered consecutively, as the results of an instruction must be.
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

/// Inserts a block on the edges from `entering` to `header`, and returns it. The new block has the
/// same parameters as `header`, and passes them on.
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

/// Redirects the edges from `block` to `old`, so that they lead to `new`.
pub(super) fn redirect(function: &mut Function, block: Block, old: Block, new: Block) {
    for edge in function.blocks[block].terminator.edges_mut() {
        if edge.target == old {
            edge.target = new;
        }
    }
}

/// A block to duplicate, and the predecessors to redirect to the copy.
pub(super) struct BlockSplit {
    pub block: Block,
    pub predecessors: Vec<Block>,
}

/// The limit on the parameters of a copied block. Each that another block uses costs a stack slot,
/// a store and some loads (see [`split_blocks`]).
const MAX_COPIED_PARAMETERS: usize = 32;

/// Returns whether [`split_blocks`] can copy the block, and it has at most `max_instructions`.
pub(super) fn is_cheap_to_copy(function: &Function, block: Block, max_instructions: usize) -> bool {
    let data = &function.blocks[block];
    data.instructions.len() <= max_instructions
        && data.parameters.len() <= MAX_COPIED_PARAMETERS
        && data.defined_values().all(|value| !function.type_of(value).is_vector())
}

/// Duplicates each block, redirects its given predecessors, and returns the copies in order.
///
/// Each value that such a block defines then has two definitions. To preserve SSA form, other
/// blocks read the value from a new slot, and the `promote` pass later adds the block parameters.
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
        // If a predecessor has also been copied, its copy must be redirected too.
        let mut predecessors = split.predecessors.clone();
        predecessors.extend(split.predecessors.iter().filter_map(|&block| copies[block]));
        for predecessor in predecessors {
            redirect(function, predecessor, split.block, copy_of(split));
        }
    }
    splits.iter().map(copy_of).collect()
}

/// Demotes to slots the values that are defined in the blocks to be copied and used elsewhere.
fn pass_values_through_slots(function: &mut Function, splits: &[BlockSplit]) {
    let mut defining_blocks = SecondaryMap::<Value, Option<Block>>::new();
    for split in splits {
        function.blocks[split.block]
            .defined_values()
            .for_each(|value| defining_blocks[value] = Some(split.block));
    }
    // Every other block that uses such a value loads it at the start of the block.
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
    // The defining block stores the value at the end of the block.
    for (value, slot) in slots.iter() {
        if let (Some(defining_block), Some(slot)) = (defining_blocks[value], *slot) {
            let store = Operation::Store(Place::Slot(slot), value);
            let data = &mut function.blocks[defining_block];
            data.instructions.push(Instruction::without_result(store, data.terminator_origin));
        }
    }
}

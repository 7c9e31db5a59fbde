//! Keeps the pointers that a program still needs where the garbage collector can find them.
//!
//! The collector scans registers and the stack, but that is not enough. The optimiser, Cranelift
//! and LLVM may all regroup address arithmetic, so that for a while the only value that leads to a
//! tensor lies outside it. This module therefore establishes an invariant that does not depend on
//! how any address is computed:
//!
//! **During a call that may collect, every pointer variable is in a root slot. So is every temporary
//! pointer that the call or later code uses, and the base pointer that it was derived from.**
//!
//! [`add_roots`] runs before any pass, while each pointer is still one that the source computes.
//! From then on, a store to a root slot is a side effect that nothing removes or moves past a call,
//! and no access moves past a call either. So whatever an access reaches has been rooted during
//! every collection before it.

mod verify;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use cranelift_entity::{EntitySet, SecondaryMap};

use super::call_graph::CallGraph;
use super::{
    BinaryOperator, Block, Callee, Function, FunctionId, Instruction, Module, Operation, Place,
    Slot, SlotData, Type, Value, flow,
};

/// A function during which the collector cannot run gets no roots, and so pays nothing.
pub(crate) fn add_roots(module: &mut Module) {
    let effects = Effects::of(module);
    for function in module.functions.values_mut() {
        if function.operations().any(|operation| effects.may_collect(operation)) {
            for slot in function.slots.values_mut() {
                slot.is_root = slot.holds == Type::Pointer;
            }
            let slots = assign_slots(function, intervals_across_collections(function, &effects));
            store_after_definitions(function, &slots);
        }
    }
    debug_assert_eq!(verify::verify_roots(module), Ok(()));
}

/// Which calls may start a collection.
struct Effects {
    never_collects: EntitySet<FunctionId>,
}

impl Effects {
    fn of(module: &Module) -> Self {
        let mut effects = Self { never_collects: EntitySet::new() };
        // Callees come first. In a cycle of several functions, one that has not been visited yet is
        // assumed to collect, and so is a function that another module may define.
        for id in CallGraph::new(module).bottom_up {
            let function = &module.functions[id];
            let collects = |operation: &Operation| {
                operation.called_function() != Some(id) && effects.may_collect(operation)
            };
            if function.linkage.is_final() && !function.operations().any(collects) {
                effects.never_collects.insert(id);
            }
        }
        effects
    }

    fn may_collect(&self, operation: &Operation) -> bool {
        match *operation {
            Operation::Call(Callee::Builtin(builtin), _) => builtin.may_collect(),
            Operation::Call(Callee::Function(callee), _) => !self.never_collects.contains(callee),
            _ => false,
        }
    }
}

/// For each pointer that is an offset from another, the pointer at the start of that chain.
fn base_pointers(function: &Function, order: &[Block]) -> SecondaryMap<Value, Option<Value>> {
    let mut bases = SecondaryMap::<Value, Option<Value>>::new();
    for instruction in order.iter().flat_map(|&block| &function.blocks[block].instructions) {
        if let Operation::Binary(BinaryOperator::Offset, pointer, _) = instruction.operation {
            bases[instruction.results.first()] = bases[pointer].or(Some(pointer));
        }
    }
    bases
}

/// The positions between which a value is live, with the code numbered in reverse postorder.
struct LiveInterval {
    value: Value,
    start: usize,
    end: usize,
}

/// The live intervals of the pointers that need a root, sorted by their starts.
fn intervals_across_collections(function: &Function, effects: &Effects) -> Vec<LiveInterval> {
    let order = flow::reverse_postorder(function);
    let bases = base_pointers(function, &order);
    let mut definitions = Vec::new();
    let mut last_uses = SecondaryMap::<Value, usize>::new();
    let mut block_starts = SecondaryMap::<Block, Option<usize>>::new();
    let mut collections = Vec::new();
    let mut loops = Vec::new();
    let mut position = 0;
    // A use of a derived pointer also counts as a use of its base.
    let mut note_use = |value: Value, position| {
        last_uses[value] = position;
        last_uses[bases[value].unwrap_or(value)] = position;
    };
    for &block in &order {
        let data = &function.blocks[block];
        block_starts[block] = Some(position);
        definitions.extend(data.parameters.iter().map(|&value| (value, position)));
        for Instruction { operation, results, .. } in &data.instructions {
            position += 1;
            operation.for_each_operand(|value| note_use(value, position));
            definitions.extend(results.iter().map(|value| (value, position)));
            collections.extend(effects.may_collect(operation).then_some(position));
        }
        position += 1;
        data.terminator.for_each_operand(|value| note_use(value, position));
        // An edge to a block that already has its position is the back edge of a loop.
        let headers = data.terminator.edges().iter().filter_map(|edge| block_starts[edge.target]);
        loops.extend(headers.map(|header| header..position));
        position += 1;
    }
    loops.sort_unstable_by_key(|code| code.start);

    definitions.retain(|&(value, _)| function.type_of(value) == Type::Pointer);
    let interval = |(value, start)| {
        // A value from before a loop that is used inside it stays live until the loop's end.
        let mut end = last_uses[value];
        for code in &loops[loops.partition_point(|code| code.start <= start)..] {
            if code.start > end {
                break;
            }
            end = end.max(code.end);
        }
        let next_collection =
            collections.get(collections.partition_point(|&call| call <= start))?;
        (*next_collection <= end).then_some(LiveInterval { value, start, end })
    };
    definitions.into_iter().filter_map(interval).collect()
}

/// Linear scan: values whose intervals do not overlap share a slot. That keeps frames small, and
/// overwrites old roots, so that a long expression does not keep all its intermediate tensors.
fn assign_slots(
    function: &mut Function,
    intervals: Vec<LiveInterval>,
) -> SecondaryMap<Value, Option<Slot>> {
    let mut slots = SecondaryMap::new();
    let mut by_end = BinaryHeap::new();
    for LiveInterval { value, start, end } in intervals {
        let slot = match by_end.peek() {
            Some(&Reverse((free_from, slot))) if free_from <= start => {
                by_end.pop();
                slot
            }
            _ => function.slots.push(SlotData { name: None, holds: Type::Pointer, is_root: true }),
        };
        by_end.push(Reverse((end, slot)));
        slots[value] = Some(slot);
    }
    slots
}

fn store_after_definitions(function: &mut Function, slots: &SecondaryMap<Value, Option<Slot>>) {
    let store = |value: Value, origin| {
        let operation = Operation::Store(Place::Slot(slots[value]?), value);
        Some(Instruction::without_result(operation, origin))
    };
    for block in function.blocks.values_mut() {
        let origin = block.first_origin();
        let mut code =
            Vec::from_iter(block.parameters.iter().filter_map(|&each| store(each, origin)));
        for instruction in std::mem::take(&mut block.instructions) {
            let Instruction { results, origin, .. } = instruction;
            code.push(instruction);
            code.extend(results.iter().filter_map(|result| store(result, origin)));
        }
        block.instructions = code;
    }
}

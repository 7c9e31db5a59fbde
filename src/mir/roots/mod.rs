//! Inserts garbage collection roots: stack slots that contain the pointers a program still needs.
//!
//! The collector scans registers and the stack conservatively, but that is not enough. The
//! optimiser, Cranelift and LLVM may all reassociate address arithmetic. If `t + (i - 800)` becomes
//! `(t - 800) + i`, the only live value that leads to the tensor `t` may point outside it. This
//! module therefore establishes an invariant that does not depend on how addresses are computed:
//!
//! **During a call that may collect garbage, every pointer variable is in a root slot. So is every
//! temporary pointer that the call or later code uses, and the base pointer that it was derived
//! from.**
//!
//! [`add_roots`] runs before any pass, while each pointer is still one that the source computes.
//! From then on, a store to a root slot is a side effect that nothing removes or moves past a call,
//! and no memory access moves past a call either. So any object that an access reaches has been
//! rooted during every earlier collection.

mod liveness;
mod verify;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use cranelift_entity::{EntitySet, SecondaryMap};

use super::call_graph::CallGraph;
use super::{
    BinaryOperator, Block, Callee, Function, FunctionId, Module, Operation, Slot, SlotData, Type,
    Value, flow,
};
use liveness::{LiveInterval, live_across_collections};

/// Adds root slots, and the stores to them, to each function during which the collector may run.
/// Other functions get no roots, and so pay nothing.
pub(crate) fn add_roots(module: &mut Module) {
    let effects = CollectionEffects::of(module);
    for function in module.functions.values_mut() {
        if function.operations().any(|operation| effects.may_collect(operation)) {
            // Pointer variables already have slots, which only need to be flagged as roots.
            for slot in function.slots.values_mut() {
                slot.is_root = slot.holds == Type::Pointer;
            }
            let order = flow::reverse_postorder(function);
            let bases = base_pointers(function, &order);
            let mut intervals = live_across_collections(function, &order, &bases, &effects);
            intervals.retain(|interval| function.type_of(interval.value) == Type::Pointer);
            // Each temporary pointer is stored in its root slot as soon as it is defined.
            let slots = assign_slots(function, intervals);
            function.store_after_definitions(&slots);
        }
    }
    debug_assert_eq!(verify::verify_roots(module), Ok(()));
}

/// An interprocedural analysis of which calls may start a collection.
struct CollectionEffects {
    never_collects: EntitySet<FunctionId>,
}

impl CollectionEffects {
    fn of(module: &Module) -> Self {
        let mut effects = Self { never_collects: EntitySet::new() };
        // Visit callees first. A function is assumed to collect if another module may define it, or
        // if it is in a cycle and has not been visited yet. A call to itself is ignored, because it
        // collects only if another of the function's calls does.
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

/// Maps each derived pointer (the result of an `Offset`) to the start of its chain of offsets.
fn base_pointers(function: &Function, order: &[Block]) -> SecondaryMap<Value, Option<Value>> {
    let mut bases = SecondaryMap::<Value, Option<Value>>::new();
    for instruction in order.iter().flat_map(|&block| &function.blocks[block].instructions) {
        if let Operation::Binary(BinaryOperator::Offset, pointer, _) = instruction.operation {
            bases[instruction.results.first()] = bases[pointer].or(Some(pointer));
        }
    }
    bases
}

/// Assigns root slots by linear scan, so values whose intervals do not overlap share a slot. That
/// keeps frames small. It also overwrites old roots, so that a long expression does not keep all
/// its intermediate tensors alive. `intervals` must be sorted by start.
fn assign_slots(
    function: &mut Function,
    intervals: Vec<LiveInterval>,
) -> SecondaryMap<Value, Option<Slot>> {
    let mut slots = SecondaryMap::new();
    // This min-heap orders the slots by the position at which they become free.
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

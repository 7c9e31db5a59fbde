//! Inlining: replaces a call with the body of the callee. This applies to small functions and to
//! the first levels of a small recursive function. The size limit is higher for a call in a loop or
//! in a recursive function. It is highest for the only call to a private function, if that call is
//! in a loop or the target is an interpreter.
//!
//! ```text
//! func square(n) { return n * n }    =>  func square(n) { return n * n }
//! func f(x) {                            func f(x) {
//!   return square(x) + 1                   return x * x + 1
//! }                                      }
//! ```

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::mir::call_graph::{CallGraph, callees};
use crate::mir::flow::Flow;
use crate::mir::{
    Block, Callee, Edge, Function, FunctionId, Linkage, Module, Operation, Origin, Origins, Place,
    Signature, Slot, Terminator,
};
use crate::opt::context::Goal;
use crate::opt::duplicate::{Renaming, describe};
use crate::opt::history::Pass;

pub(crate) const PASS: Pass = Pass {
    name: "inline",
    summary: "Replaces a call with the body of the called function, if that is small enough.",
};

/// The largest callee that is inlined even outside a loop. All sizes are counted in instructions.
const MAX_CALLEE_SIZE: usize = 16;
const MAX_CALLEE_SIZE_IN_LOOP: usize = 80;
const MAX_CALLED_ONCE_SIZE: usize = 300;
/// The size beyond which a caller may not grow. Larger functions compile slowly, and keep fewer
/// values in registers.
const MAX_CALLER_SIZE: usize = 1_200;
const MAX_RECURSIVE_SIZE: usize = 70;
const MAX_UNROLLED_RECURSION_SIZE: usize = 220;
const MAX_UNROLLED_LEVELS: usize = 5;

/// Inlines calls throughout the module. `clean` is applied to each function that has grown, so that
/// its callers see its true size.
pub(crate) fn run(module: &mut Module, goal: Goal, clean: impl Fn(&mut Function)) {
    let graph = CallGraph::new(module);
    let mut sizes: SecondaryMap<FunctionId, usize> =
        module.functions.iter().map(|(id, function)| (id, function.size())).collect();
    // Callees are processed first, so each is in its final form when it is copied.
    for &id in &graph.bottom_up {
        if callees(&module.functions[id]).next().is_none() {
            continue;
        }
        // The caller is temporarily moved out of the module, so that it can be modified while the
        // other functions are borrowed.
        let placeholder = Function::new("", Linkage::Imported, Signature::default());
        let mut caller = std::mem::replace(&mut module.functions[id], placeholder);
        let changed = inline_calls(&mut caller, &mut module.origins, |callee, is_in_loop| {
            let function = &module.functions[callee];
            let limit = match function.linkage {
                Linkage::Imported | Linkage::Fallback => 0,
                _ if graph.is_recursive(callee) => 0,
                Linkage::Private
                    if graph.call_counts[callee] == 1
                        && (is_in_loop || goal == Goal::Interpreter) =>
                {
                    MAX_CALLED_ONCE_SIZE
                }
                _ if is_in_loop || graph.is_recursive(id) => MAX_CALLEE_SIZE_IN_LOOP,
                _ => MAX_CALLEE_SIZE,
            };
            (limit > 0 && sizes[callee] <= limit).then_some((function, sizes[callee]))
        });
        if changed {
            clean(&mut caller);
        }
        unroll_recursion(id, &mut caller, &mut module.origins, &clean);
        sizes[id] = caller.size();
        module.functions[id] = caller;
    }
}

/// Inlines a recursive function into itself for as long as it stays small.
fn unroll_recursion(
    id: FunctionId,
    function: &mut Function,
    origins: &mut Origins,
    clean: impl Fn(&mut Function),
) {
    let own_calls = |function: &Function| callees(function).filter(|&callee| callee == id).count();
    let size = function.size();
    // Copies of slots would make every frame larger, which reduces the maximum depth of recursion.
    if own_calls(function) == 0 || !function.slots.is_empty() || size > MAX_RECURSIVE_SIZE {
        return;
    }
    if has_loop_without_call(function, id) {
        return;
    }
    let original = function.clone();
    for _ in 0..MAX_UNROLLED_LEVELS {
        if function.size() + own_calls(function) * size > MAX_UNROLLED_RECURSION_SIZE {
            break;
        }
        inline_calls(function, origins, |callee, _| (callee == id).then_some((&original, size)));
        clean(function);
    }
}

/// Returns whether the function has a loop without a recursive call. Such a function spends its
/// time in the loop and not in calls, and inlined copies would compete for the loop's registers.
fn has_loop_without_call(function: &Function, id: FunctionId) -> bool {
    let calls = |&block: &Block| {
        function.blocks[block]
            .instructions
            .iter()
            .any(|instruction| instruction.operation.called_function() == Some(id))
    };
    Flow::new(function).loops().any(|natural_loop| !natural_loop.blocks.iter().any(calls))
}

/// Inlines the calls that `choose` accepts, and returns whether there were any. `choose` receives
/// the callee and whether the call is in a loop, and returns the body to inline and its size.
fn inline_calls<'a>(
    caller: &mut Function,
    origins: &mut Origins,
    choose: impl Fn(FunctionId, bool) -> Option<(&'a Function, usize)>,
) -> bool {
    let flow = Flow::new(caller);
    let looping = flow.blocks_in_loops();
    let mut budget = MAX_CALLER_SIZE.saturating_sub(caller.size());
    let mut changed = false;
    // Calls in loops get the first share of the budget.
    let mut order = flow.order;
    order.sort_by_key(|&block| !looping.contains(block));
    for block in order {
        let instructions = std::mem::take(&mut caller.blocks[block].instructions);
        let terminator = std::mem::take(&mut caller.blocks[block].terminator);
        let terminator_origin = caller.blocks[block].terminator_origin;
        let mut current = block;
        for instruction in instructions {
            if let Operation::Call(Callee::Function(callee), arguments) = &instruction.operation
                && let Some((body, size)) =
                    choose(*callee, looping.contains(block)).filter(|&(_, size)| size <= budget)
            {
                budget -= size;
                changed = true;
                // The block is split at the call, whose results become the continuation's
                // parameters.
                let continuation = caller.new_block();
                caller.blocks[continuation].parameters.extend(instruction.results.iter());
                let target = copy_body(caller, body, continuation);
                add_call_to_origins(caller, target, instruction.origin, origins);
                let entry = Terminator::Jump(Edge { target, arguments: arguments.to_vec() });
                caller.blocks[current].end_with(entry, instruction.origin);
                current = continuation;
            } else {
                caller.blocks[current].instructions.push(instruction);
            }
        }
        caller.blocks[current].end_with(terminator, terminator_origin);
    }
    changed
}

/// Copies the callee's body into the caller, and returns the entry block of the copy. Each return
/// becomes a jump to `continuation`.
fn copy_body(caller: &mut Function, callee: &Function, continuation: Block) -> Block {
    let first_block = caller.blocks.len();
    let first_slot = caller.slots.len();
    caller.slots.extend(callee.slots.values().cloned());
    // Create all the new values first, because a block may use a value that a later block defines.
    let mut renaming = Renaming::default();
    let copies: Vec<_> = callee
        .blocks
        .values()
        .map(|block| renaming.copy_block(block, |_, value| describe(callee, value), caller))
        .collect();
    // Then map the operands, slots and blocks to those of the caller.
    for mut copy in copies {
        copy.map_operands(|value| match callee.as_constant(value) {
            Some(constant) => caller.constant(constant.clone()),
            None => renaming.get(value).unwrap_or(value),
        });
        for instruction in &mut copy.instructions {
            if let Some(Place::Slot(slot)) = instruction.operation.place_mut() {
                *slot = Slot::new(first_slot + slot.index());
            }
        }
        copy.terminator
            .edges_mut()
            .iter_mut()
            .for_each(|edge| edge.target = Block::new(first_block + edge.target.index()));
        if let Terminator::Return(arguments) = copy.terminator {
            copy.terminator = Terminator::Jump(Edge { target: continuation, arguments });
        }
        caller.blocks.push(copy);
    }
    Block::new(first_block)
}

/// Adds `call` to every origin in a copied body, which consists of the blocks from `first` onwards.
fn add_call_to_origins(caller: &mut Function, first: Block, call: Origin, origins: &mut Origins) {
    let mut inlined = FxHashMap::default();
    let mut update = |origin: &mut Origin| {
        *origin = *inlined.entry(*origin).or_insert_with(|| origins.inlined(*origin, call));
    };
    for block in caller.blocks.values_mut().skip(first.index()) {
        block.instructions.iter_mut().for_each(|instruction| update(&mut instruction.origin));
        update(&mut block.terminator_origin);
    }
}

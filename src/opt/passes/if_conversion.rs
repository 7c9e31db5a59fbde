//! If-conversion: replaces a branch around a few cheap instructions with code that always runs them
//! and then selects the result. A processor cannot mispredict a select.
//!
//! ```text
//! if x < 0 {    =>  negated = -x
//!   x = -x          x = select x < 0, negated, x
//! }                 print x
//! print x
//! ```

use std::collections::VecDeque;

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::mir::flow::Flow;
use crate::mir::{
    BinaryOperator, Block, Builder, Comparison, Edge, Function, Instruction, Operation, Place,
    Terminator, Type, UnaryOperator, Value,
};
use crate::opt::analysis::speculation::{MIN_PAGE_SIZE, is_cheap_to_speculate};
use crate::opt::history::Pass;

pub(crate) const PASS: Pass = Pass {
    name: "if_conversion",
    summary: "Replaces a branch around a few cheap instructions by a select, which cannot be \
              mispredicted.",
};

const MAX_INSTRUCTIONS: usize = 4;
const MAX_SELECTS: usize = 2;
const MAX_VISITED_VALUES: usize = 32;

/// How to treat a branch whose two arms both store to the same place.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stores {
    /// Keep the branch, because the vectoriser runs later and cannot analyse the merged form.
    Leave,
    Merge,
}

pub(crate) fn run(function: &mut Function, stores: Stores) -> bool {
    let flow = Flow::new(function);
    let searches = binary_search_branches(function, &flow);
    let mut changed = false;
    // Blocks are visited in postorder, so an inner `if` is converted before the enclosing one.
    for &block in flow.order.iter().rev().filter(|&&block| !searches.contains(block)) {
        changed |= convert(function, &flow, block, stores).is_some();
    }
    changed
}

/// Returns the blocks whose branch tests a loaded value and chooses the address that the next
/// iteration loads, as in a binary search. These branches are kept: branch prediction starts the
/// next load early, whereas a select would have to wait for the current load.
fn binary_search_branches(function: &Function, flow: &Flow) -> EntitySet<Block> {
    let definitions = function.definitions();
    let mut searches = EntitySet::new();
    for &block in &flow.order {
        let Terminator::Branch(condition, edges) = &function.blocks[block].terminator else {
            continue;
        };
        let [left, right] = edges.each_ref().map(|edge| through_arm(function, flow, edge).1);
        if left.target != right.target {
            continue;
        }
        let parameters = function.blocks[left.target].parameters.iter();
        // Follow each value that the branch chooses into the next iteration, and see whether the
        // condition loads from an address that depends on it.
        let is_search = parameters
            .zip(left.arguments.iter().zip(&right.arguments))
            .filter(|(_, (left, right))| left != right)
            .take(MAX_SELECTS)
            .any(|(&chosen, _)| {
                depends_on_load_from(
                    &definitions,
                    *condition,
                    passed_on(function, left.target, chosen),
                )
            });
        if is_search {
            searches.insert(block);
        }
    }
    searches
}

/// Returns the parameter that receives `value` if `block` ends with a jump that passes it, and
/// otherwise `value` itself.
fn passed_on(function: &Function, block: Block, value: Value) -> Value {
    let Terminator::Jump(edge) = &function.blocks[block].terminator else { return value };
    let index = edge.arguments.iter().position(|&argument| argument == value);
    index.map_or(value, |index| function.blocks[edge.target].parameters[index])
}

/// Returns whether `value` depends on a load whose address depends on `source`. The search is
/// limited to `MAX_VISITED_VALUES`.
fn depends_on_load_from(
    definitions: &SecondaryMap<Value, Option<&Operation>>,
    value: Value,
    source: Value,
) -> bool {
    // Search the operands breadth-first, and track whether the path has entered a load's address.
    let mut pending = VecDeque::from([(value, false)]);
    for _ in 0..MAX_VISITED_VALUES {
        let Some((value, is_address)) = pending.pop_front() else { break };
        if is_address && value == source {
            return true;
        }
        if let Some(operation) = definitions[value] {
            let is_address = is_address || matches!(operation, Operation::Load(_));
            operation.for_each_operand(|operand| pending.push_back((operand, is_address)));
        }
    }
    false
}

/// Returns the block that forms one arm of a branch, if there is one, and the edge that leaves that
/// arm.
fn through_arm<'a>(
    function: &'a Function,
    flow: &Flow,
    edge: &'a Edge,
) -> (Option<Block>, &'a Edge) {
    match &function.blocks[edge.target].terminator {
        Terminator::Jump(onward)
            if flow.predecessors[edge.target].len() == 1 && edge.arguments.is_empty() =>
        {
            (Some(edge.target), onward)
        }
        _ => (None, edge),
    }
}

/// Returns the place and the two stored values, if both arms end by storing an `i32` to the same
/// place in memory.
fn shared_store(function: &Function, arms: [Block; 2]) -> Option<(Place, [Value; 2])> {
    let last = arms.map(|arm| function.blocks[arm].instructions.last().map(|last| &last.operation));
    let [Some(&Operation::Store(place, left)), Some(&Operation::Store(other, right))] = last else {
        return None;
    };
    let is_shared = place == other
        && matches!(place, Place::Memory { .. })
        && [left, right].map(|value| function.type_of(value)) == [Type::I32; 2];
    is_shared.then_some((place, [left, right]))
}

/// Emits code that runs the original stores in the arms whenever `place` is on a different page
/// than last time, and leaves the builder at the block where the paths rejoin.
///
/// A trap reports the source location of its instruction. The one store that replaces those two has
/// a single location, so it must never trap. With this code, the first store to each page happens
/// in an arm, and if that succeeds, so do later stores to the page. The additional branch is easy
/// to predict.
fn store_in_arms_on_new_page(
    builder: &mut Builder<&mut Function>,
    condition: Value,
    place: Place,
    arms: [Block; 2],
) {
    let [new_page, merged] = builder.new_blocks();
    let last_page = builder.variable("page", Type::I64);
    // A page is identified by the address of its last byte, which is never zero, so zero matches no
    // page.
    let no_page = Operation::Store(last_page, builder.i64(0));
    let start = Instruction::without_result(no_page, builder.origin);
    builder.function_mut().blocks[Function::ENTRY].instructions.insert(0, start);
    let pointer = builder.address_of(place);
    let address = builder.unary(UnaryOperator::Address, pointer);
    let low_bits = builder.i64(MIN_PAGE_SIZE - 1);
    let page = builder.binary(BinaryOperator::Or, address, low_bits);
    let known = builder.load(last_page, Type::I64);
    let is_known = builder.compare(Comparison::Equal, page, known);
    builder.branch(is_known, merged, new_page);
    builder.switch_to(new_page);
    builder.store(last_page, page);
    builder.branch(condition, arms[0], arms[1]);
    for arm in arms {
        builder.switch_to(arm);
        builder.jump(merged, &[]);
    }
    for block in [new_page, arms[0], arms[1]] {
        builder.function_mut().blocks[block].is_cold = true;
    }
    builder.switch_to(merged);
}

fn convert(function: &mut Function, flow: &Flow, block: Block, stores: Stores) -> Option<()> {
    let Terminator::Branch(condition, edges) = function.blocks[block].terminator.clone() else {
        return None;
    };
    // The branch must form a triangle or a diamond: each arm is at most one block, and both arms
    // lead to the same block.
    let [(left_arm, left), (right_arm, right)] = edges.each_ref().map(|edge| {
        let (arm, onward) = through_arm(function, flow, edge);
        (arm, onward.clone())
    });
    let arms = [left_arm, right_arm].into_iter().flatten();
    let shared_store = left_arm
        .zip(right_arm)
        .filter(|_| stores == Stores::Merge)
        .and_then(|arms| shared_store(function, arms.into()));
    let instructions = arms.clone().flat_map(|arm| {
        let instructions = &function.blocks[arm].instructions;
        &instructions[..instructions.len() - usize::from(shared_store.is_some())]
    });
    let differing =
        || left.arguments.iter().zip(&right.arguments).filter(|(left, right)| left != right);
    // On x86-64, a select of floats is compiled to a branch anyway.
    let is_selectable = |&value| !matches!(function.type_of(value), Type::Float | Type::Vector(_));
    if left.target != right.target
        || instructions.clone().count() > MAX_INSTRUCTIONS
        || !instructions
            .clone()
            .all(|instruction| is_cheap_to_speculate(function, &instruction.operation))
        || differing().count() > MAX_SELECTS
        || !differing().all(|(value, _)| is_selectable(value))
    {
        return None;
    }
    // Run both arms unconditionally, and select each argument on which they differ.
    for arm in arms {
        let code = &mut function.blocks[arm].instructions;
        let moved = Vec::from_iter(code.drain(..code.len() - usize::from(shared_store.is_some())));
        function.blocks[block].instructions.extend(moved);
    }
    let origin = function.blocks[block].terminator_origin;
    let mut builder = Builder::at(function, block, origin);
    if let Some((place, [if_true, if_false])) = shared_store {
        store_in_arms_on_new_page(&mut builder, condition, place, edges.map(|edge| edge.target));
        let value = builder.select(condition, if_true, if_false);
        builder.store(place, value);
    }
    let mut arguments = left.arguments;
    for (argument, other) in
        arguments.iter_mut().zip(right.arguments).filter(|(argument, other)| **argument != *other)
    {
        *argument = builder.select(condition, *argument, other);
    }
    builder.jump(left.target, &arguments);
    Some(())
}

//! Loop versioning: tests once, before a loop, that its coordinates stay in range and its indices
//! cannot wrap round. Then a copy runs that has no such checks, and steps through memory directly.
//!
//! ```text
//! for i = 0; i < n; i += 1 {    =>  if n <= 100 {
//!   check i below 100                 for d = 0; d < 8 * n; d += 8 { store [t + d], 0 }
//!   store [t + 8 * i], 0            } else {
//! }                                   the loop as it was
//!                                   }
//! ```

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::mir::flow::Flow;
use crate::mir::{
    BinaryOperator, Block, Comparison, Function, Instruction, Operation, Place, Substitution,
    Terminator, Type, Value,
};
use crate::opt::analysis::linear::Linear;
use crate::opt::analysis::steady_loops::{self, Limit, Loads, SteadyLoop};
use crate::opt::duplicate::{Renaming, describe, redirect};
use crate::opt::guard::Guard;
use crate::opt::history::Pass;

pub(crate) const PASS: Pass = Pass {
    name: "version_loops",
    summary: "Tests a loop's coordinates once, before it starts, and then runs a copy without their checks.",
};

/// A shorter loop is done before the tests have paid.
const FEWEST_TURNS: i64 = 3;

/// The checks that can be made once for all turns.
#[derive(Default)]
struct Freed {
    conditions: FxHashSet<Value>,
    limits: Vec<Limit>,
    /// The conditions that are no limits.
    invariant: Vec<Value>,
}

/// `calls` is how often the function is called.
pub(crate) fn run(function: &mut Function, calls: u64) -> bool {
    if !function.operations().any(|operation| matches!(operation, Operation::Check { .. })) {
        return false;
    }
    let mut changed = false;
    for steady in steady_loops::find(function, &Flow::new(function), calls, Loads::MayChange) {
        let freed = freed_checks(function, &steady);
        if !freed.limits.is_empty() && steady_loops::has_room_for_copies(function) {
            add_copy(function, &steady, &freed);
            changed = true;
        }
    }
    changed
}

fn freed_checks(function: &Function, steady: &SteadyLoop) -> Freed {
    let mut freed = Freed::default();
    let mut limits = FxHashMap::default();
    let instructions = steady.blocks.iter().flat_map(|&block| &function.blocks[block].instructions);
    for Instruction { operation, results, .. } in instructions {
        match *operation {
            Operation::Compare(Comparison::Below, index, size)
                if function.type_of(index) == Type::I32
                    && let Some(form) = steady.motions.form(function, index)
                    && let Some(size @ 1..) = function.as_integer(size) =>
            {
                limits.insert(results.first(), (form, 0..=size - 1));
            }
            Operation::Check { condition, .. } if let Some(limit) = limits.remove(&condition) => {
                freed.conditions.insert(condition);
                freed.limits.push(limit);
            }
            Operation::Check { condition, .. } if steady.motions.is_invariant(condition) => {
                freed.conditions.insert(condition);
                freed.invariant.push(condition);
            }
            _ => {}
        }
    }
    freed
}

fn add_copy(function: &mut Function, steady: &SteadyLoop, freed: &Freed) {
    let (copies, addresses) = copy_body(function, steady, freed);
    let mut guard = Guard::new(function, steady, FEWEST_TURNS, &freed.limits);
    for &condition in &freed.invariant {
        guard.require(guard.first(condition));
    }
    let bases = Vec::from_iter(addresses.iter().map(|(track, _)| guard.pointer(track)));

    // The copy gets a new header, which counts for each step how far its addresses have come. The
    // first of these distances also says when to stop.
    let mut steps =
        Vec::from_iter(addresses.keys().map(|track| track.step).filter(|&step| step != 0));
    steps.sort_unstable();
    steps.dedup();
    if steps.is_empty() {
        steps.push(1);
    }
    let end = guard.times(guard.turns, steps[0]);
    let builder = &mut guard.builder;
    let [test, turn, latch, exit] = builder.new_blocks();
    let zero = builder.i64(0);
    builder.jump(test, &[&guard.starts[..], &vec![zero; steps.len()]].concat());
    let current = builder.new_parameters_for(test, &guard.starts);
    let distances = builder.new_parameters_for(test, &vec![zero; steps.len()]);
    builder.switch_to(test);
    let goes_on = guard.is_short_of(distances[0], end, steps[0]);
    let builder = &mut guard.builder;
    builder.branch(goes_on, turn, exit);

    builder.switch_to(turn);
    let mut moved = Substitution::default();
    for ((track, &placeholder), base) in addresses.iter().zip(bases) {
        let distance = steps
            .iter()
            .position(|&step| step == track.step)
            .map_or(zero, |index| distances[index]);
        moved.replace(placeholder, builder.binary(BinaryOperator::Offset, base, distance));
    }
    builder.jump(copies[0], &current);

    builder.switch_to(latch);
    let mut next = builder.new_parameters_for(latch, &current);
    for (&distance, &step) in distances.iter().zip(&steps) {
        let step = builder.i64(step);
        next.push(builder.binary(BinaryOperator::Add, distance, step));
    }
    builder.jump(test, &next);

    builder.switch_to(exit);
    let turns = guard.turns;
    guard.hand_over(steady, turns, current);
    for &block in &copies {
        redirect(function, block, steady.header(), latch);
        function.blocks[block].map_operands(|value| moved.resolve(value));
    }
}

/// For each track along which the copy accesses memory, a value that is yet to be defined.
type Addresses = IndexMap<Linear, Value, FxBuildHasher>;

/// The copy has neither the freed checks nor the header's test. It still ends at the old header.
fn copy_body(
    function: &mut Function,
    steady: &SteadyLoop,
    freed: &Freed,
) -> (Vec<Block>, Addresses) {
    let copies = Vec::from_iter(steady.blocks.iter().map(|_| function.new_block()));
    let index_of = |target| steady.blocks.iter().position(|&block| block == target);
    let mut addresses = Addresses::default();
    let mut renaming = Renaming::default();
    for (&block, &new_block) in steady.blocks.iter().zip(&copies) {
        let mut copy = renaming.copy_block(&function.blocks[block].clone(), describe, function);
        copy.instructions.retain(|instruction| {
            !matches!(instruction.operation, Operation::Check { condition, .. } if freed.conditions.contains(&condition))
        });
        for place in copy.instructions.iter_mut().filter_map(|each| each.operation.place_mut()) {
            if let Some(form) = steady.motions.address(function, *place)
                && let Place::Memory { address, offset, .. } = place
            {
                *address = *addresses
                    .entry(form.track())
                    .or_insert_with(|| function.new_value(Type::Pointer));
                *offset = form.constant as i32;
            }
        }
        copy.map_operands(|value| renaming.get(value).unwrap_or(value));
        if block == steady.header()
            && let Some(inward) =
                copy.terminator.edges().iter().find(|edge| index_of(edge.target).is_some())
        {
            copy.terminator = Terminator::Jump(inward.clone());
        }
        for edge in copy.terminator.edges_mut() {
            if let Some(index @ 1..) = index_of(edge.target) {
                edge.target = copies[index];
            }
        }
        function.blocks[new_block] = copy;
    }
    (copies, addresses)
}

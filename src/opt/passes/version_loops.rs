//! Loop versioning: tests once, before a loop, that its bounds checks will pass and that its
//! indices cannot wrap around. If so, a copy of the loop runs that has no such checks and whose
//! addresses are strength-reduced to byte offsets. The tests before the loop are its
//! [guard](crate::opt::guard).
//!
//! ```text
//! for i = 0; i < n; i += 1 {    =>  if n <= 100 {
//!   check i below 100                 for d = 0; d < 8 * n; d += 8 { store [t + d], 0 }
//!   store [t + 8 * i], 0            } else {
//! }                                   the original loop
//!                                   }
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use crate::mir::flow::Flow;
use crate::mir::{
    BinaryOperator, Comparison, Function, Instruction, Operation, Place, Type, Value,
};
use crate::opt::analysis::countable_loops::{self, CountableLoop, Limit, Loads};
use crate::opt::guard::Guard;
use crate::opt::history::Pass;
use crate::opt::loop_copies::for_each_loop;

pub(crate) const PASS: Pass = Pass {
    name: "version_loops",
    summary: "Checks a loop's indices once, before it starts, and then runs a copy of the loop \
              without bounds checks.",
};

/// The trip count below which the guard costs more than the copy saves.
const MIN_TRIP_COUNT: i64 = 3;

/// The checks that the copy omits, because the guard tests their conditions once for all
/// iterations.
#[derive(Default)]
struct HoistedChecks {
    conditions: FxHashSet<Value>,
    limits: Vec<Limit>,
    /// The conditions that are loop-invariant, which the guard tests directly and not as limits.
    invariant: Vec<Value>,
}

impl HoistedChecks {
    fn includes(&self, operation: &Operation) -> bool {
        matches!(operation, Operation::Check { condition, .. } if self.conditions.contains(condition))
    }
}

/// Returns whether any loop changed. `calls` is an estimate of how often the function is called.
pub(crate) fn run(function: &mut Function, calls: u64) -> bool {
    let loops = countable_loops::find(function, &Flow::new(function), calls, Loads::MayChange);
    for_each_loop(function, &loops, |function, countable| {
        let hoisted = hoistable_checks(function, countable);
        let is_profitable =
            !hoisted.limits.is_empty() || countable.evolution.has_compound_index(function);
        is_profitable.then(|| add_copy(function, countable, &hoisted))
    })
}

fn hoistable_checks(function: &Function, countable: &CountableLoop) -> HoistedChecks {
    let mut hoisted = HoistedChecks::default();
    let mut limits = FxHashMap::default();
    for Instruction { operation, results, .. } in countable.instructions(function) {
        match *operation {
            Operation::Compare(Comparison::Below, index, size)
                if function.type_of(index) == Type::I32
                    && let Some(form) = countable.evolution.form(function, index)
                    && let Some(size @ 1..) = function.as_integer(size) =>
            {
                limits.insert(results.first(), (form, 0..=size - 1));
            }
            Operation::Check { condition, .. } if let Some(limit) = limits.remove(&condition) => {
                hoisted.conditions.insert(condition);
                hoisted.limits.push(limit);
            }
            Operation::Check { condition, .. } if countable.evolution.is_invariant(condition) => {
                hoisted.conditions.insert(condition);
                hoisted.invariant.push(condition);
            }
            _ => {}
        }
    }
    hoisted
}

fn add_copy(function: &mut Function, countable: &CountableLoop, hoisted: &HoistedChecks) {
    let linear_places =
        countable.instructions(function).filter_map(|instruction| match instruction.operation {
            Operation::Load(place) | Operation::Store(place, _) => {
                Some((place, countable.evolution.address(function, place)?))
            }
            _ => None,
        });
    let addresses = Vec::from_iter(linear_places);
    // The copy has one induction variable for each distinct stride. It counts the bytes by which
    // the addresses with that stride have moved since the first iteration.
    let mut strides = Vec::from_iter(
        addresses.iter().map(|(_, address)| address.stride).filter(|&stride| stride != 0),
    );
    strides.sort_unstable();
    strides.dedup();
    if strides.is_empty() {
        strides.push(1);
    }

    let limits = [&countable.evolution.limits[..], &hoisted.limits].concat();
    let mut guard = Guard::new(function, countable, MIN_TRIP_COUNT, &limits);
    for &condition in &hoisted.invariant {
        guard.require(guard.first_value(condition));
    }
    let bases = Vec::from_iter(
        addresses.iter().map(|(_, address)| guard.first_pointer(&address.without_constant())),
    );
    let trip_count = guard.trip_count;
    let initial_values = guard.initial_values.clone();
    let values =
        guard.emit_loop(trip_count, &strides, &initial_values, |guard, current, distances| {
            let mut new_places = FxHashMap::default();
            for ((place, form), base) in addresses.iter().zip(bases) {
                let address = match strides.binary_search(&form.stride) {
                    Ok(index) => {
                        guard.builder.binary(BinaryOperator::Offset, base, distances[index])
                    }
                    Err(_) => base,
                };
                if let Place::Memory { access, .. } = *place {
                    new_places.insert(
                        *place,
                        Place::Memory { address, offset: form.constant as i32, access },
                    );
                }
            }
            guard.copy_iteration(countable, current, |block| {
                block.instructions.retain(|instruction| !hoisted.includes(&instruction.operation));
                for place in
                    block.instructions.iter_mut().filter_map(|each| each.operation.place_mut())
                {
                    *place = new_places.get(place).copied().unwrap_or(*place);
                }
            })
        });
    guard.enter_remainder_loop(countable, trip_count, values);
}

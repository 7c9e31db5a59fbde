//! Scalar promotion with a run-time [guard](crate::opt::guard): if every iteration of a loop
//! modifies the same array element, keeps it in a variable, provided that no other access in the
//! loop aliases it.
//!
//! ```text
//! for j = 0; j < n; j += 1 {    =>  if y[i] does not overlap a[0..n] {
//!   y[i] = y[i] + a[j]                s = y[i]
//! }                                   for j = 0; j < n; j += 1 { s = s + a[j] }
//!                                     y[i] = s
//!                                   } else { the original loop }
//! ```

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::mir::flow::Flow;
use crate::mir::{Function, Instruction, Operation, Origin, Place, Type};
use crate::opt::analysis::countable_loops::{self, CountableLoop, Loads};
use crate::opt::analysis::speculation::cannot_trap;
use crate::opt::guard::{Extent, Guard};
use crate::opt::history::Pass;
use crate::opt::loop_copies::for_each_loop;

pub(crate) const PASS: Pass = Pass {
    name: "promote_elements",
    summary: "Keeps an element in a register during a loop that modifies it in every iteration.",
};

/// The trip count below which the guard costs more than the promotion saves.
const MIN_TRIP_COUNT: i64 = 8;
const MAX_OVERLAP_TESTS: usize = 6;

struct Promotion {
    element: Extent,
    value_type: Type,
    /// The places through which the loop accesses the element.
    places: Vec<Place>,
    load_origin: Origin,
    store_origin: Origin,
    /// The other accesses in the loop, which must not overlap the element.
    others: IndexSet<Extent, FxBuildHasher>,
}

/// Returns whether any loop changed. `calls` is an estimate of how often the function is called.
pub(crate) fn run(function: &mut Function, calls: u64) -> bool {
    let loops = countable_loops::find(function, &Flow::new(function), calls, Loads::MayChange);
    for_each_loop(function, &loops, |function, countable| {
        plan(function, countable).map(|promotion| add_copy(function, countable, &promotion))
    })
}

/// Finds an element to promote in a body without branches. Its load must be the first instruction
/// that can trap, because it is moved before the loop. Each later one must be a load or store whose
/// address is [linear](crate::opt::analysis::linear), so that the guard can test it for overlap. A
/// check is not allowed, because if it trapped, the element in memory would be out of date.
fn plan(function: &Function, countable: &CountableLoop) -> Option<Promotion> {
    if countable.unconditional.len() < countable.blocks.len()
        || countable.evolution.has_compound_index(function)
    {
        return None;
    }
    let mut effects =
        countable.instructions(function).filter(|each| !cannot_trap(function, &each.operation));
    let access = |instruction: &Instruction| {
        let (place, value_type) = match instruction.operation {
            Operation::Load(place) => (place, function.type_of(instruction.results.first())),
            Operation::Store(place, value) => (place, function.type_of(value)),
            _ => return None,
        };
        Some((
            place,
            value_type,
            (countable.evolution.address(function, place)?, value_type.size()),
        ))
    };
    let load = effects.next().filter(|first| matches!(first.operation, Operation::Load(_)))?;
    let (place, value_type, element) =
        access(load).filter(|(_, _, (address, _))| address.stride == 0)?;
    let mut places = vec![place];
    let mut store_origin = None;
    let mut others = IndexSet::default();
    for instruction in effects {
        let (place, accessed, extent) = access(instruction)?;
        if (&extent, accessed) != (&element, value_type) {
            others.insert(extent);
            continue;
        }
        places.push(place);
        if let Operation::Store(..) = instruction.operation {
            store_origin.get_or_insert(instruction.origin);
        }
    }
    let promotion = Promotion {
        element,
        value_type,
        places,
        load_origin: load.origin,
        store_origin: store_origin?,
        others,
    };
    (promotion.others.len() <= MAX_OVERLAP_TESTS).then_some(promotion)
}

/// Emits the guard and a copy of the loop that keeps the element in a slot, which the `promote`
/// pass later turns into SSA values.
fn add_copy(function: &mut Function, countable: &CountableLoop, promotion: &Promotion) {
    let Promotion { ref element, value_type, ref places, load_origin, store_origin, ref others } =
        *promotion;
    let mut guard = Guard::new(function, countable, MIN_TRIP_COUNT, &countable.evolution.limits);
    for other in others {
        guard.require_disjoint(&[element.clone(), other.clone()]);
    }
    let mut place = places[0];
    if let Place::Memory { address, .. } = &mut place {
        *address = guard.first_value(*address);
    }
    let slot = guard.builder.variable("promoted", value_type);
    let copy = |guard: &mut Guard, from, to, origin| {
        let own_origin = std::mem::replace(&mut guard.builder.origin, origin);
        let value = guard.builder.load(from, value_type);
        guard.builder.store(to, value);
        guard.builder.origin = own_origin;
    };

    copy(&mut guard, place, slot, load_origin);
    let trip_count = guard.trip_count;
    let initial_values = guard.initial_values.clone();
    let values = guard.emit_loop(trip_count, &[1], &initial_values, |guard, current, _| {
        guard.copy_iteration(countable, current, |block| {
            let used = block.instructions.iter_mut().filter_map(|each| each.operation.place_mut());
            used.filter(|place| places.contains(place)).for_each(|place| *place = slot);
        })
    });
    copy(&mut guard, slot, place, store_origin);
    guard.enter_remainder_loop(countable, trip_count, values);
}

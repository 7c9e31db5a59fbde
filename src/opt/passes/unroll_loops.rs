//! Full unrolling of a loop that has a small constant trip count and is nested in another loop. The
//! outer loop then becomes innermost, so it can be vectorised.
//!
//! ```text
//! for i = 0; i < n; i += 1 {                   =>  for i = 0; i < n; i += 1 {
//!   for k = 0; k < 2; k += 1 { s += a[i + k] }       s += a[i]; s += a[i + 1]
//! }                                                }
//! ```

use cranelift_entity::EntitySet;

use crate::mir::flow::Flow;
use crate::mir::{Block, Function};
use crate::opt::analysis::countable_loops::{self, CountableLoop, Loads};
use crate::opt::guard::Guard;
use crate::opt::history::Pass;
use crate::opt::loop_copies::for_each_loop;

pub(crate) const PASS: Pass = Pass {
    name: "unroll_loops",
    summary: "Replaces a short inner loop with one copy of its body for each iteration.",
};

const MAX_TRIP_COUNT: u64 = 9;
const MAX_UNROLLED_SIZE: u64 = 300;

/// Returns whether any loop changed. `calls` is an estimate of how often the function is called.
pub(crate) fn run(function: &mut Function, calls: u64) -> bool {
    let flow = Flow::new(function);
    let mut short_loops = countable_loops::find(function, &flow, calls, Loads::MayChange);
    short_loops.retain(|countable| {
        countable
            .max_trip_count
            .is_some_and(|trip_count| (1..=MAX_TRIP_COUNT).contains(&trip_count))
    });
    if short_loops.is_empty() {
        return false;
    }
    let nested = inside_loops_without_calls(function, &flow);
    short_loops.retain(|countable| nested.contains(countable.header()));
    for_each_loop(function, &short_loops, unroll_fully)
}

fn unroll_fully(function: &mut Function, countable: &CountableLoop) -> Option<()> {
    let trip_count = countable.max_trip_count?;
    if trip_count * countable.instructions(function).count() as u64 > MAX_UNROLLED_SIZE {
        return None;
    }
    // `Guard` puts run-time tests before the copies, and keeps the original loop after them. With a
    // constant trip count, later passes fold those tests and that loop's exit condition.
    let mut guard = Guard::new(function, countable, trip_count as i64, &[]);
    let mut values = guard.initial_values.clone();
    for _ in 0..trip_count {
        values = guard.copy_iteration(countable, &values, |_| {});
    }
    let trip_count = guard.builder.i64(trip_count as i64);
    guard.enter_remainder_loop(countable, trip_count, values);
    Some(())
}

/// Returns the blocks of all small loops without calls, excluding each loop's own header.
fn inside_loops_without_calls(function: &Function, flow: &Flow) -> EntitySet<Block> {
    let mut inside = EntitySet::new();
    for natural_loop in
        flow.loops().filter(|each| countable_loops::is_small_without_calls(function, each))
    {
        inside.extend(natural_loop.blocks[1..].iter().copied());
    }
    inside
}

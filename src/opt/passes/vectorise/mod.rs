//! Loop vectorisation: inserts a vector loop, which runs several iterations at once, one in each
//! lane of a vector. The original loop follows it as the remainder loop.
//!
//! ```text
//! for i = 0; i < n; i += 1 {    =>  if a and b do not overlap {
//!   a[i] = b[i] + 1                   for ; i + 4 <= n; i += 4 { a[i..i+4] = b[i..i+4] + 1 }
//! }                                 }
//!                                   for ; i < n; i += 1 { a[i] = b[i] + 1 }
//! ```
//!
//! One *vector iteration* does the work of several consecutive scalar iterations. Their number is
//! the *vectorisation factor*, which is 4 above. A countable loop is vectorised in these steps, and
//! is left scalar if any of the first four fails:
//!
//! 1. [`flatten`] if-converts the body into straight-line code, in which every address is linear:
//!    it changes by a constant stride in each iteration.
//! 2. [`lanes`] checks that every instruction has a vector form, and chooses the factor.
//! 3. [`reductions`] checks that every loop-carried value is an induction variable or a reduction.
//! 4. [`overlap`] looks for memory dependences between iterations, and collects run-time tests for
//!    those that it cannot rule out.
//! 5. A [`Guard`] runs those tests and one of the trip count. If any fails, the original loop runs
//!    every iteration.
//! 6. [`emit`] builds the vector loop, and [`widen`] translates its body into vector instructions.
//!
//! Floating-point arithmetic is never reassociated, so each lane computes exactly the same bits as
//! the scalar iteration would.

mod body;
mod emit;
mod flatten;
mod lanes;
mod overlap;
mod reductions;
mod widen;

use crate::mir::Function;
use crate::mir::flow::Flow;
use crate::opt::analysis::countable_loops::{self, CountableLoop, Loads};
use crate::opt::guard::Guard;
use crate::opt::history::Pass;
use crate::opt::loop_copies::for_each_loop;
use body::FlatBody;
use reductions::Reduction;

pub(crate) const PASS: Pass = Pass {
    name: "vectorise",
    summary: "Makes a loop run several iterations at once, one in each lane of a vector.",
};

/// The most operations that a loop with a known trip count may have after it is fully unrolled.
const MAX_FULLY_UNROLLED_SIZE: u64 = 128;
/// The approximate number of operations to which other loops are unrolled, in order to amortise the
/// loop overhead.
const TARGET_UNROLLED_SIZE: u64 = 24;
const MAX_UNROLL_FACTOR: u64 = 4;

struct VectorPlan {
    body: FlatBody,
    reductions: Vec<Reduction>,
    /// The number of scalar iterations that one vector iteration runs.
    vectorisation_factor: u32,
    /// The unroll factor of each vector loop to emit, in order.
    unroll_factors: Vec<u32>,
}

/// Returns whether any loop changed. `calls` is an estimate of how often the function is called.
pub(crate) fn run(function: &mut Function, calls: u64) -> bool {
    let flow = Flow::new(function);
    let loops = countable_loops::find(function, &flow, calls, Loads::AssumeInvariant);
    for_each_loop(function, &loops, |function, countable| vectorise(function, &flow, countable))
}

fn vectorise(function: &mut Function, flow: &Flow, countable: &CountableLoop) -> Option<()> {
    // A loop with a compound index, such as `i * n + j`, is left alone. Its copy from
    // `version_loops`, which has simpler addresses, is vectorised instead.
    if countable.evolution.has_compound_index(function) {
        return None;
    }
    let body = flatten::flatten(function, flow, countable)?;
    let vectorisation_factor = lanes::vectorisation_factor(function, countable, &body)?;
    let reductions = reductions::find(function, &body)?;
    let tests = overlap::runtime_tests(&body, vectorisation_factor)?;
    let unroll_factors = choose_unroll_factors(countable, &body, vectorisation_factor)?;
    let plan = VectorPlan { body, reductions, vectorisation_factor, unroll_factors };

    let mut guard =
        Guard::new(function, countable, vectorisation_factor.into(), &countable.evolution.limits);
    overlap::emit_tests(&tests, &mut guard);
    emit::vector_loop(guard, countable, &plan);
    Some(())
}

/// Returns the unroll factor of each vector loop to emit. An unrolled loop that may leave whole
/// vector iterations over is followed by one that is not unrolled. Returns `None` if the loop is
/// too short for even one vector iteration.
fn choose_unroll_factors(
    countable: &CountableLoop,
    body: &FlatBody,
    vectorisation_factor: u32,
) -> Option<Vec<u32>> {
    let operations = body.instructions.len().max(1) as u64;
    let max_vector_iterations =
        countable.max_trip_count.map(|trip_count| trip_count / u64::from(vectorisation_factor));
    let unroll_factor =
        1 << (TARGET_UNROLLED_SIZE / operations).clamp(1, MAX_UNROLL_FACTOR).ilog2();
    Some(match max_vector_iterations {
        Some(0) => return None,
        Some(count) if count <= MAX_FULLY_UNROLLED_SIZE / operations => vec![count as u32],
        Some(count) if count % u64::from(unroll_factor) == 0 => vec![unroll_factor],
        _ if unroll_factor == 1 => vec![1],
        _ => vec![unroll_factor, 1],
    })
}

//! Loop vectorisation: puts a copy in front of a loop that takes several turns at once, one in each
//! lane of a vector. The loop itself takes the turns that are left over.
//!
//! ```text
//! for i = 0; i < n; i += 1 {    =>  if a and b do not overlap {
//!   a[i] = b[i] + 1                   for ; i + 4 <= n; i += 4 { a[i..i+4] = b[i..i+4] + 1 }
//! }                                 }
//!                                   for ; i < n; i += 1 { a[i] = b[i] + 1 }
//! ```
//!
//! [`flatten`] makes a turn straight code. Three things can then stand in the way: an operation
//! that vectors lack ([`lanes`]), a value that one turn hands to the next ([`reductions`]), and
//! memory that two turns share ([`overlap`]). If none does, [`emit`] writes the loop, and [`widen`]
//! its turns. Floats are never regrouped, so each lane computes the very bits that its turn would.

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
    summary: "Lets a loop take several turns at once, one in each lane of a vector.",
};

/// A loop whose turns are known is written out whole, if that takes at most this many operations.
const MAX_FULLY_UNROLLED_SIZE: u64 = 128;
/// Other loops are unrolled until a round has about this many, which hides the cost of counting.
const TARGET_UNROLLED_SIZE: u64 = 24;
const MAX_UNROLL_FACTOR: u64 = 4;

struct VectorPlan {
    body: FlatBody,
    reductions: Vec<Reduction>,
    /// A group is the turns that run side by side: as many as a vector has of the narrowest lanes.
    vectorisation_factor: u32,
    /// One number for each vector loop, in their order.
    unroll_factors: Vec<u32>,
}

/// `calls` is how often the function is called.
pub(crate) fn run(function: &mut Function, calls: u64) -> bool {
    let flow = Flow::new(function);
    let loops = countable_loops::find(function, &flow, calls, Loads::AssumeInvariant);
    for_each_loop(function, &loops, |function, countable| vectorise(function, &flow, countable))
}

fn vectorise(function: &mut Function, flow: &Flow, countable: &CountableLoop) -> Option<()> {
    if countable.evolution.has_compound_index(function) {
        return None;
    }
    let body = flatten::flatten(function, flow, countable)?;
    let vectorisation_factor = lanes::vectorisation_factor(function, countable, &body)?;
    let reductions = reductions::find(function, &body)?;
    let checks = overlap::runtime_checks(&body, vectorisation_factor)?;
    let unroll_factors = choose_unroll_factors(countable, &body, vectorisation_factor)?;
    let plan = VectorPlan { body, reductions, vectorisation_factor, unroll_factors };

    let mut guard =
        Guard::new(function, countable, vectorisation_factor.into(), &countable.evolution.limits);
    overlap::emit_checks(&checks, &mut guard);
    emit::vector_loop(guard, countable, &plan);
    Some(())
}

/// An unrolled loop is followed by one that takes single groups. `None` if there is not even one.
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

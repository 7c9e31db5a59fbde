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
use body::Body;
use reductions::Reduction;

pub(crate) const PASS: Pass = Pass {
    name: "vectorise",
    summary: "Lets a loop take several turns at once, one in each lane of a vector.",
};

/// A loop whose turns are known is written out whole, if that takes at most this many operations.
const LARGEST_WRITTEN_OUT: u64 = 128;
/// Other loops are unrolled until a round has about this many, which hides the cost of counting.
const OPERATIONS_PER_ROUND: u64 = 24;
const MAX_UNROLLED: u64 = 4;

struct Plan {
    body: Body,
    reductions: Vec<Reduction>,
    /// A group is the turns that run side by side: as many as a vector has of the narrowest lanes.
    group_size: u32,
    /// One number for each vector loop, in their order.
    groups_per_round: Vec<u32>,
}

/// `calls` is how often the function is called.
pub(crate) fn run(function: &mut Function, calls: u64) -> bool {
    let flow = Flow::new(function);
    let loops = countable_loops::find(function, &flow, calls, Loads::Stay);
    for_each_loop(function, &loops, |function, countable| vectorise(function, &flow, countable))
}

fn vectorise(function: &mut Function, flow: &Flow, countable: &CountableLoop) -> Option<()> {
    if countable.motions.has_compound_index(function) {
        return None;
    }
    let body = flatten::flatten(function, flow, countable)?;
    let group_size = lanes::group_size(function, countable, &body)?;
    let reductions = reductions::find(function, &body)?;
    let hazards = overlap::hazards(&body, group_size)?;
    let groups_per_round = unrolling(countable, &body, group_size)?;
    let plan = Plan { body, reductions, group_size, groups_per_round };

    let mut guard = Guard::new(function, countable, group_size.into(), &countable.motions.limits);
    overlap::rule_out(&hazards, &mut guard);
    emit::vector_loop(guard, countable, &plan);
    Some(())
}

/// An unrolled loop is followed by one that takes single groups. `None` if there is not even one.
fn unrolling(countable: &CountableLoop, body: &Body, group_size: u32) -> Option<Vec<u32>> {
    let operations = body.steps.len().max(1) as u64;
    let known_groups =
        countable.max_iterations.map(|iterations| iterations / u64::from(group_size));
    let unrolled = 1 << (OPERATIONS_PER_ROUND / operations).clamp(1, MAX_UNROLLED).ilog2();
    Some(match known_groups {
        Some(0) => return None,
        Some(groups) if groups <= LARGEST_WRITTEN_OUT / operations => vec![groups as u32],
        Some(groups) if groups % u64::from(unrolled) == 0 => vec![unrolled],
        _ if unrolled == 1 => vec![1],
        _ => vec![unrolled, 1],
    })
}

//! Memory that two turns share.
//!
//! A group does each access for all its turns before it goes on to the next access. So an access
//! overtakes those that come later in the body, but belong to an earlier turn. If one of the two
//! stores, they must not meet.

use std::ops::RangeInclusive;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::body::{Body, Step, Stream};
use crate::mir::{Access, Comparison};
use crate::opt::analysis::linear::Linear;
use crate::opt::guard::{Extent, Guard};

/// More would cost a short loop more than vectors gain.
const MOST_TESTS: usize = 24;
/// Linux maps nothing of a program's below this.
const LOWEST_ADDRESS: i64 = 1 << 22;

/// What only the running program can rule out.
#[derive(Default)]
pub(super) struct Hazards {
    /// For streams that move in step: the distance between them, and what it must not be.
    near: IndexMap<Linear, RangeInclusive<i64>, FxBuildHasher>,
    /// Other streams must keep apart throughout the loop.
    crossing: IndexSet<[Extent; 2], FxBuildHasher>,
    /// The addresses of accesses in the arms of an `if`. If one came from a null pointer, the
    /// report must name the arm that ran, which only the loop itself knows.
    maybe_null: IndexSet<Linear, FxBuildHasher>,
}

/// `None` if turns are sure to meet.
pub(super) fn hazards(body: &Body, group_size: u32) -> Option<Hazards> {
    let mut hazards = Hazards::default();
    let accesses = body
        .steps
        .iter()
        .filter_map(|step| Some((step.stream()?, matches!(step, Step::Store { .. }))));
    let accesses = Vec::from_iter(accesses);
    for (index, &(earlier, earlier_stores)) in accesses.iter().enumerate() {
        for &(later, later_stores) in &accesses[index + 1..] {
            if earlier_stores || later_stores {
                hazards.add(earlier, later, group_size)?;
            }
        }
        if earlier.is_conditional {
            hazards.maybe_null.insert(earlier.address.track());
        }
    }
    (hazards.near.len() + hazards.crossing.len() <= MOST_TESTS).then_some(hazards)
}

impl Hazards {
    fn add(&mut self, earlier: &Stream, later: &Stream, group_size: u32) -> Option<()> {
        let distance = later.address.plus(-1, &earlier.address)?;
        // No other pointer leads into a tensor that was just made.
        if (earlier.access == Access::FreshCell) != (later.access == Access::FreshCell) {
            return Some(());
        }
        if distance.step != 0 {
            self.crossing.insert(
                [earlier, later].map(|stream| (stream.address.clone(), stream.holds.size())),
            );
            return Some(());
        }
        // They meet if the later access is ahead of the earlier one, but by less than a group.
        let reach = earlier.address.step * i64::from(group_size);
        let [low, high] =
            [reach.min(0) + 1, reach.max(0) - 1].map(|bound| bound - distance.constant);
        if distance.terms.is_empty() {
            return (!(low..=high).contains(&0)).then_some(());
        }
        let known = self.near.entry(distance.track()).or_insert(low..=high);
        *known = low.min(*known.start())..=high.max(*known.end());
        Some(())
    }
}

pub(super) fn rule_out(hazards: &Hazards, guard: &mut Guard) {
    for address in &hazards.maybe_null {
        let address = guard.in_first_turn(address);
        guard.require_within(address, LOWEST_ADDRESS..=i64::MAX);
    }
    for (distance, forbidden) in &hazards.near {
        let distance = guard.in_first_turn(distance);
        let past_start = guard.plus(distance, -forbidden.start());
        let width = guard.builder.i64(forbidden.end() - forbidden.start());
        let is_outside = guard.builder.compare(Comparison::Below, width, past_start);
        guard.require(is_outside);
    }
    hazards.crossing.iter().for_each(|extents| guard.require_apart(extents));
}

//! Memory that two turns share.
//!
//! A group does each access for all its turns before it goes on to the next access. So an access
//! overtakes those that come later in the body, but belong to an earlier turn. If one of the two
//! stores, they must not meet.

use std::ops::RangeInclusive;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::body::{FlatBody, FlatInstruction, Stream};
use crate::mir::{Access, Comparison};
use crate::opt::analysis::linear::Linear;
use crate::opt::guard::{Extent, Guard};

/// More would cost a short loop more than vectors gain.
const MAX_OVERLAP_TESTS: usize = 24;

/// What only the running program can rule out.
#[derive(Default)]
pub(super) struct RuntimeChecks {
    /// For streams that move in step: the distance between them, and what it must not be.
    same_stride: IndexMap<Linear, RangeInclusive<i64>, FxBuildHasher>,
    /// Other streams must keep apart throughout the loop.
    different_stride: IndexSet<[Extent; 2], FxBuildHasher>,
    /// The accesses in the arms of an `if`, and whether to probe each for writing. A fault in one of them must
    /// name the arm that ran, which only the scalar loop knows.
    conditional: IndexMap<Extent, bool, FxBuildHasher>,
}

/// `None` if turns are sure to meet.
pub(super) fn runtime_checks(body: &FlatBody, vectorisation_factor: u32) -> Option<RuntimeChecks> {
    let mut checks =
        RuntimeChecks { conditional: conditional_accesses(body), ..RuntimeChecks::default() };
    let accesses = body
        .instructions
        .iter()
        .filter_map(|each| Some((each.stream()?, matches!(each, FlatInstruction::Store { .. }))));
    let accesses = Vec::from_iter(accesses);
    for (index, &(earlier, earlier_stores)) in accesses.iter().enumerate() {
        for &(later, later_stores) in &accesses[index + 1..] {
            if earlier_stores || later_stores {
                checks.add(earlier, later, vectorisation_factor)?;
            }
        }
    }
    (checks.same_stride.len() + checks.different_stride.len() <= MAX_OVERLAP_TESTS)
        .then_some(checks)
}

/// Only a merged store is probed for writing. Any other names the right arm by itself, and its
/// memory may be read-only in a valid program, where a debugger would stop at the probe.
fn conditional_accesses(body: &FlatBody) -> IndexMap<Extent, bool, FxBuildHasher> {
    let mut accesses = IndexMap::<Extent, bool, FxBuildHasher>::default();
    let mut always_accessed = FxHashSet::default();
    for stream in body.streams() {
        let extent = (stream.address.clone(), stream.element_type.size());
        if !stream.is_conditional {
            always_accessed.insert(extent);
        } else if stream.is_merged || !always_accessed.contains(&extent) {
            *accesses.entry(extent).or_default() |= stream.is_merged;
        }
    }
    accesses
}

impl RuntimeChecks {
    fn add(&mut self, earlier: &Stream, later: &Stream, vectorisation_factor: u32) -> Option<()> {
        let distance = later.address.plus(-1, &earlier.address)?;
        // No other pointer leads into a tensor that was just made.
        if (earlier.access == Access::FreshCell) != (later.access == Access::FreshCell) {
            return Some(());
        }
        if distance.stride != 0 {
            self.different_stride.insert(
                [earlier, later].map(|stream| (stream.address.clone(), stream.element_type.size())),
            );
            return Some(());
        }
        // They meet if the later access is ahead of the earlier one, but by less than a group.
        let reach = earlier.address.stride * i64::from(vectorisation_factor);
        let [low, high] =
            [reach.min(0) + 1, reach.max(0) - 1].map(|bound| bound - distance.constant);
        if distance.terms.is_empty() {
            return (!(low..=high).contains(&0)).then_some(());
        }
        let known = self.same_stride.entry(distance.without_constant()).or_insert(low..=high);
        *known = low.min(*known.start())..=high.max(*known.end());
        Some(())
    }
}

pub(super) fn emit_checks(checks: &RuntimeChecks, guard: &mut Guard) {
    for (distance, forbidden) in &checks.same_stride {
        let distance = guard.in_first_iteration(distance);
        let past_start = guard.plus(distance, -forbidden.start());
        let width = guard.builder.i64(forbidden.end() - forbidden.start());
        let is_outside = guard.builder.compare(Comparison::Below, width, past_start);
        guard.require(is_outside);
    }
    checks.different_stride.iter().for_each(|extents| guard.require_disjoint(extents));
    for (extent, &is_written) in &checks.conditional {
        guard.require_accessible(extent, is_written);
    }
}

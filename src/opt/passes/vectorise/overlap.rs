//! Memory dependence analysis for the vectoriser, and the run-time tests for aliasing in the loop's
//! [`Guard`].
//!
//! A vector iteration performs each access for all its lanes before it starts the next access. An
//! access therefore overtakes those that come later in the body but belong to an earlier scalar
//! iteration. If either of two such accesses is a store, they must not overlap.
//!
//! For example, `a[i + 1] = a[i]` cannot be vectorised, because each load must see the previous
//! iteration's store. `a[i] = a[i + 1]` can be, and `a[i] = b[i]` needs a run-time test of the
//! distance between `a` and `b`.

use std::ops::RangeInclusive;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::body::{FlatBody, FlatInstruction, Stream};
use crate::mir::{Access, Comparison};
use crate::opt::analysis::linear::Linear;
use crate::opt::guard::{Extent, Guard};

/// The limit on the overlap tests for one loop. More would cost a short loop more than it gains.
const MAX_OVERLAP_TESTS: usize = 24;

/// The conditions that the guard must test, because they cannot be proved at compile time.
#[derive(Default)]
pub(super) struct RuntimeTests {
    /// The distance in bytes between each pair of [`Stream`]s (the address sequences of two
    /// accesses) with the same stride, and the range that it must not be in.
    same_stride: IndexMap<Linear, RangeInclusive<i64>, FxBuildHasher>,
    /// The pairs of streams with different strides, which must be disjoint over the whole loop.
    different_stride: IndexSet<[Extent; 2], FxBuildHasher>,
    /// The accesses in the arms of an `if`, and whether to probe each for writing. To *probe* is to
    /// test that the memory is accessible. If it is not, the scalar loop runs, because only there
    /// does a trap identify the arm that ran.
    conditional: IndexMap<Extent, bool, FxBuildHasher>,
}

/// Returns the tests that make it safe to vectorise the body, or `None` if a dependence certainly
/// prevents that, a distance is too large to represent, or too many tests are needed.
pub(super) fn runtime_tests(body: &FlatBody, vectorisation_factor: u32) -> Option<RuntimeTests> {
    let mut tests =
        RuntimeTests { conditional: conditional_accesses(body), ..RuntimeTests::default() };
    let accesses = body
        .instructions
        .iter()
        .filter_map(|each| Some((each.stream()?, matches!(each, FlatInstruction::Store { .. }))));
    let accesses = Vec::from_iter(accesses);
    for (index, &(earlier, earlier_stores)) in accesses.iter().enumerate() {
        for &(later, later_stores) in &accesses[index + 1..] {
            if earlier_stores || later_stores {
                tests.add(earlier, later, vectorisation_factor)?;
            }
        }
    }
    (tests.same_stride.len() + tests.different_stride.len() <= MAX_OVERLAP_TESTS).then_some(tests)
}

/// Returns the conditional accesses that the guard must probe, and whether to probe each for
/// writing. Only a store that replaces those of several arms is probed for writing, because a trap
/// in any other store identifies the right arm. A write probe for the others could fault on
/// read-only memory in a valid program that never runs them, and a debugger would stop at that
/// fault.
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

impl RuntimeTests {
    /// Records the test that two accesses need, if any. `earlier` comes before `later` in the body.
    /// Returns `None` if they conflict, or if their distance is too large to represent.
    fn add(&mut self, earlier: &Stream, later: &Stream, vectorisation_factor: u32) -> Option<()> {
        let distance = later.address.plus(-1, &earlier.address)?;
        // A newly allocated tensor cannot be aliased by any other pointer.
        if (earlier.access == Access::FreshCell) != (later.access == Access::FreshCell) {
            return Some(());
        }
        if distance.stride != 0 {
            self.different_stride.insert(
                [earlier, later].map(|stream| (stream.address.clone(), stream.element_type.size())),
            );
            return Some(());
        }
        // The accesses conflict if the later one is ahead of the earlier one, but by less than the
        // distance that one vector iteration covers. `low..=high` is that range of conflicts,
        // shifted so that it applies to `distance` without its constant.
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

pub(super) fn emit_tests(tests: &RuntimeTests, guard: &mut Guard) {
    for (distance, forbidden) in &tests.same_stride {
        let distance = guard.in_first_iteration(distance);
        let past_start = guard.plus(distance, -forbidden.start());
        let width = guard.builder.i64(forbidden.end() - forbidden.start());
        // The comparison is unsigned, so a distance below the range also counts as above `width`.
        let is_outside = guard.builder.compare(Comparison::Below, width, past_start);
        guard.require(is_outside);
    }
    tests.different_stride.iter().for_each(|extents| guard.require_disjoint(extents));
    for (extent, &is_written) in &tests.conditional {
        guard.require_accessible(extent, is_written);
    }
}

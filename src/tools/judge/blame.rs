//! Tells which aspects of a failing program are at fault.
//!
//! Neither symptoms nor shrunk texts group well: one bug in rotates can show as a wrong value, a
//! signal or a false error line. What the programs of one bug share is an aspect. So of the aspects
//! that shrinking has left, the one is blamed whose programs fail most reliably.

use crate::driver::survey::{Aspect, Aspects};

/// If fewer of its programs fail, a cause is likely too wide.
const CONVINCING: f64 = 0.5;
/// If fewer fail, it is little more than a guess.
const PLAUSIBLE: f64 = 0.3;
/// A second aspect joins a cause only if it raises the score this many times.
const WORTHWHILE_GAIN: f64 = 1.6;

/// The aspects of the programs that have been tried, and that no known cause explains.
#[derive(Default)]
pub(super) struct Evidence<'a> {
    pub passed: Vec<&'a Aspects>,
    pub failed: Vec<&'a Aspects>,
}

/// A program fails if it has all these aspects, each in at least that size. The first leads.
#[derive(Clone)]
pub(super) struct Cause(Vec<(Aspect, usize)>);

impl Cause {
    pub fn explains(&self, aspects: &Aspects) -> bool {
        self.0.iter().all(|(aspect, least)| aspects.get(aspect).is_some_and(|size| size >= least))
    }

    /// Whether both are likely one bug, seen in other company or at another size.
    pub fn overlaps(&self, other: &Cause) -> bool {
        let leads = |first: &Cause, second: &Cause| {
            second.0.iter().any(|(aspect, _)| *aspect == first.0[0].0)
        };
        leads(self, other) || leads(other, self)
    }

    pub fn title(&self) -> String {
        let title =
            |(aspect, size): &(Aspect, usize)| aspect.title.replace("{}", &size.to_string());
        self.0.iter().map(title).collect::<Vec<_>>().join(", together with ")
    }

    pub fn rule(&self) -> &'static str {
        self.0[0].0.rule
    }
}

impl Evidence<'_> {
    /// The share of its programs that fail. One more is counted as passed, so that of two causes
    /// which always fail, the one that explains more wins.
    fn score(&self, cause: &Cause) -> f64 {
        let count = |programs: &[&Aspects]| {
            programs.iter().filter(|aspects| cause.explains(aspects)).count() as f64
        };
        let failed = count(&self.failed);
        failed / (failed + count(&self.passed) + 1.0)
    }

    pub fn is_convincing(&self, cause: &Cause) -> bool {
        self.score(cause) > CONVINCING
    }

    pub fn is_plausible(&self, cause: &Cause) -> bool {
        self.score(cause) > PLAUSIBLE
    }

    /// The best that one more of `aspects` makes of `start`. Of equals, the later in the tables wins.
    fn extended(
        &self,
        start: &[(Aspect, usize)],
        aspects: impl Iterator<Item = (Aspect, usize)>,
    ) -> Option<(Cause, f64)> {
        let causes = aspects.map(|aspect| Cause([start, &[aspect]].concat()));
        let scored = causes.map(|cause| {
            let score = self.score(&cause);
            (cause, score)
        });
        scored.max_by(|(_, first), (_, second)| first.total_cmp(second))
    }

    /// The aspect to look into next. A common bug makes all others look likelier, so it comes first.
    pub fn suspect(&self) -> Option<Cause> {
        let sized = self
            .failed
            .iter()
            .flat_map(|aspects| aspects.iter().map(|(&aspect, &size)| (aspect, size)));
        let distinct: std::collections::BTreeSet<_> = sized.collect();
        self.extended(&[], distinct.into_iter()).map(|(cause, _)| cause)
    }

    /// `smallest` is that of a shrunk program, which must be among the failed. `None` if it has no
    /// aspect at all.
    pub fn blame(&self, smallest: &Aspects) -> Option<Cause> {
        let aspects = || smallest.iter().map(|(&aspect, &size)| (aspect, size));
        let (single, score) = self.extended(&[], aspects())?;
        let pair = self.extended(&single.0, aspects()).filter(|_| score < CONVINCING);
        Some(
            pair.filter(|(_, better)| *better > score * WORTHWHILE_GAIN)
                .map_or(single, |(pair, _)| pair),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::{Aspect, Aspects, Evidence};

    /// Each word is an aspect.
    fn programs(lists: &[&'static str]) -> Vec<Aspects> {
        let aspect = |title| (Aspect { rank: 0, title, topic: "", rule: "" }, 1);
        lists.iter().map(|list| list.split(' ').map(aspect).collect()).collect()
    }

    /// The first of the failed is the shrunk one.
    fn blamed(passed: &[&'static str], failed: &[&'static str]) -> String {
        let [passed, failed] = [passed, failed].map(programs);
        let evidence =
            Evidence { passed: passed.iter().collect(), failed: failed.iter().collect() };
        evidence.blame(&failed[0]).unwrap().title()
    }

    #[test]
    fn an_aspect_that_also_passes_is_spared() {
        assert_eq!(blamed(&["sum", "sum call"], &["sum rotate", "rotate call"]), "rotate");
    }

    #[test]
    fn the_wider_of_two_aspects_that_always_fail_is_blamed() {
        assert_eq!(blamed(&["string"], &["string escape tab", "string escape quote"]), "escape");
    }

    #[test]
    fn two_aspects_that_fail_only_together_are_both_blamed() {
        let passed = ["if", "if", "if", "if", "for", "for", "for", "for", "for"];
        assert_eq!(blamed(&passed, &["for if", "for if"]), "if, together with for");
    }
}

//! Tells which aspects of a failing program are at fault.
//!
//! Neither symptoms nor shrunk texts group well: one bug in rotates can show as a wrong value, a
//! signal or a false error line. What the programs of one bug share is an aspect. So of the aspects
//! that shrinking has left, the one is blamed whose programs fail most reliably.

use crate::judge::reference::{Feature, Features};

/// If fewer of its programs fail, a cause is likely too wide.
const CONVINCING_SCORE: f64 = 0.5;
/// If fewer fail, it is little more than a guess.
const PLAUSIBLE_SCORE: f64 = 0.3;
/// A second aspect joins a cause only if it raises the score this many times.
const MIN_PAIR_GAIN: f64 = 1.3;

/// The aspects of the programs that have been tried, and that no known cause explains.
#[derive(Default)]
pub(super) struct Evidence<'a> {
    pub passed: Vec<&'a Features>,
    pub failed: Vec<&'a Features>,
}

type SizedFeature = (Feature, usize);

/// A program fails if it has certain aspects, each in at least a certain size.
pub(super) struct Cause {
    /// The first leads.
    blamed: Vec<SizedFeature>,
    /// The rest of the shrunk program's, if the blamed alone are a mere guess. To set aside all
    /// programs that have those would hide other bugs.
    other_features: Vec<SizedFeature>,
}

impl Cause {
    fn all(&self) -> impl Iterator<Item = &SizedFeature> {
        self.blamed.iter().chain(&self.other_features)
    }

    pub fn explains(&self, features: &Features) -> bool {
        self.all()
            .all(|(feature, min_size)| features.get(feature).is_some_and(|size| size >= min_size))
    }

    pub fn is_guess(&self) -> bool {
        !self.other_features.is_empty()
    }

    /// Whether both are likely one bug, seen in other company or at another size.
    pub fn overlaps(&self, other: &Cause) -> bool {
        let are_guesses = self.is_guess() && other.is_guess();
        let has_main_feature_of = |first: &Cause, second: &Cause| {
            let count = if are_guesses { usize::MAX } else { first.blamed.len() };
            first.all().take(count).any(|(feature, _)| *feature == second.blamed[0].0)
        };
        has_main_feature_of(self, other) || has_main_feature_of(other, self)
    }

    pub fn title(&self) -> String {
        let title = |(feature, size): &SizedFeature| feature.title.replace("{}", &size.to_string());
        self.blamed.iter().map(title).collect::<Vec<_>>().join(", together with ")
    }

    pub fn rule(&self) -> &'static str {
        self.blamed[0].0.rule
    }
}

impl Evidence<'_> {
    /// The share of its programs that fail. One more is counted as passed, so that of two causes
    /// which always fail, the one that explains more wins.
    fn score(&self, cause: &Cause) -> f64 {
        let count = |programs: &[&Features]| {
            programs.iter().filter(|features| cause.explains(features)).count() as f64
        };
        let failed = count(&self.failed);
        failed / (failed + count(&self.passed) + 1.0)
    }

    pub fn is_convincing(&self, cause: &Cause) -> bool {
        self.score(cause) > CONVINCING_SCORE
    }

    /// The best that one more of `features` makes of `start`. Of equals, the later in the tables wins.
    fn best_extension(
        &self,
        start: &[SizedFeature],
        features: impl Iterator<Item = SizedFeature>,
    ) -> Option<(Cause, f64)> {
        let causes = features.map(|feature| Cause {
            blamed: [start, &[feature]].concat(),
            other_features: Vec::new(),
        });
        let scored = causes.map(|cause| {
            let score = self.score(&cause);
            (cause, score)
        });
        scored.max_by(|(_, first), (_, second)| first.total_cmp(second))
    }

    /// The aspect to look into next. A common bug makes all others look likelier, so it comes first.
    pub fn likeliest_cause(&self) -> Option<Cause> {
        let sized = self
            .failed
            .iter()
            .flat_map(|features| features.iter().map(|(&feature, &size)| (feature, size)));
        let distinct: std::collections::BTreeSet<_> = sized.collect();
        self.best_extension(&[], distinct.into_iter()).map(|(cause, _)| cause)
    }

    /// `smallest` is that of a shrunk program, which must be among the failed. `None` if it has no
    /// aspect at all.
    pub fn blame(&self, smallest: &Features) -> Option<Cause> {
        let features = || smallest.iter().map(|(&feature, &size)| (feature, size));
        let (single, score) = self.best_extension(&[], features())?;
        // An aspect that only the shrunk program has was brought in by shrinking, and is innocent.
        let is_shared = |(feature, _): &SizedFeature| {
            self.failed
                .iter()
                .filter(|other| single.explains(other) && other.contains_key(feature))
                .count()
                > 1
        };
        let pair = self
            .best_extension(&single.blamed, features().filter(is_shared))
            .filter(|_| score < CONVINCING_SCORE);
        let pair = pair.filter(|(_, better)| *better > score * MIN_PAIR_GAIN);
        let (cause, score) = pair.unwrap_or((single, score));
        Some(if score > PLAUSIBLE_SCORE {
            cause
        } else {
            Cause { other_features: features().collect(), ..cause }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::{Evidence, Feature, Features};

    /// Each word is an aspect.
    fn programs(lists: &[&'static str]) -> Vec<Features> {
        let feature = |title| (Feature { rank: 0, title, topic: "", rule: "" }, 1);
        lists.iter().map(|list| list.split(' ').map(feature).collect()).collect()
    }

    /// The first of the failed is the shrunk one.
    fn blamed(passed: &[&'static str], failed: &[&'static str]) -> String {
        let [passed, failed] = [passed, failed].map(programs);
        let evidence =
            Evidence { passed: passed.iter().collect(), failed: failed.iter().collect() };
        evidence.blame(&failed[0]).unwrap().title()
    }

    #[test]
    fn a_feature_of_passing_programs_is_not_blamed() {
        assert_eq!(blamed(&["sum", "sum call"], &["sum rotate", "rotate call"]), "rotate");
    }

    #[test]
    fn the_more_common_of_two_features_that_always_fail_is_blamed() {
        assert_eq!(blamed(&["string"], &["string escape tab", "string escape quote"]), "escape");
    }

    #[test]
    fn a_guess_explains_only_programs_with_all_the_same_features() {
        let [passed, failed] = [programs(&["sum call"; 9]), programs(&["sum call", "sum"])];
        let evidence = Evidence { passed: passed.iter().collect(), failed: vec![&failed[0]] };
        let cause = evidence.blame(&failed[0]).unwrap();
        assert!(cause.explains(&failed[0]) && !cause.explains(&failed[1]));
    }

    #[test]
    fn a_feature_that_shrinking_introduced_is_not_blamed() {
        let passed = ["elif", "elif", "elif", "elif", "empty", "empty", "empty", "empty", "empty"];
        assert_eq!(blamed(&passed, &["elif empty", "elif"]), "elif");
    }

    #[test]
    fn two_features_that_fail_only_together_are_both_blamed() {
        let passed = ["if", "if", "if", "if", "for", "for", "for", "for", "for"];
        assert_eq!(blamed(&passed, &["for if", "for if"]), "if, together with for");
    }
}

//! Fault localisation: decides which features of a failing program cause the failure.
//!
//! Failures cannot be grouped well by their symptoms or by their shrunk programs. For example, one
//! bug in rotation can appear as a wrong value, a crash or a spurious error message. But the
//! programs that trigger one bug do share a [`Feature`], such as "rotating a negative value".
//!
//! The method is statistical, as in spectrum-based fault localisation. Shrinking has already
//! removed most of the irrelevant features. Each remaining feature gets a score from the programs
//! that have it, `failed / (failed + passed + 1)`, and the highest score is blamed.
//!
//! For example, if `a + b` passes, while `lr(a, 1) + b` and `lr(a, 1)` fail, then addition scores
//! 1/3 and rotation scores 2/3.
//!
//! Once a cause is found, the search in `valid` sets aside the programs that the cause explains,
//! and looks for the next cause among the rest.

use crate::judge::reference::{Feature, Features};

/// The score above which a cause is convincing. A cause with a lower score is probably too general.
const CONVINCING_SCORE: f64 = 0.5;
/// The score above which a cause is plausible. A cause that is not even plausible is a *guess*.
const PLAUSIBLE_SCORE: f64 = 0.3;
/// The factor by which a second feature must raise the score in order to be blamed too.
const MIN_PAIR_GAIN: f64 = 1.3;

/// The features of each program that has been tried and that no known cause explains.
#[derive(Default)]
pub(super) struct Evidence<'a> {
    pub passed: Vec<&'a Features>,
    pub failed: Vec<&'a Features>,
}

type SizedFeature = (Feature, usize);

/// The condition under which a bug appears: a program has certain features, each with at least a
/// certain size. For example, the size of "brackets nested {} deep" is the depth.
pub(super) struct Cause {
    /// The one or two features that are blamed. The first is the main feature.
    blamed: Vec<SizedFeature>,
    /// All the features of the shrunk program if the cause is only a guess, and otherwise empty.
    /// They narrow the cause, because setting aside every program with a wrongly blamed feature
    /// would hide other bugs.
    guess_features: Vec<SizedFeature>,
}

impl Cause {
    fn required(&self) -> impl Iterator<Item = &SizedFeature> {
        self.blamed.iter().chain(&self.guess_features)
    }

    pub fn explains(&self, features: &Features) -> bool {
        self.required()
            .all(|(feature, min_size)| features.get(feature).is_some_and(|size| size >= min_size))
    }

    pub fn is_guess(&self) -> bool {
        !self.guess_features.is_empty()
    }

    /// Returns whether both causes are probably the same bug, seen at another size or together with
    /// another feature. That is so if one cause blames the other's main feature. If both are
    /// guesses, it is enough that one has the other's main feature among its `guess_features`.
    pub fn overlaps(&self, other: &Cause) -> bool {
        let are_guesses = self.is_guess() && other.is_guess();
        let has_main_feature_of = |first: &Cause, second: &Cause| {
            let count = if are_guesses { usize::MAX } else { first.blamed.len() };
            first.required().take(count).any(|(feature, _)| *feature == second.blamed[0].0)
        };
        has_main_feature_of(self, other) || has_main_feature_of(other, self)
    }

    pub fn title(&self) -> String {
        let title = |(feature, size): &SizedFeature| feature.title.replace("{}", &size.to_string());
        self.blamed.iter().map(title).collect::<Vec<_>>().join(", together with ")
    }

    /// Returns the course's rule for the main feature.
    pub fn rule(&self) -> &'static str {
        self.blamed[0].0.rule
    }
}

impl Evidence<'_> {
    /// Returns the fraction of the programs that fail, among those that the cause explains. One
    /// extra program is counted as passed, so that if two causes always fail, the one that explains
    /// more failures scores higher.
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

    /// Tries adding each of `features` to `start`, and returns the best cause with its score. In a
    /// tie the later feature wins, since `Feature::rank` orders specific features after general
    /// ones.
    fn best_extension(
        &self,
        start: &[SizedFeature],
        features: impl Iterator<Item = SizedFeature>,
    ) -> Option<(Cause, f64)> {
        let causes = features.map(|feature| Cause {
            blamed: [start, &[feature]].concat(),
            guess_features: Vec::new(),
        });
        let scored = causes.map(|cause| {
            let score = self.score(&cause);
            (cause, score)
        });
        scored.max_by(|(_, first), (_, second)| first.total_cmp(second))
    }

    /// Returns the single feature with the best score over all the failures. It is investigated
    /// first, because the programs that fail from a common bug raise the scores of unrelated
    /// features until they are set aside.
    pub fn likeliest_cause(&self) -> Option<Cause> {
        let sized = self
            .failed
            .iter()
            .flat_map(|features| features.iter().map(|(&feature, &size)| (feature, size)));
        let distinct: std::collections::BTreeSet<_> = sized.collect();
        self.best_extension(&[], distinct.into_iter()).map(|(cause, _)| cause)
    }

    /// Returns the cause of a failure, or `None` if the program has no features. `smallest`
    /// contains the features of the shrunk program, and must also be in `self.failed`.
    ///
    /// 1. The feature with the best score is chosen.
    /// 2. If that score is below [`CONVINCING_SCORE`], a second feature is added, provided that it
    ///    raises the score enough. This finds bugs that need two features together.
    /// 3. If the score is still not plausible, the cause is marked as a guess, and explains only
    ///    the programs that have all the features of the shrunk one.
    pub fn blame(&self, smallest: &Features) -> Option<Cause> {
        let features = || smallest.iter().map(|(&feature, &size)| (feature, size));
        let (single, score) = self.best_extension(&[], features())?;
        // The second feature must occur with the first in another failure too. Otherwise it is
        // probably a side effect of shrinking, such as a block that became empty.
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
            Cause { guess_features: features().collect(), ..cause }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::{Evidence, Feature, Features};

    /// Makes a program's features from each list, with one feature for each word.
    fn programs(lists: &[&'static str]) -> Vec<Features> {
        let feature = |title| (Feature { rank: 0, title, topic: "", rule: "" }, 1);
        lists.iter().map(|list| list.split(' ').map(feature).collect()).collect()
    }

    /// Returns the title of the cause, taking the first failed program as the shrunk one.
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

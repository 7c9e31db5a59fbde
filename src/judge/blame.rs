//! Fault localisation: decides which features of a failing program cause the failure.
//!
//! Failures cannot be grouped well by their symptoms or by their shrunk programs. For example, one
//! bug in rotation can appear as a wrong value, a crash or a spurious error message. But the
//! programs that trigger one bug do share a [`Feature`], such as "rotating a negative value".
//!
//! An [`Experiment`] shows which features the failure needs. As in spectrum-based fault
//! localisation, each of them gets a score from the programs that have it,
//! `failed / (failed + passed + 1)`, and the highest score is blamed. For example, if `a + b`
//! passes, while `lr(a, 1) + b` and `lr(a, 1)` fail, then addition scores 1/3 and rotation 2/3.

use std::collections::BTreeSet;

use super::experiment::{Experiment, has};
use crate::judge::reference::{Feature, Features};

/// The score that confirms a cause which only one program and its variants show.
pub(super) const CONVINCING_SCORE: f64 = 0.5;
/// The score that confirms a cause which several programs show.
const PLAUSIBLE_SCORE: f64 = 0.25;
/// The number of failures from which a cause is well supported.
const MIN_SUPPORT: usize = 4;
/// A feature is rare if less than this percentage of the passing programs have it.
const MAX_RARE_PERCENTAGE: usize = 8;
/// The factor by which a second feature must raise the score in order to be blamed too.
const MIN_PAIR_GAIN: f64 = 1.3;

/// The features of each program that has been tried and that no known cause explains.
pub(super) struct Evidence<'a> {
    pub passed: Vec<&'a Features>,
    pub failed: Vec<&'a Features>,
}

/// The condition under which a bug appears: a program has certain features, each with at least a
/// certain size. For example, the size of "brackets nested {} deep" is the depth.
pub(super) struct Cause {
    /// The one or two features that are blamed, or none if the failure needs no feature.
    pub blamed: Features,
    /// The blamed feature that has the higher score on its own.
    pub main: Option<Feature>,
    /// The blamed features that a title may name. The second one is left out if the main one is
    /// plausible by itself, unless a variant with only the main one has passed.
    pub named: Features,
    /// The features that all the failing variants have, each with its smallest size among them.
    pub needed: Features,
    /// The features of the programs that are attributed to this cause. An unconfirmed cause
    /// requires more than it blames, because setting aside too many programs would hide other bugs.
    required: Features,
    /// Whether the main feature is a likely cause, even if it is not confirmed.
    pub is_suspect: bool,
    pub is_confirmed: bool,
    /// Whether the cause is confirmed, and by enough failures to outweigh another cause.
    pub is_well_supported: bool,
}

/// Returns whether `features` has all of `part`.
pub(super) fn includes(features: &Features, part: &Features) -> bool {
    part.iter().all(|(feature, &size)| has(features, feature, size))
}

/// Returns the features that both have, each with the smaller of its sizes.
pub(super) fn common(first: &Features, second: &Features) -> Features {
    let shared =
        |(feature, &size): (&Feature, &usize)| Some((*feature, size.min(*second.get(feature)?)));
    first.iter().filter_map(shared).collect()
}

impl Cause {
    pub fn explains(&self, features: &Features) -> bool {
        !self.required.is_empty() && includes(features, &self.required)
    }

    /// If this is a special case of `general`, makes it explain only what `general` explains too.
    pub fn narrow_to(&mut self, general: &Cause) {
        if general.is_confirmed && general.explains(&self.needed) {
            self.required.extend(&general.required);
        }
    }
}

impl<'a> Evidence<'a> {
    /// Returns the fraction of the programs that fail, among those that have the features. One
    /// extra program is counted as passed, so that if two causes always fail, the one that explains
    /// more failures scores higher.
    pub fn score(&self, part: &Features) -> f64 {
        let count = |programs: &[&Features]| {
            programs.iter().filter(|features| includes(features, part)).count() as f64
        };
        let failed = count(&self.failed);
        failed / (failed + count(&self.passed) + 1.0)
    }

    pub fn is_rare(&self, feature: &Feature) -> bool {
        let count = self.passed.iter().filter(|features| features.contains_key(feature)).count();
        count * 100 < self.passed.len() * MAX_RARE_PERCENTAGE
    }

    /// Returns the candidate with the best score. In a tie the later one wins, since
    /// `Feature::rank` orders specific features after general ones.
    fn best(&self, candidates: impl Iterator<Item = Features>) -> (Features, f64) {
        let scored = candidates.map(|part| (self.score(&part), part));
        let best = scored.max_by(|(first, _), (second, _)| first.total_cmp(second));
        best.map(|(score, part)| (part, score)).unwrap_or_default()
    }

    /// Returns the single feature with the best score over all the failures. It is investigated
    /// first, because the programs that fail from a common bug raise the scores of unrelated
    /// features until they are set aside.
    pub fn likeliest_cause(&self) -> Features {
        let distinct = BTreeSet::from_iter(self.failed.iter().copied().flatten());
        self.best(distinct.into_iter().map(|(&feature, &size)| [(feature, size)].into())).0
    }

    /// Returns the cause of a failure. `smallest` has the features of its shrunk program.
    ///
    /// The feature with the best score is blamed, or the best pair if no single feature is
    /// convincing. The cause is confirmed if its score is high enough, the program passed without
    /// each of its features, and another program with them failed.
    pub fn blame(mut self, smallest: &'a Features, experiment: &'a Experiment) -> Cause {
        let needed =
            experiment.failed.iter().fold(smallest.clone(), |all, each| common(&all, each));
        self.failed.push(smallest);
        // A set of features is decisive if, for each of them, a variant without it passed.
        let is_decisive = |part: &Features| {
            let passes_without = |(feature, &size): (&Feature, &usize)| {
                experiment.passed.iter().any(|variant| !has(variant, feature, size))
            };
            part.iter().all(passes_without)
        };
        let suspects = Vec::from_iter(needed.iter().map(|(&feature, &size)| (feature, size)));
        let singles = || suspects.iter().map(|&suspect| Features::from([suspect]));
        let pairs = suspects.iter().enumerate().flat_map(|(index, &second)| {
            suspects[..index].iter().map(move |&first| Features::from([first, second]))
        });
        let single = self.best(singles().filter(is_decisive));
        let pair = self.best(pairs.filter(is_decisive));
        let needs_pair = single.1 < CONVINCING_SCORE && pair.1 > single.1 * MIN_PAIR_GAIN;
        let (blamed, score) = if needs_pair { pair } else { single };
        // The failures include the shrunk program and the one that it came from.
        let support = self.failed.iter().filter(|other| includes(other, &blamed)).count() - 1;
        let is_well_supported = support >= MIN_SUPPORT && score >= PLAUSIBLE_SCORE;
        let is_confirmed = match support {
            0 | 1 => score >= CONVINCING_SCORE && !experiment.failed.is_empty(),
            _ => score >= PLAUSIBLE_SCORE,
        };
        let is_suspect = score >= PLAUSIBLE_SCORE;
        let blamed = if blamed.is_empty() { self.best(singles()).0 } else { blamed };
        let (main, main_score) = self.best(singles().filter(|single| includes(&blamed, single)));
        let main = main.into_keys().next();
        let has_main =
            |variant: &Features| main.is_some_and(|main| has(variant, &main, blamed[&main]));
        let mut named = blamed.clone();
        named.retain(|feature, size| {
            Some(*feature) == main
                || main_score < PLAUSIBLE_SCORE
                || experiment
                    .passed
                    .iter()
                    .any(|variant| has_main(variant) && !has(variant, feature, *size))
        });
        let required = match is_confirmed {
            true => &blamed,
            false if self.score(&needed) >= CONVINCING_SCORE => &needed,
            false => smallest,
        };
        Cause {
            required: required.clone(),
            blamed,
            main,
            named,
            needed,
            is_suspect,
            is_confirmed,
            is_well_supported,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Cause, Evidence, Experiment, Feature, Features};

    /// Makes a program's features from a list, with one feature for each word.
    fn program(list: &'static str) -> Features {
        let feature = |name| (Feature { rank: 0, name, title: name, topic: "", rule: "" }, 1);
        list.split_whitespace().map(feature).collect()
    }

    /// Returns the cause, taking the first failed program as the shrunk one. In the experiment, a
    /// variant with only the features in `needed` fails, and each one that lacks one of them
    /// passes.
    fn cause(passed: &[&'static str], failed: &[&'static str], needed: &'static str) -> Cause {
        let [passed, failed] =
            [passed, failed].map(|lists| Vec::from_iter(lists.iter().copied().map(program)));
        let evidence =
            Evidence { passed: passed.iter().collect(), failed: failed.iter().collect() };
        let needed = program(needed);
        let without =
            |lacked| needed.clone().into_iter().filter(|(own, _)| own != lacked).collect();
        let experiment = Experiment {
            passed: needed.keys().map(without).collect(),
            failed: vec![needed.clone()],
        };
        evidence.blame(&failed[0], &experiment)
    }

    fn id(cause: Cause) -> Option<String> {
        let names = Vec::from_iter(cause.blamed.keys().map(|feature| feature.name));
        cause.is_confirmed.then(|| names.join("+"))
    }

    #[test]
    fn a_feature_of_passing_programs_is_not_blamed() {
        let cause = cause(&["sum", "sum call"], &["sum rotate", "rotate call"], "sum rotate");
        assert_eq!(id(cause).unwrap(), "rotate");
    }

    #[test]
    fn the_more_common_of_two_features_that_always_fail_is_blamed() {
        let cause = cause(&["string"], &["string escape tab", "escape quote"], "escape tab");
        assert_eq!(id(cause).unwrap(), "escape");
    }

    #[test]
    fn a_feature_that_the_failure_does_not_need_is_not_blamed() {
        let cause = cause(&["line"], &["line sum", "line sum", "line sum"], "line");
        assert_eq!(id(cause).unwrap(), "line");
    }

    #[test]
    fn weak_evidence_confirms_nothing_and_explains_little() {
        let cause = cause(&["sum call"; 9], &["sum call name"], "sum call");
        assert!(cause.explains(&program("sum call name")) && !cause.explains(&program("sum call")));
        assert_eq!(id(cause), None);
    }

    #[test]
    fn two_features_that_fail_only_together_are_both_blamed() {
        let passed = ["if", "if", "if", "if", "for", "for", "for", "for", "for"];
        assert_eq!(id(cause(&passed, &["for if", "for if"], "for if")).unwrap(), "for+if");
    }
}

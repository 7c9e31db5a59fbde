//! Groups a student's compiler's failures on invalid programs by their probable cause. The programs
//! come from the catalogue, a fixed list of tests for each course.
//!
//! These programs are already minimal, and each has one error of a known kind. They therefore need
//! no shrinking or fault localisation. A group is named after a kind of error, after a whole class
//! of errors, or after a *placement*, which is the place in the program where the error was put.
//! The default placement is the simplest one.

use std::collections::{BTreeMap, BTreeSet};

use super::behaviour::{FailedCase, FailureMode};
use super::finding::REJECTION_RULE;
use crate::judge::generate::PlantedError;

/// A planted error that the compiler handled wrongly, and the resulting failure.
pub(super) type Miss<'a> = (&'a PlantedError, FailedCase);

pub(super) struct FailureGroup {
    pub title: String,
    pub rule: &'static str,
    pub failures: Vec<FailedCase>,
}

impl FailureGroup {
    fn new<'a>(
        title: impl Into<String>,
        rule: &'static str,
        misses: impl IntoIterator<Item = Miss<'a>>,
    ) -> Self {
        Self {
            title: title.into(),
            rule,
            failures: misses.into_iter().map(|(_, failure)| failure).collect(),
        }
    }
}

/// A set of errors that a compiler may detect with a single check, and so miss because of a single
/// bug. The classes are tried in the order of the variants.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum ErrorClass {
    All,
    Topic(&'static str),
    /// The errors for which advcalc reports this diagnostic code.
    Code(Option<&'static str>),
}

impl ErrorClass {
    fn has(self, error: &PlantedError) -> bool {
        match self {
            ErrorClass::All => true,
            ErrorClass::Topic(topic) => error.kind.topic == topic,
            ErrorClass::Code(code) => error.invalid.error_code == code,
        }
    }

    /// Returns whether more than 80% of the errors in the class (60% for a topic) are missed in
    /// this mode. The misses must include more than one kind of error.
    fn is_missed(self, mode: &FailureMode, misses: &[Miss], tried: &[&PlantedError]) -> bool {
        let alike =
            misses.iter().filter(|(error, failure)| self.has(error) && failure.mode() == *mode);
        let kinds: BTreeSet<_> = alike.clone().map(|(error, _)| error.kind).collect();
        // An error for which the mode's exit status is correct cannot reveal the bug, so it is not
        // counted.
        let could_show = |error: &PlantedError| {
            mode.status.is_none_or(|status| !error.invalid.expectation.rejection.allows(status))
        };
        let chances = tried.iter().filter(|error| self.has(error) && could_show(error)).count();
        let min_percentage = if let ErrorClass::Topic(_) = self { 60 } else { 80 };
        kinds.len() > 1 && alike.count() * 100 > chances * min_percentage
    }
}

/// Groups the misses that have the default placement. `tried` lists all the errors that were tried
/// with that placement.
///
/// If most of a class fails in one mode, as when every type error is accepted, those misses form
/// one group. The misses that remain are grouped by their kind of error.
pub(super) fn by_kind(mut misses: Vec<Miss>, tried: &[&PlantedError]) -> Vec<FailureGroup> {
    let classes_of = |error: &&PlantedError| {
        [
            ErrorClass::All,
            ErrorClass::Topic(error.kind.topic),
            ErrorClass::Code(error.invalid.error_code),
        ]
    };
    let classes: BTreeSet<ErrorClass> = tried.iter().flat_map(classes_of).collect();
    let modes: BTreeSet<FailureMode> = misses.iter().map(|(_, failure)| failure.mode()).collect();
    let mut groups = Vec::new();
    for class in classes {
        for mode in &modes {
            if !class.is_missed(mode, &misses, tried) {
                continue;
            }
            // A particular wrong exit status probably comes from one bug, so the misses with that
            // status join the group even if they are outside the class.
            let belongs = |(error, failure): &mut Miss| {
                failure.mode() == *mode && (class.has(error) || mode.status.is_some())
            };
            let own: Vec<Miss> = misses.extract_if(.., belongs).collect();
            let first_kind =
                own.iter().find(|(error, _)| class.has(error)).map(|(error, _)| error.kind);
            groups.extend(first_kind.map(|kind| match class {
                ErrorClass::All => {
                    FailureGroup::new("invalid programs in general", REJECTION_RULE, own)
                }
                ErrorClass::Topic(topic) => FailureGroup::new(
                    format!("most errors in the topic `{topic}`"),
                    REJECTION_RULE,
                    own,
                ),
                ErrorClass::Code(_) => {
                    FailureGroup::new(format!("{}, and similar errors", kind.title), kind.rule, own)
                }
            }));
        }
    }
    let mut kinds: BTreeMap<_, Vec<Miss>> = BTreeMap::new();
    misses.into_iter().for_each(|miss| kinds.entry(miss.0.kind).or_default().push(miss));
    groups.extend(
        kinds.into_iter().map(|(kind, misses)| FailureGroup::new(kind.title, kind.rule, misses)),
    );
    groups
}

/// Groups the misses of errors that the compiler handles correctly in the default placement. Each
/// family of placements yields one group, which contains only the misses of the placement that has
/// the most.
pub(super) fn by_placement(misses: Vec<Miss>) -> Vec<FailureGroup> {
    let mut families: BTreeMap<_, Vec<Miss>> = BTreeMap::new();
    for miss in misses {
        families.entry(miss.0.placement.map(|placement| placement.family)).or_default().push(miss);
    }
    let group = |mut misses: Vec<Miss>| {
        let count = |placement| {
            misses.iter().filter(|(error, _)| error.placement == Some(placement)).count()
        };
        let placements = misses.iter().rev().filter_map(|(error, _)| error.placement);
        let worst = placements.max_by_key(|&placement| count(placement))?;
        misses.retain(|(error, _)| error.placement == Some(worst));
        Some(FailureGroup::new(format!("an error {}", worst.title), worst.family.rule(), misses))
    };
    families.into_values().filter_map(group).collect()
}

//! Groups the failures on the catalogue's faults by their likely cause.
//!
//! Those programs are as small as they get, and each has one fault of a known kind. So they need no
//! shrinking, and that kind is what is blamed.

use std::collections::{BTreeMap, BTreeSet};

use super::behaviour::{FailedCase, Symptom};
use crate::judge::generate::PlantedError;

pub(super) const REJECTION_RULE: &str = "each fault is found, and answered as the course says";

/// A failure, and the fault that it was on.
pub(super) type Miss<'a> = (&'a PlantedError, FailedCase);

/// A symptom, and the status of a refusal. Failures of one slip have the same.
type FailureMode = (Symptom, Option<u8>);

impl FailedCase {
    fn mode(&self) -> FailureMode {
        (self.symptom, self.behaviour.rejection())
    }
}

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

/// Faults that one check of a compiler's may be meant to find.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum ErrorClass {
    All,
    Topic(&'static str),
    /// Those for which advcalc gives this code.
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

    /// Whether most of its faults, of several kinds, are missed in this manner.
    fn is_missed(self, mode: FailureMode, misses: &[Miss], tried: &[&PlantedError]) -> bool {
        let alike =
            misses.iter().filter(|(error, failure)| self.has(error) && failure.mode() == mode);
        let kinds: BTreeSet<_> = alike.clone().map(|(error, _)| error.kind).collect();
        // Where the status that was given is right, a fault cannot show the slip.
        let could_show = |error: &PlantedError| {
            mode.1.is_none_or(|status| !error.invalid.expectation.rejection.allows(status))
        };
        let chances = tried.iter().filter(|error| self.has(error) && could_show(error)).count();
        let min_percentage = if let ErrorClass::Topic(_) = self { 60 } else { 80 };
        kinds.len() > 1 && alike.count() * 100 > chances * min_percentage
    }
}

/// A whole class that is missed in one manner is one bug. The rest go by kind.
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
        for &mode in &modes {
            if !class.is_missed(mode, &misses, tried) {
                continue;
            }
            // One wrong status is likely one slip, wherever it comes.
            let belongs = |(error, failure): &mut Miss| {
                failure.mode() == mode && (class.has(error) || mode.1.is_some())
            };
            let own: Vec<Miss> = misses.extract_if(.., belongs).collect();
            let first_kind =
                own.iter().find(|(error, _)| class.has(error)).map(|(error, _)| error.kind);
            groups.extend(first_kind.map(|kind| match class {
                ErrorClass::All => {
                    FailureGroup::new("faulty programs in general", REJECTION_RULE, own)
                }
                ErrorClass::Topic(topic) => {
                    FailureGroup::new(format!("{topic} in general"), REJECTION_RULE, own)
                }
                ErrorClass::Code(_) => {
                    FailureGroup::new(format!("{}, and faults like it", kind.title), kind.rule, own)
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

/// For faults that are missed only in some settings. Each family is named after its worst setting.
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
        Some(FailureGroup::new(format!("a fault {}", worst.title), worst.family.rule(), misses))
    };
    families.into_values().filter_map(group).collect()
}

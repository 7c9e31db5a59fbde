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
type Manner = (Symptom, Option<u8>);

impl FailedCase {
    fn manner(&self) -> Manner {
        (self.symptom, self.behaviour.rejection())
    }
}

pub(super) struct Group {
    pub title: String,
    pub rule: &'static str,
    pub failures: Vec<FailedCase>,
}

impl Group {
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
enum Class {
    All,
    Topic(&'static str),
    /// Those for which advcalc gives this code.
    Code(Option<&'static str>),
}

impl Class {
    fn has(self, fault: &PlantedError) -> bool {
        match self {
            Class::All => true,
            Class::Topic(topic) => fault.kind.topic == topic,
            Class::Code(code) => fault.invalid.error_code == code,
        }
    }

    /// Whether most of its faults, of several kinds, are missed in this manner.
    fn is_missed(self, manner: Manner, misses: &[Miss], tried: &[&PlantedError]) -> bool {
        let alike =
            misses.iter().filter(|(fault, failure)| self.has(fault) && failure.manner() == manner);
        let kinds: BTreeSet<_> = alike.clone().map(|(fault, _)| fault.kind).collect();
        // Where the status that was given is right, a fault cannot show the slip.
        let could_show = |fault: &PlantedError| {
            manner.1.is_none_or(|status| !fault.invalid.expectation.rejection.allows(status))
        };
        let chances = tried.iter().filter(|fault| self.has(fault) && could_show(fault)).count();
        let least_percentage = if let Class::Topic(_) = self { 60 } else { 80 };
        kinds.len() > 1 && alike.count() * 100 > chances * least_percentage
    }
}

/// A whole class that is missed in one manner is one bug. The rest go by kind.
pub(super) fn by_kind(mut misses: Vec<Miss>, tried: &[&PlantedError]) -> Vec<Group> {
    let classes_of = |fault: &&PlantedError| {
        [Class::All, Class::Topic(fault.kind.topic), Class::Code(fault.invalid.error_code)]
    };
    let classes: BTreeSet<Class> = tried.iter().flat_map(classes_of).collect();
    let manners: BTreeSet<Manner> = misses.iter().map(|(_, failure)| failure.manner()).collect();
    let mut groups = Vec::new();
    for class in classes {
        for &manner in &manners {
            if !class.is_missed(manner, &misses, tried) {
                continue;
            }
            // One wrong status is likely one slip, wherever it comes.
            let belongs = |(fault, failure): &mut Miss| {
                failure.manner() == manner && (class.has(fault) || manner.1.is_some())
            };
            let own: Vec<Miss> = misses.extract_if(.., belongs).collect();
            let first_kind =
                own.iter().find(|(fault, _)| class.has(fault)).map(|(fault, _)| fault.kind);
            groups.extend(first_kind.map(|kind| match class {
                Class::All => Group::new("faulty programs in general", REJECTION_RULE, own),
                Class::Topic(topic) => {
                    Group::new(format!("{topic} in general"), REJECTION_RULE, own)
                }
                Class::Code(_) => {
                    Group::new(format!("{}, and faults like it", kind.title), kind.rule, own)
                }
            }));
        }
    }
    let mut kinds: BTreeMap<_, Vec<Miss>> = BTreeMap::new();
    misses.into_iter().for_each(|miss| kinds.entry(miss.0.kind).or_default().push(miss));
    groups
        .extend(kinds.into_iter().map(|(kind, misses)| Group::new(kind.title, kind.rule, misses)));
    groups
}

/// For faults that are missed only in some settings. Each family is named after its worst setting.
pub(super) fn by_setting(misses: Vec<Miss>) -> Vec<Group> {
    let mut families: BTreeMap<_, Vec<Miss>> = BTreeMap::new();
    for miss in misses {
        families.entry(miss.0.setting.map(|setting| setting.family)).or_default().push(miss);
    }
    let group = |mut misses: Vec<Miss>| {
        let count =
            |setting| misses.iter().filter(|(fault, _)| fault.setting == Some(setting)).count();
        let settings = misses.iter().rev().filter_map(|(fault, _)| fault.setting);
        let worst = settings.max_by_key(|&setting| count(setting))?;
        misses.retain(|(fault, _)| fault.setting == Some(worst));
        Some(Group::new(format!("a fault {}", worst.title), worst.family.rule(), misses))
    };
    families.into_values().filter_map(group).collect()
}

//! Groups a student's compiler's failures on invalid programs by their probable cause. The programs
//! come from the catalogue, a fixed list of tests for each course.
//!
//! These programs are already minimal, and each has one error of a known kind. They therefore need
//! no shrinking or fault localisation. A group is named after a kind of error, after a whole class
//! of errors, or after a *placement*, which is the place in the program where the error was put.
//! The default placement is the simplest one.

use std::collections::{BTreeMap, BTreeSet};

use super::behaviour::{FailedCase, Symptom};
use super::finding::{Heading, REJECTION_RULE, slug};
use crate::judge::generate::{Course, ErrorFamily, PlantedError};

/// The id that all invalid programs have.
pub(super) const INVALID_ID: &str = "invalid-program";
pub(super) const IGNORED_REST_ID: &str = "rest-of-line-ignored";

/// A planted error that the compiler handled wrongly.
pub(super) struct Miss<'a> {
    pub error: &'a PlantedError,
    pub failure: &'a FailedCase,
    /// Whether the compiler does not check the line after its valid start.
    pub ignores_rest: bool,
}

pub(super) struct FailureGroup<'a> {
    pub heading: Heading,
    pub misses: Vec<Miss<'a>>,
}

/// A set of errors that a compiler may miss because of a single bug. The classes are tried in the
/// order of the variants.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum ErrorClass {
    All,
    /// The errors after the point at which a calculator stops reading a line.
    IgnoredRest,
    Topic(&'static str),
    Family(ErrorFamily),
}

impl ErrorClass {
    fn has(self, error: &PlantedError) -> bool {
        match self {
            ErrorClass::All | ErrorClass::IgnoredRest => true,
            ErrorClass::Topic(topic) => error.kind.topic == topic,
            ErrorClass::Family(family) => family.has(error.kind),
        }
    }

    fn has_miss(self, miss: &Miss, symptom: Symptom) -> bool {
        let is_shown = self != ErrorClass::IgnoredRest || miss.ignores_rest;
        is_shown && miss.failure.symptom == symptom && self.has(miss.error)
    }

    /// Returns the percentage of the class that must be missed for it to count as one bug.
    fn min_percentage(self, symptom: Symptom) -> usize {
        match self {
            ErrorClass::All => 80,
            ErrorClass::Topic(_) => 60,
            // A compiler that accepts two similar errors may lack two checks. If it crashes on
            // both, or gives both the wrong status, that is seldom a coincidence.
            ErrorClass::Family(_) if symptom == Symptom::Accepted => 20,
            ErrorClass::Family(_) | ErrorClass::IgnoredRest => 0,
        }
    }

    /// Returns the number of kinds of error that would be grouped, or `None` if the misses with
    /// this symptom are too few for the class to be blamed.
    fn kinds_missed(
        self,
        symptom: Symptom,
        misses: &[Miss],
        tried: &[&PlantedError],
    ) -> Option<usize> {
        let own = Vec::from_iter(misses.iter().filter(|miss| self.has_miss(miss, symptom)));
        let kinds = BTreeSet::from_iter(own.iter().map(|miss| miss.error.kind)).len();
        // An error for which the wrong exit status happens to be right cannot reveal the bug.
        let status = own.first()?.failure.behaviour.rejection();
        let could_show = |error: &PlantedError| {
            status.is_none_or(|status| !error.invalid.expectation.rejection.allows(status))
        };
        let chances = tried.iter().filter(|error| self.has(error) && could_show(error)).count();
        (kinds > 1 && own.len() * 100 >= chances * self.min_percentage(symptom)).then_some(kinds)
    }

    fn heading(self) -> Heading {
        let broad = |id: &str, title: String| Heading::new(id, title, REJECTION_RULE);
        match self {
            ErrorClass::All => broad(INVALID_ID, "invalid programs in general".into()),
            ErrorClass::IgnoredRest => Heading::new(
                IGNORED_REST_ID,
                "whatever follows a complete expression is not checked",
                "the whole line must be one expression or assignment; check for its end after parsing",
            ),
            ErrorClass::Topic(topic) => {
                broad(&slug(topic), format!("most errors in the topic `{topic}`"))
            }
            ErrorClass::Family(ErrorFamily { id, title, rule, .. }) => {
                Heading::new(id, title, rule)
            }
        }
    }
}

/// Groups the misses. `tried` lists the errors that were tried in the default placement.
pub(super) fn group<'a>(
    course: Course,
    misses: Vec<Miss<'a>>,
    tried: &[&PlantedError],
) -> Vec<FailureGroup<'a>> {
    let (mut misses, mut placed): (Vec<_>, Vec<_>) =
        misses.into_iter().partition(|miss| miss.error.placement.is_none());
    let mut groups = by_class(course, &mut misses, tried);
    for miss in misses {
        add_by_kind(&mut groups, miss);
    }
    // A placement is blamed only for kinds of error that are handled correctly elsewhere.
    for group in &mut groups {
        let own = Vec::from_iter(
            group
                .misses
                .iter()
                .map(|miss| (miss.error.kind, miss.error.number, miss.failure.symptom)),
        );
        group.misses.extend(placed.extract_if(.., |miss| {
            own.iter().any(|&(kind, number, symptom)| {
                number == miss.error.number
                    || (kind, symptom) == (miss.error.kind, miss.failure.symptom)
            })
        }));
    }
    let mut families: BTreeMap<_, Vec<Miss>> = BTreeMap::new();
    for miss in placed {
        families
            .entry(miss.error.placement.map(|placement| placement.family))
            .or_default()
            .push(miss);
    }
    groups.extend(families.into_values().filter_map(by_placement));
    groups
}

/// Takes out the misses of each class that fails in one way, as when every type error is accepted.
fn by_class<'a>(
    course: Course,
    misses: &mut Vec<Miss<'a>>,
    tried: &[&PlantedError],
) -> Vec<FailureGroup<'a>> {
    let mut classes = BTreeSet::from([ErrorClass::All, ErrorClass::IgnoredRest]);
    classes.extend(course.error_families().map(ErrorClass::Family));
    classes.extend(course.error_topics().map(ErrorClass::Topic));
    let mut groups = Vec::new();
    loop {
        let candidates =
            classes.iter().flat_map(|&class| Symptom::ALL.map(|symptom| (class, symptom)));
        let missed = candidates.filter_map(|(class, symptom)| {
            Some((class, symptom, class.kinds_missed(symptom, misses, tried)?))
        });
        // Families overlap, so the one that covers the most kinds goes first.
        let priority = |&(class, _, kinds): &(ErrorClass, Symptom, usize)| match class {
            ErrorClass::Family(_) => (true, usize::MAX - kinds, class),
            _ => (false, 0, class),
        };
        let Some((class, symptom, _)) = missed.min_by_key(priority) else { return groups };
        let mut own = Vec::from_iter(misses.extract_if(.., |miss| class.has_miss(miss, symptom)));
        // One wrong exit status for most of a topic probably comes from one bug, so the other
        // misses with that status join the group.
        let mode = own[0].failure.mode();
        if mode.status.is_some() && matches!(class, ErrorClass::Topic(_)) {
            own.extend(misses.extract_if(.., |miss| miss.failure.mode() == mode));
        }
        let heading = class.heading();
        match groups.iter_mut().find(|group: &&mut FailureGroup| group.heading.id == heading.id) {
            Some(group) => group.misses.extend(own),
            None => groups.push(FailureGroup { heading, misses: own }),
        }
    }
}

/// Adds a miss to the group of its kind. It joins a class's group instead if that has another error
/// of the kind, with the same symptom.
fn add_by_kind<'a>(groups: &mut Vec<FailureGroup<'a>>, miss: Miss<'a>) {
    let kind = miss.error.kind;
    let is_alike =
        |other: &Miss| other.error.kind == kind && other.failure.symptom == miss.failure.symptom;
    let fits = |group: &&mut FailureGroup| {
        group.heading.id == kind.name || group.misses.iter().any(is_alike)
    };
    match groups.iter_mut().find(fits) {
        Some(group) => group.misses.push(miss),
        None => groups.push(FailureGroup {
            heading: Heading::new(kind.name, kind.title, kind.rule),
            misses: vec![miss],
        }),
    }
}

/// Names the misses in one family of placements after the placement that has the most of them.
fn by_placement(mut misses: Vec<Miss>) -> Option<FailureGroup> {
    let count =
        |placement| misses.iter().filter(|miss| miss.error.placement == Some(placement)).count();
    let placements = misses.iter().rev().filter_map(|miss| miss.error.placement);
    let worst = placements.max_by_key(|&placement| count(placement))?;
    misses.sort_by_key(|miss| miss.error.placement != Some(worst));
    let (kind, family) = (misses[0].error.kind, worst.family);
    let heading = match misses.iter().all(|miss| miss.error.kind == kind) {
        true => Heading::new(
            format!("{}+{}", family.id(), kind.name),
            format!("{}, as an error {}", kind.title, worst.title),
            family.rule(),
        ),
        false => Heading::new(family.id(), format!("an error {}", worst.title), family.rule()),
    };
    Some(FailureGroup { heading, misses })
}

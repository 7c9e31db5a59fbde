//! Finds the faults that a compiler misses, or answers wrongly.
//!
//! The catalogue's programs are as small as they get, and each has one fault of a known kind. So
//! they need no shrinking, and are grouped by that kind.

use std::collections::{BTreeMap, BTreeSet};

use super::behaviour::Symptom;
use super::examiner::{Examiner, Failure, Outcome, Tally};
use super::finding::{Finding, record};
use super::shrink::shrink;
use super::valid::Search;
use crate::parallel::Cores;
use crate::tools::generate::{Case, PlacedFault};

/// A compiler that hangs on this many has been seen to hang.
const MOST_TIMEOUTS: usize = 24;
const DAMAGED_TOPIC: &str = "damaged programs";
pub(super) const REFUSAL_RULE: &str = "a faulty program is refused, with the status for its fault";

/// A failure, and the fault that it was on.
type Miss<'a> = (&'a PlacedFault, Failure);

impl Failure {
    /// Equal for failures that one slip would explain.
    pub fn manner(&self) -> (Symptom, Option<u8>) {
        (self.symptom, self.behaviour.refusal())
    }
}

impl Search<'_> {
    fn explains_fault(&self, fault: &PlacedFault) -> bool {
        self.is_explained(&fault.mended) || self.is_explained(&fault.faulty)
    }
}

pub(super) fn try_catalogue(
    examiner: &Examiner,
    search: &mut Search,
    tally: &mut Tally,
) -> Vec<Finding> {
    let mut faults = examiner.course.faults();
    faults.retain(|fault| !search.explains_fault(fault));
    let outcomes = examiner.try_all(
        "faulty programs",
        faults.iter().map(|fault| &fault.faulty).collect(),
        MOST_TIMEOUTS,
    );
    let mut plain_faults = Vec::new();
    let mut misses = Vec::new();
    for (fault, outcome) in faults.iter().zip(outcomes) {
        let Some(has_passed) = outcome.has_passed() else { continue };
        tally.count([fault.kind.topic], has_passed);
        plain_faults.extend(fault.setting.is_none().then_some(fault));
        misses.extend(outcome.failure().map(|failure| (fault, failure)));
    }

    // A failure says nothing about the fault if the program fails without it too.
    let mut seen = rustc_hash::FxHashSet::default();
    let mended =
        misses.iter().map(|(fault, _)| &fault.mended).filter(|case| seen.insert(&case.program));
    search.try_wave("mended programs", mended.map(|case| (case.clone(), None)).collect(), tally);
    misses.retain(|(fault, _)| !search.explains_fault(fault));

    let (plain, mut placed): (Vec<_>, Vec<_>) =
        misses.into_iter().partition(|(fault, _)| fault.setting.is_none());
    let missed_anywhere: BTreeSet<usize> = plain.iter().map(|(fault, _)| fault.number).collect();
    placed.retain(|(fault, _)| !missed_anywhere.contains(&fault.number));
    let mut findings = Vec::new();
    for group in by_kind(plain, &plain_faults).into_iter().chain(by_setting(placed)) {
        let failures = group.failures.len();
        let smallest =
            group.failures.into_iter().min_by_key(|failure| failure.case.program.text.len());
        if let Some(finding) = smallest.and_then(|failure| examiner.confirm(failure)) {
            record(&mut findings, Finding { failures, ..finding }.titled(group.title, group.rule));
        }
    }
    findings
}

struct Group {
    title: String,
    rule: &'static str,
    failures: Vec<Failure>,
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

/// Most of all faults, or of one topic's, failing in one manner is one bug. The rest go by kind.
fn by_kind(mut misses: Vec<Miss>, tried: &[&PlacedFault]) -> Vec<Group> {
    let topics: BTreeSet<&str> = tried.iter().map(|fault| fault.kind.topic).collect();
    let manners: BTreeSet<_> = misses.iter().map(|(_, failure)| failure.manner()).collect();
    let mut groups = Vec::new();
    for topic in [None].into_iter().chain(topics.into_iter().map(Some)) {
        let is_in_topic = |fault: &PlacedFault| topic.is_none_or(|topic| fault.kind.topic == topic);
        for &manner in &manners {
            let is_alike =
                |(fault, failure): &Miss| is_in_topic(fault) && failure.manner() == manner;
            // Where that status is right, a fault cannot show the slip.
            let could_show = |fault: &&&PlacedFault| {
                is_in_topic(fault)
                    && manner
                        .1
                        .is_none_or(|status| !fault.faulty.expectation.refusal.allows(status))
            };
            let alike = misses.iter().filter(|miss| is_alike(miss));
            let kinds: BTreeSet<_> = alike.clone().map(|(fault, _)| fault.kind).collect();
            let share = alike.count() as f64 / tried.iter().filter(could_show).count() as f64;
            if kinds.len() > 1 && share > if topic.is_some() { 0.6 } else { 0.8 } {
                let title = format!("{} in general", topic.unwrap_or("faulty programs"));
                groups.push(Group::new(
                    title,
                    REFUSAL_RULE,
                    misses.extract_if(.., |miss| is_alike(miss)),
                ));
            }
        }
    }
    let mut kinds: BTreeMap<_, Vec<Miss>> = BTreeMap::new();
    misses.into_iter().for_each(|miss| kinds.entry(miss.0.kind).or_default().push(miss));
    groups
        .extend(kinds.into_iter().map(|(kind, misses)| Group::new(kind.title, kind.rule, misses)));
    groups
}

/// For faults that are missed only in some settings. Each family is named after its worst setting.
fn by_setting(misses: Vec<Miss>) -> Vec<Group> {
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

/// Damages programs that have passed. A symptom that the catalogue has shown is likely the same bug.
pub(super) fn try_damaged(
    examiner: &Examiner,
    search: &Search,
    count: usize,
    seed: u64,
    findings: &mut Vec<Finding>,
    tally: &mut Tally,
) {
    let course = examiner.course;
    // The last to pass were random programs.
    let valid = search.passed.iter().rev().take(count);
    let damage = |(number, case): (usize, &Case)| {
        course.damaged_case(&case.program, seed, number).filter(|case| !search.is_explained(case))
    };
    let cases: Vec<Case> =
        Cores::all().map(valid.enumerate().collect(), damage).into_iter().flatten().collect();
    let outcomes = examiner.try_all("damaged programs", cases.iter().collect(), MOST_TIMEOUTS / 4);
    outcomes
        .iter()
        .filter_map(Outcome::has_passed)
        .for_each(|has_passed| tally.count([DAMAGED_TOPIC], has_passed));
    let mut failures: Vec<Failure> = outcomes.into_iter().filter_map(Outcome::failure).collect();
    failures.sort_by_key(|failure| failure.case.program.text.len());
    for failure in failures {
        let symptom = failure.symptom;
        let shows_it = |finding: &&mut Finding| finding.is_like(symptom);
        if let Some(known) = findings.iter_mut().find(shows_it) {
            known.failures += 1;
            continue;
        }
        let code = failure.case.fault;
        let admit = |program| course.malformed_case(program).filter(|case| case.fault == code);
        if let Some(finding) = examiner.confirm(shrink(examiner, failure, &admit)) {
            let title = format!("a program with one word damaged ({})", finding.kind.name());
            record(
                findings,
                finding.titled(title, "a faulty program is refused in an orderly way"),
            );
        }
    }
}

//! Finds the faults that a compiler misses, or answers wrongly.

use std::collections::BTreeSet;

use super::behaviour::FailedCase;
use super::finding::{Finding, record};
use super::grouping::{by_kind, by_setting};
use super::harness::{CaseOutcome, Harness, PassStatistics};
use super::shrink::shrink;
use super::valid::Search;
use crate::judge::generate::{Case, PlantedError};
use crate::parallel::Cores;

/// After so many, the next programs are chosen to avoid more.
const MAX_TIMEOUTS: usize = 4;
const DAMAGED_TOPIC: &str = "damaged programs";

pub(super) fn try_catalogue(
    harness: &Harness,
    search: &mut Search,
    statistics: &mut PassStatistics,
) -> Vec<Finding> {
    let mut faults = harness.course.faults();
    faults.retain(|fault| !search.is_sure_to_hang(&fault.fixed));
    let mut plain_faults = Vec::new();
    let mut misses = Vec::new();
    for (fault, outcome) in try_faults(harness, faults.iter().collect()) {
        let has_passed = outcome.has_passed() == Some(true);
        statistics.count([fault.kind.topic], has_passed);
        plain_faults.extend(fault.setting.is_none().then_some(fault));
        misses.extend(outcome.failure().map(|failure| (fault, failure)));
    }

    // A failure says nothing about the fault if the program fails without it too.
    let mut seen = rustc_hash::FxHashSet::default();
    let fixed =
        misses.iter().map(|(fault, _)| &fault.fixed).filter(|case| seen.insert(&case.program));
    let fixed =
        fixed.filter(|case| !search.is_explained(case)).map(|case| (case.clone(), None)).collect();
    search.try_wave("mended programs", fixed, statistics);
    misses.retain(|(fault, failure)| !search.accounts_for(fault, failure.symptom));

    let (plain, mut placed): (Vec<_>, Vec<_>) =
        misses.into_iter().partition(|(fault, _)| fault.setting.is_none());
    let missed_anywhere: BTreeSet<usize> = plain.iter().map(|(fault, _)| fault.number).collect();
    placed.retain(|(fault, _)| !missed_anywhere.contains(&fault.number));
    let mut findings = Vec::new();
    for group in by_kind(plain, &plain_faults).into_iter().chain(by_setting(placed)) {
        let failures = group.failures.len();
        let smallest =
            group.failures.into_iter().min_by_key(|failure| failure.case.program.text.len());
        if let Some(finding) = smallest.and_then(|failure| harness.confirm(failure)) {
            record(&mut findings, Finding { failures, ..finding }.titled(group.title, group.rule));
        }
    }
    findings
}

/// Hanging takes time, so once a kind of fault has hung, the rest of that kind is left out.
fn try_faults<'a>(
    harness: &Harness,
    mut waiting: Vec<&'a PlantedError>,
) -> Vec<(&'a PlantedError, CaseOutcome)> {
    let mut tried = Vec::new();
    while !waiting.is_empty() && !harness.is_aborted() {
        let cases = waiting.iter().map(|fault| &fault.invalid).collect();
        let outcomes = harness.try_all("faulty programs", cases, MAX_TIMEOUTS);
        let (known, unknown): (Vec<_>, Vec<_>) = waiting
            .into_iter()
            .zip(outcomes)
            .partition(|(_, outcome)| outcome.has_passed().is_some());
        let has_hung =
            |kind| known.iter().any(|(fault, outcome)| fault.kind == kind && outcome.is_timeout());
        waiting = unknown
            .into_iter()
            .map(|(fault, _)| fault)
            .filter(|fault| !has_hung(fault.kind))
            .collect();
        tried.extend(known);
    }
    tried.sort_by_key(|(fault, _)| fault.number);
    tried
}

/// Damages programs that have passed. A symptom that the catalogue has shown is likely the same bug.
pub(super) fn try_damaged(
    harness: &Harness,
    search: &Search,
    count: usize,
    seed: u64,
    findings: &mut Vec<Finding>,
    statistics: &mut PassStatistics,
) {
    let course = harness.course;
    // The last to pass were random programs.
    let valid = search.passed.iter().rev().take(count);
    let damage = |(number, case): (usize, &Case)| {
        course.damaged_case(&case.program, seed, number).filter(|case| !search.is_explained(case))
    };
    let cases: Vec<Case> =
        Cores::all().map(valid.enumerate().collect(), damage).into_iter().flatten().collect();
    let outcomes = harness.try_all("damaged programs", cases.iter().collect(), MAX_TIMEOUTS);
    outcomes
        .iter()
        .filter_map(CaseOutcome::has_passed)
        .for_each(|has_passed| statistics.count([DAMAGED_TOPIC], has_passed));
    let mut failures: Vec<FailedCase> =
        outcomes.into_iter().filter_map(CaseOutcome::failure).collect();
    failures.sort_by_key(|failure| failure.case.program.text.len());
    for failure in failures {
        let symptom = failure.symptom;
        let shows_it = |finding: &&mut Finding| finding.is_like(symptom);
        if let Some(known) = findings.iter_mut().find(shows_it) {
            known.failures += 1;
            continue;
        }
        let code = failure.case.error_code;
        let admit = |program| course.malformed_case(program).filter(|case| case.error_code == code);
        if let Some(finding) = harness.confirm(shrink(harness, failure, &admit)) {
            let title = format!("a program with one word damaged ({})", finding.kind.name());
            record(
                findings,
                finding.titled(title, "a faulty program is refused in an orderly way"),
            );
        }
    }
}

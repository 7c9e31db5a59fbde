//! Tests a student's compiler on invalid programs, to find the errors that it handles wrongly.
//!
//! The programs are valid ones with one *damaged* token, and the [`PlantedError`]s of the
//! catalogue, a fixed list in which each invalid program also has a corrected version (`fixed`). A
//! *miss* is a planted error that the compiler handles wrongly in any way.

use std::collections::BTreeSet;

use super::behaviour::FailedCase;
use super::finding::{Finding, Heading, record, slug};
use super::grouping::{by_kind, by_placement};
use super::harness::{CaseOutcome, Harness, PassStatistics};
use super::shrink::shrink;
use super::valid::BugSearch;
use crate::judge::generate::{Case, PlantedError};
use crate::parallel::Cores;

/// The number of timeouts after which a batch of invalid programs is stopped.
const MAX_TIMEOUTS: usize = 4;
const DAMAGED_TOPIC: &str = "damaged programs";

/// Runs the catalogue's invalid programs, and returns one finding for each group of failures.
pub(super) fn try_catalogue(
    harness: &Harness,
    search: &mut BugSearch,
    statistics: &mut PassStatistics,
) -> Vec<Finding> {
    let mut planted_errors = harness.course.planted_errors();
    planted_errors.retain(|error| !search.is_sure_to_hang(&error.fixed));
    let mut with_default_placement = Vec::new();
    let mut misses = Vec::new();
    for (error, outcome) in try_planted_errors(harness, planted_errors.iter().collect()) {
        let has_passed = outcome.has_passed() == Some(true);
        statistics.count([error.kind.topic], has_passed);
        with_default_placement.extend(error.placement.is_none().then_some(error));
        misses.extend(outcome.failure().map(|failure| (error, failure)));
    }

    // A failure says nothing about the error if the program also fails without the error. So the
    // corrected programs are run as valid ones, and misses that a known bug may explain are
    // dropped.
    let mut seen = rustc_hash::FxHashSet::default();
    let fixed =
        misses.iter().map(|(error, _)| &error.fixed).filter(|case| seen.insert(&case.program));
    let fixed =
        fixed.filter(|case| !search.is_explained(case)).map(|case| (case.clone(), None)).collect();
    search.try_batch("corrected programs", fixed, statistics);
    misses.retain(|(error, failure)| !search.may_explain_miss(error, failure.symptom));

    // An error's placement (its position in the program) is blamed only if the same error is
    // handled correctly in the default placement.
    let (default_misses, mut other_misses): (Vec<_>, Vec<_>) =
        misses.into_iter().partition(|(error, _)| error.placement.is_none());
    let missed_by_default: BTreeSet<usize> =
        default_misses.iter().map(|(error, _)| error.number).collect();
    other_misses.retain(|(error, _)| !missed_by_default.contains(&error.number));
    let mut findings = Vec::new();
    for group in by_kind(default_misses, &with_default_placement)
        .into_iter()
        .chain(by_placement(other_misses))
    {
        let failures = group.failures.len();
        let smallest =
            group.failures.into_iter().min_by_key(|failure| failure.case.program.text.len());
        if let Some(finding) = smallest.and_then(|failure| harness.confirm(failure)) {
            record(
                &mut findings,
                Finding { failures, ..finding }.headed(Heading::new(
                    slug(&group.title),
                    group.title,
                    group.rule,
                )),
            );
        }
    }
    findings
}

/// Runs the invalid programs. After `MAX_TIMEOUTS` timeouts, the untried errors of the kinds that
/// timed out are dropped to save time, and the other untried errors form a new batch.
fn try_planted_errors<'a>(
    harness: &Harness,
    mut waiting: Vec<&'a PlantedError>,
) -> Vec<(&'a PlantedError, CaseOutcome)> {
    let mut tried = Vec::new();
    while !waiting.is_empty() && !harness.is_aborted() {
        let cases = waiting.iter().map(|error| &error.invalid).collect();
        let outcomes = harness.try_all("invalid programs", cases, MAX_TIMEOUTS);
        let (known, unknown): (Vec<_>, Vec<_>) = waiting
            .into_iter()
            .zip(outcomes)
            .partition(|(_, outcome)| outcome.has_passed().is_some());
        let has_hung =
            |kind| known.iter().any(|(error, outcome)| error.kind == kind && outcome.is_timeout());
        waiting = unknown
            .into_iter()
            .map(|(error, _)| error)
            .filter(|error| !has_hung(error.kind))
            .collect();
        tried.extend(known);
    }
    tried.sort_by_key(|(error, _)| error.number);
    tried
}

/// Damages up to `count` programs that passed, and runs them. A failure is attributed to an earlier
/// finding that has the same symptom or is flaky. Any other failure is shrunk and reported.
pub(super) fn try_damaged(
    harness: &Harness,
    search: &BugSearch,
    count: usize,
    seed: u64,
    findings: &mut Vec<Finding>,
    statistics: &mut PassStatistics,
) {
    let course = harness.course;
    // The list is reversed to prefer the random programs, which are near its end.
    let valid = search.passed.iter().rev().filter(|case| !search.is_explained(case)).take(count);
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
        let explains_it = |finding: &&mut Finding| finding.could_explain(symptom);
        if let Some(known) = findings.iter_mut().find(explains_it) {
            known.failures += 1;
            continue;
        }
        let code = failure.case.error_code;
        let filter =
            |program| course.malformed_case(program).filter(|case| case.error_code == code);
        if let Some(finding) = harness.confirm(shrink(harness, failure, &filter)) {
            let heading = Heading::unexplained(&finding.case, symptom);
            findings.push(finding.headed(heading));
        }
    }
}

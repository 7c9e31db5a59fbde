//! Finds the bugs that the exam's invalid programs reveal in a student's compiler.
//!
//! The programs are valid ones with one *damaged* token, and the [`PlantedError`]s of the
//! catalogue, a fixed list in which each invalid program also has a corrected version. A *miss* is
//! a planted error that the compiler handles wrongly in any way.

use std::collections::BTreeSet;

use super::behaviour::{FailedCase, Symptom, TimeLimit};
use super::exam::{DAMAGED_TOPIC, Exam, ExamEntry, Origin};
use super::finding::{Finding, Heading, record, slug};
use super::grouping::{FailureGroup, Miss, group};
use super::harness::{CaseOutcome, Harness};
use super::shrink::shrink;
use super::valid::BugSearch;
use crate::judge::generate::{PlantedError, TestProgram};
use crate::parallel::Cores;

/// Returns the findings. `search` knows the bugs that the valid programs have revealed.
pub(super) fn findings(
    harness: &Harness,
    exam: &Exam,
    outcomes: &[CaseOutcome],
    search: &BugSearch,
) -> Vec<Finding> {
    let mut tried: Vec<&PlantedError> = Vec::new();
    let mut misses = Vec::new();
    let mut damaged = Vec::new();
    for (entry, outcome) in exam.entries.iter().zip(outcomes) {
        let failure = outcome.as_failure();
        if outcome.has_passed().is_none()
            || failure
                .is_some_and(|failure| has_other_cause(entry, failure, exam, outcomes, search))
        {
            continue;
        }
        match &entry.origin {
            Origin::Planted(error) => {
                tried.extend(error.placement.is_none().then_some(&**error));
                misses.extend(failure.map(|failure| (&**error, failure)));
            }
            Origin::Damaged => damaged.extend(failure),
            _ => {}
        }
    }
    // A calculator has stopped reading a line if it also overlooks a second error at its end, of a
    // kind that it detects in a line of its own.
    let overlooks_more = |program: &TestProgram| {
        let case = exam.course.with_trailing_error(program)?;
        Some(harness.try_case(&case, TimeLimit::Short).symptom() == Some(Symptom::Accepted))
    };
    let detects_it_alone =
        !misses.is_empty() && overlooks_more(&TestProgram::without_input("10\n")) == Some(false);
    let misses = Cores::all().map(misses, |(error, failure)| {
        let is_worth_testing =
            detects_it_alone && failure.symptom == Symptom::Accepted && error.placement.is_none();
        let ignores_rest = is_worth_testing && overlooks_more(&error.invalid.program) == Some(true);
        Miss { error, failure, ignores_rest }
    });
    let mut findings = Vec::new();
    let groups = group(exam.course, misses, &tried).into_iter();
    for finding in groups.filter_map(|group| finding_for(harness, group)) {
        record(&mut findings, finding);
    }
    add_damaged(harness, damaged, &mut findings);
    findings
}

/// Returns whether a failure says nothing about the program's error, because the program would
/// probably fail without it too.
fn has_other_cause(
    entry: &ExamEntry,
    failure: &FailedCase,
    exam: &Exam,
    outcomes: &[CaseOutcome],
    search: &BugSearch,
) -> bool {
    let Some(index) = entry.counterpart else { return false };
    let counterpart = &outcomes[index];
    let is_placed = matches!(&entry.origin, Origin::Planted(error) if error.placement.is_some());
    let is_counterpart_fine = match failure.symptom {
        // No other bug makes a compiler exit with 0, but one can stop a calculator's output early.
        Symptom::Accepted => counterpart.is_accepted() || !exam.course.is_calculator(),
        Symptom::WrongOutput => counterpart.has_passed() == Some(true),
        _ => counterpart.is_accepted(),
    };
    let programs = [&entry.case, &exam.entries[index].case];
    // In a calculator, an error or its placement may bring in the features of any known bug.
    let brings_in_bug =
        search.is_explained(programs[0]) && (is_placed || !search.is_explained(programs[1]));
    !is_counterpart_fine
        || (brings_in_bug && exam.course.is_calculator())
        || search.is_known_memory_error(failure)
        || programs.iter().any(|case| search.may_explain(&case.features, failure.symptom))
}

/// Makes a finding with the group's simplest example, and one for each further kind and symptom.
fn finding_for(
    harness: &Harness,
    FailureGroup { mut heading, mut misses }: FailureGroup,
) -> Option<Finding> {
    let placement = misses[0].error.placement;
    let symptom = misses[0].failure.symptom;
    // The kind with the most misses is the least likely to have joined the group by coincidence.
    let kinds = Vec::from_iter(misses.iter().map(|miss| miss.error.kind));
    misses.sort_by_cached_key(|Miss { error, failure, .. }| {
        let others = kinds.iter().filter(|&&kind| kind != error.kind).count();
        (
            error.placement != placement,
            failure.symptom != symptom,
            others,
            failure.case.program.text.len(),
        )
    });
    let first = misses[0].failure;
    let mut finding = harness.confirm(first)?;
    let mut seen = BTreeSet::new();
    for Miss { error, failure, .. } in
        misses.iter().filter(|miss| miss.error.placement == placement || placement.is_some())
    {
        if seen.insert((error.kind, failure.symptom)) {
            finding.merge(Finding::of(failure));
        }
    }
    // The corrected program was accepted, so a second failure is all that confirmation needs.
    if misses.len() == 1 {
        let Heading { title, is_confirmed, .. } = Heading::unexplained(&first.case, first.symptom);
        heading = Heading { title, is_confirmed, ..heading };
    }
    Some(Finding { failures: misses.len(), ..finding }.headed(heading))
}

/// Attributes each failure to an earlier finding that has the same symptom or is flaky. Any other
/// failure is shrunk and reported.
fn add_damaged(harness: &Harness, mut failures: Vec<&FailedCase>, findings: &mut Vec<Finding>) {
    failures.sort_by_key(|failure| failure.case.program.text.len());
    for failure in failures {
        if let Some(known) =
            findings.iter_mut().find(|finding| finding.could_explain(failure.symptom))
        {
            known.failures += 1;
            continue;
        }
        let code = failure.case.error_code;
        let filter =
            |program| harness.course.malformed_case(program).filter(|case| case.error_code == code);
        let Some(finding) =
            harness.confirm_shrunk(&shrink(harness, failure.clone(), &filter), failure)
        else {
            continue;
        };
        let heading = Heading {
            id: slug(DAMAGED_TOPIC),
            ..Heading::unexplained(&failure.case, failure.symptom)
        };
        record(findings, finding.headed(heading));
    }
}

//! Compares a run with the findings of an earlier one (`--baseline`).

use super::exam::Exam;
use super::finding::{Finding, FindingKind, Heading, slug};
use super::harness::{CaseOutcome, Harness};
use super::stored::{self, StoredTest};
use super::waivers::Waivers;
use crate::judge::generate::TestProgram;

/// The number of times that the program of a flaky finding must pass.
const FLAKY_RUNS: usize = 8;

/// A finding as it was read from a report.
pub(crate) struct OldFinding {
    /// The id is empty in a report from version 0.2.0.
    pub heading: Heading,
    pub kind: String,
    pub program: TestProgram,
    /// The exit statuses with which the program may be rejected, if the report lists them.
    pub statuses: Option<Vec<u8>>,
}

#[derive(Default)]
pub(crate) struct Comparison {
    pub fixed: Vec<Heading>,
    pub remaining: Vec<Heading>,
    pub new: Vec<Heading>,
}

pub(super) struct Rerun<'a> {
    old: &'a OldFinding,
    outcome: CaseOutcome,
}

/// Runs the program of each old finding again. A finding that is waived is left out, and so is one
/// whose program the judge no longer considers fair.
pub(super) fn rerun<'a>(
    harness: &Harness,
    exam: &Exam,
    baseline: &'a [OldFinding],
) -> Vec<Rerun<'a>> {
    let rerun = |old: &'a OldFinding| {
        let test = StoredTest {
            program: old.program.clone(),
            statuses: old.statuses.clone(),
            heading: Some(old.heading.clone()),
            ..StoredTest::default()
        };
        let test = stored::check(exam.course, test, false)
            .ok()
            .filter(|test| test.unspecified.is_none())?;
        let count = if old.kind == FindingKind::Flaky.name() { FLAKY_RUNS } else { 1 };
        let outcomes = harness.try_batch(&vec![&test.case; count]);
        Some(Rerun { old, outcome: outcomes.into_iter().min_by_key(CaseOutcome::has_passed)? })
    };
    baseline
        .iter()
        .filter(|old| !exam.waivers.cover(&[&old.heading.id]))
        .filter_map(rerun)
        .collect()
}

impl Rerun<'_> {
    pub fn has_failed(&self) -> bool {
        self.outcome.has_passed() == Some(false)
    }

    fn is_reported_as(&self, finding: &Finding) -> bool {
        let OldFinding { heading, kind, program, .. } = self.old;
        let is_contract = *kind == FindingKind::Contract.name();
        let has_no_id = heading.id.is_empty() || !heading.names_cause();
        // Without an id, the result of the old program shows which finding it belongs to.
        let is_evident = || match &self.outcome {
            CaseOutcome::Passed { violations } => {
                is_contract && violations.contains(&&*finding.heading.id)
            }
            CaseOutcome::Failed(failure) if failure.case.error_code.is_some() => {
                finding.could_explain(failure.symptom)
                    && finding.case.error_code == failure.case.error_code
            }
            CaseOutcome::Failed(failure) => {
                Waivers(vec![finding.heading.id.clone()]).cover_features(&failure.case)
            }
            CaseOutcome::NotRun => false,
        };
        finding.is_about(heading, program) || (has_no_id && is_evident())
    }
}

/// Sorts the old and the new findings into lists. An old finding that remains, but that this run
/// has not found by itself, is added to `findings`.
pub(super) fn compare(reruns: &[Rerun], findings: &mut Vec<Finding>) -> Comparison {
    let is_new = |finding: &&Finding| !reruns.iter().any(|rerun| rerun.is_reported_as(finding));
    let new = findings.iter().filter(is_new).map(|finding| finding.heading.clone()).collect();
    let mut comparison = Comparison { new, ..Comparison::default() };
    for rerun in reruns {
        let heading = rerun.old.heading.clone();
        let is_reported = findings.iter().any(|finding| rerun.is_reported_as(finding));
        if let Some(failure) = rerun.outcome.as_failure().filter(|_| !is_reported) {
            let id = if heading.id.is_empty() { slug(&heading.title) } else { heading.id.clone() };
            findings.push(Finding::of(failure).headed(Heading { id, ..heading.clone() }));
        }
        let is_fixed = !is_reported && rerun.outcome.has_passed() == Some(true);
        if is_fixed { &mut comparison.fixed } else { &mut comparison.remaining }.push(heading);
    }
    comparison
}

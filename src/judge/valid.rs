//! Finds the bugs that valid programs reveal in a student's compiler, one cause at a time. A *case*
//! is a test program with its expected result. A *cause* is a set of the program's features.
//!
//! Programs are run in batches. After each batch, these steps repeat until every failure is
//! attributed to a bug:
//!
//! 1. Find the feature (see `reference::Feature`) that is most strongly associated with failure,
//!    and pick the simplest failing program that has it.
//! 2. Shrink that program, and run the result again to confirm the failure.
//! 3. Blame the failure on features of the shrunk program (see `blame`). The resulting cause
//!    becomes a new bug, or is merged with a known one.
//! 4. Set aside every program that the cause *explains*, which means that the program has the
//!    cause's features. Those that failed are attributed to the bug.
//!
//! Later random programs avoid all the known causes. So a bug is seldom reported twice, and seldom
//! hides another bug.

use super::behaviour::{FailedCase, Symptom};
use super::blame::{Cause, Evidence};
use super::finding::{Finding, FindingKind, record};
use super::harness::{CaseOutcome, Harness, PassStatistics};
use super::shrink::shrink;
use crate::judge::generate::{Case, PlantedError};
use crate::judge::reference::Features;
use crate::parallel::Cores;

/// The number of random programs in a batch. Each batch avoids the causes that earlier ones found.
const RANDOM_BATCH_SIZE: usize = 100;
/// The number of timeouts after which a batch is paused to look for their cause, since each timeout
/// takes long.
const MAX_TIMEOUTS: usize = 6;
/// The maximum number of times that shrinking runs. By then there are enough bugs to fix.
const MAX_INVESTIGATIONS: usize = 100;
/// The maximum number of times that one failure is investigated. Shrinking can drift to a different
/// bug, which leaves the original failure unexplained.
const MAX_INVESTIGATIONS_PER_CASE: usize = 3;

/// A valid case, with its name if it is a stored test.
pub(super) type NamedCase = (Case, Option<String>);

struct UnexplainedFailure {
    failure: FailedCase,
    test: Option<String>,
    times_investigated: usize,
}

struct Bug {
    /// The causes that are attributed to the bug. The list is empty if no feature could be blamed.
    causes: Vec<Cause>,
    finding: Finding,
}

pub(super) struct BugSearch<'a> {
    harness: &'a Harness<'a>,
    /// The cases that passed. Like `unexplained`, the list omits those that a known bug explains.
    pub passed: Vec<Case>,
    unexplained: Vec<UnexplainedFailure>,
    bugs: Vec<Bug>,
    investigations: usize,
}

impl Bug {
    fn explains(&self, case: &Case) -> bool {
        self.causes.iter().any(|cause| cause.explains(&case.features))
    }

    fn merge(&mut self, other: Bug) {
        self.causes.extend(other.causes);
        self.finding.merge(other.finding);
    }
}

impl<'a> BugSearch<'a> {
    pub fn new(harness: &'a Harness) -> Self {
        Self {
            harness,
            passed: Vec::new(),
            unexplained: Vec::new(),
            bugs: Vec::new(),
            investigations: 0,
        }
    }

    pub fn is_explained(&self, case: &Case) -> bool {
        self.bugs.iter().any(|bug| bug.explains(case))
    }

    pub fn is_sure_to_hang(&self, case: &Case) -> bool {
        let hangs = |bug: &&Bug| bug.finding.kind == FindingKind::Failure(Symptom::Timeout);
        self.bugs.iter().filter(hangs).any(|bug| bug.explains(case))
    }

    /// Returns whether a bug that valid programs revealed may be the reason why the compiler
    /// handled one of the catalogue's invalid programs wrongly, with this symptom.
    pub fn may_explain_miss(&self, error: &PlantedError, symptom: Symptom) -> bool {
        self.bugs.iter().any(|bug| {
            // A bug that the corrected program also triggers is not always relevant. A bug in code
            // generation does not affect whether a program is rejected, and a bug that stops the
            // compiler cannot make it accept an invalid program. In a calculator any bug is
            // relevant, since results and errors share one output.
            let affects_only_code = matches!(
                bug.finding.kind,
                FindingKind::Failure(Symptom::WrongOutput | Symptom::BadCode)
            );
            let could_matter = self.harness.course.is_calculator()
                || !(affects_only_code || symptom == Symptom::Accepted);
            if bug.explains(&error.fixed) { could_matter } else { bug.explains(&error.invalid) }
        })
    }

    /// Returns whether the limit on investigations was reached, so that failures may be
    /// unexplained.
    pub fn has_reached_limit(&self) -> bool {
        self.investigations >= MAX_INVESTIGATIONS
    }

    pub fn into_findings(self) -> Vec<Finding> {
        let mut findings = Vec::new();
        self.bugs.into_iter().for_each(|bug| record(&mut findings, bug.finding));
        findings
    }

    /// Runs `listed` (stored tests and samples) in the first batch, and up to `count` random cases.
    pub fn run(
        &mut self,
        mut listed: Vec<NamedCase>,
        seed: u64,
        count: usize,
        statistics: &mut PassStatistics,
    ) {
        let course = self.harness.course;
        for start in (0..count.max(1)).step_by(RANDOM_BATCH_SIZE) {
            let end = count.min(start + RANDOM_BATCH_SIZE);
            let random_case =
                |number| course.random_case(seed, number, |case| !self.is_explained(case));
            let random =
                Cores::all().map((start..end).collect(), random_case).into_iter().flatten();
            let batch = listed.drain(..).chain(random.map(|case| (case, None))).collect();
            self.try_batch(
                &format!("valid programs, with random ones up to {end} of {count}"),
                batch,
                statistics,
            );
            if self.harness.is_aborted() || self.has_reached_limit() {
                break;
            }
        }
    }

    /// Runs the cases, and explains their failures. Cases that were skipped after too many timeouts
    /// are run in a further pass, unless a newly found bug explains them.
    pub fn try_batch(
        &mut self,
        activity: &str,
        mut batch: Vec<NamedCase>,
        statistics: &mut PassStatistics,
    ) {
        while !batch.is_empty() && !self.harness.is_aborted() && !self.has_reached_limit() {
            let outcomes = self.harness.try_all(
                activity,
                batch.iter().map(|(case, _)| case).collect(),
                MAX_TIMEOUTS,
            );
            let mut untried = Vec::new();
            for ((case, test), outcome) in batch.into_iter().zip(outcomes) {
                let Some(has_passed) = outcome.has_passed() else {
                    untried.extend(matches!(outcome, CaseOutcome::Unknown).then_some((case, test)));
                    continue;
                };
                let topics = case.features.keys().map(|feature| feature.topic);
                statistics
                    .count(topics.chain(test.as_ref().map(|_| super::STORED_TOPIC)), has_passed);
                match outcome {
                    CaseOutcome::Failed(failure) => self.unexplained.push(UnexplainedFailure {
                        failure: *failure,
                        test,
                        times_investigated: 0,
                    }),
                    _ => self.passed.push(Case { record: None, ..case }),
                }
            }
            self.explain_failures(statistics);
            batch = untried.into_iter().filter(|(case, _)| !self.is_explained(case)).collect();
        }
    }

    fn evidence(&self) -> Evidence<'_> {
        Evidence {
            passed: self.passed.iter().map(|case| &case.features).collect(),
            failed: self.unexplained.iter().map(|failed| &failed.failure.case.features).collect(),
        }
    }

    /// Investigates failures until each one is attributed to a bug, or `MAX_INVESTIGATIONS` is
    /// reached.
    fn explain_failures(&mut self, statistics: &mut PassStatistics) {
        self.set_aside_explained();
        while !self.unexplained.is_empty() && !self.has_reached_limit() {
            let likeliest = self.evidence().likeliest_cause();
            // The next failure should have the likeliest cause, few features and a short text.
            let priority = |index: &usize| {
                let case = &self.unexplained[*index].failure.case;
                let has_likeliest =
                    likeliest.as_ref().is_none_or(|likeliest| likeliest.explains(&case.features));
                (!has_likeliest, case.features.len(), case.program.text.len())
            };
            let next = (0..self.unexplained.len()).min_by_key(priority).unwrap_or(0);
            self.investigate(next, statistics);
            self.set_aside_explained();
            // After an abort nothing can be shrunk, so only one example is reported.
            if self.harness.is_aborted() {
                break;
            }
        }
    }

    /// Shrinks one unexplained failure, and records the bug that it shows. The failure usually
    /// stays in the list, until `set_aside_explained` finds that the new cause explains it. A case
    /// that was only slow is recounted as passed.
    fn investigate(&mut self, index: usize, statistics: &mut PassStatistics) {
        let original = self.unexplained[index].failure.clone();
        let Some((finding, features)) = self.smallest_finding(original) else {
            let case = self.unexplained.swap_remove(index).failure.case;
            statistics.recount_as_passed(case.features.keys().map(|feature| feature.topic));
            return self.passed.push(case);
        };
        let bug_index = self.add_bug(Finding { failures: 0, ..finding }, &features);
        self.unexplained[index].times_investigated += 1;
        let failed = &self.unexplained[index];
        let is_flaky = self.bugs[bug_index].finding.kind == FindingKind::Flaky;
        // If investigating again cannot help, the failure is attributed to this bug anyway.
        if failed.times_investigated == MAX_INVESTIGATIONS_PER_CASE
            || is_flaky
            || self.bugs[bug_index].causes.is_empty()
        {
            let failed = self.unexplained.swap_remove(index);
            self.bugs[bug_index].finding.count(failed.test);
        }
    }

    /// Shrinks and confirms a failure. Returns its finding and the features of the shrunk program,
    /// or `None` if a timeout does not recur with the full time limit.
    fn smallest_finding(&mut self, original: FailedCase) -> Option<(Finding, Features)> {
        let harness = self.harness;
        // A flaky failure cannot be shrunk reliably.
        if original.symptom != Symptom::Timeout
            && let Some(flaky) = harness
                .confirm(original.clone())
                .filter(|finding| finding.kind == FindingKind::Flaky)
        {
            return Some((flaky, original.case.features));
        }
        self.investigations += 1;
        // Candidates that a known bug explains are excluded, so that it is not found again.
        let filter =
            |program| harness.course.valid_case(program).filter(|case| !self.is_explained(case));
        let smallest = shrink(harness, original.clone(), &filter);
        let features = smallest.case.features.clone();
        // Batches and shrinking use the short time limit. A shrunk program may exceed it but finish
        // within the full one. The original program is then tried with the full limit too.
        let larger =
            Some(original).filter(|original| original.case.program != smallest.case.program);
        Some((harness.confirm(smallest).or_else(|| harness.confirm(larger?))?, features))
    }

    /// Finds the cause of a shrunk failure, and records it. Returns the index of its bug, which is
    /// either new or a known bug that it was merged with.
    fn add_bug(&mut self, finding: Finding, features: &Features) -> usize {
        let mut evidence = self.evidence();
        evidence.failed.push(features);
        let cause = evidence.blame(features);
        let is_convincing = cause.as_ref().is_some_and(|cause| evidence.is_convincing(cause));
        // The bug gets no cause if the program has no features, or if the failure is flaky and the
        // evidence is weak.
        let Some(cause) = cause.filter(|_| is_convincing || finding.kind != FindingKind::Flaky)
        else {
            let finding =
                finding.titled("a very simple program", "a valid program must compile and run");
            self.bugs.push(Bug { causes: Vec::new(), finding });
            return self.bugs.len() - 1;
        };
        let mut finding = finding.titled(cause.title(), cause.rule());
        if finding.kind == FindingKind::Flaky {
            finding.title = format!("{}: {}", finding.title, cause.title());
        }
        let mut bug = Bug { finding, causes: vec![cause] };
        // If the new cause is more than a guess (see `blame`) and explains the example of an
        // earlier bug, then that bug was a special case of this one.
        let is_special_case = |earlier: &mut Bug| {
            !bug.causes[0].is_guess() && bug.causes[0].explains(&earlier.finding.case.features)
        };
        for special_case in Vec::from_iter(self.bugs.extract_if(.., is_special_case)) {
            bug.merge(special_case);
        }
        let overlaps =
            |earlier: &Bug| earlier.causes.iter().any(|known| known.overlaps(&bug.causes[0]));
        match self.bugs.iter().position(overlaps) {
            Some(index) => {
                // The merged bug keeps the smaller example, whose title is usually simpler too.
                let length = |bug: &Bug| bug.finding.case.program.text.len();
                if length(&bug) < length(&self.bugs[index]) {
                    std::mem::swap(&mut bug, &mut self.bugs[index]);
                }
                self.bugs[index].merge(bug);
                index
            }
            None => {
                self.bugs.push(bug);
                self.bugs.len() - 1
            }
        }
    }

    /// Removes the cases that a known bug explains from the evidence, and attributes the failures
    /// among them to that bug.
    fn set_aside_explained(&mut self) {
        for bug in &mut self.bugs {
            self.passed.retain(|case| !bug.explains(case));
            let explained =
                self.unexplained.extract_if(.., |failed| bug.explains(&failed.failure.case));
            for failed in Vec::from_iter(explained) {
                bug.finding.count(failed.test);
            }
        }
    }
}

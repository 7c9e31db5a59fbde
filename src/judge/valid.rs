//! Finds the bugs that valid programs show, one cause at a time.
//!
//! Once a cause is known, the programs that have it are set aside, and new ones are made without
//! it. So a bug is seldom reported twice, and seldom hides another.

use super::behaviour::{FailedCase, Symptom};
use super::blame::{Cause, Evidence};
use super::finding::{Finding, FindingKind, record};
use super::harness::{CaseOutcome, Harness, PassStatistics};
use super::shrink::shrink;
use crate::judge::generate::{Case, PlantedError};
use crate::judge::reference::Features;
use crate::parallel::Cores;

/// Causes are looked for after so many random programs, so that later ones can avoid them.
const RANDOM_BATCH_SIZE: usize = 100;
/// Or after so many time-outs, which are slow.
const MAX_TIMEOUTS: usize = 6;
/// A compiler that needs more has troubles enough to go on with.
const MAX_INVESTIGATIONS: usize = 100;
/// Shrinking may slip from one bug to a plainer one, so a case gets several turns.
const MAX_INVESTIGATIONS_PER_CASE: usize = 3;

/// A valid case, and the name of the stored test that it is.
pub(super) type NamedCase = (Case, Option<String>);

struct UnexplainedFailure {
    failure: FailedCase,
    test: Option<String>,
    times_investigated: usize,
}

struct Bug {
    /// Empty if nothing could be blamed.
    causes: Vec<Cause>,
    finding: Finding,
}

pub(super) struct BugSearch<'a> {
    harness: &'a Harness<'a>,
    /// Of these two, no bug explains any.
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

    /// Whether a known bug may be why this fault was answered so.
    pub fn may_explain_miss(&self, error: &PlantedError, symptom: Symptom) -> bool {
        self.bugs.iter().any(|bug| {
            // Bad code cannot spoil a refusal, and a bug that stops the compiler cannot make it
            // accept. But a calculator's sound lines have their answers beside the errors.
            let affects_only_code = matches!(
                bug.finding.kind,
                FindingKind::Failure(Symptom::WrongOutput | Symptom::BadCode)
            );
            let could_matter = self.harness.course.is_calculator()
                || !(affects_only_code || symptom == Symptom::Accepted);
            if bug.explains(&error.fixed) { could_matter } else { bug.explains(&error.invalid) }
        })
    }

    /// Whether some failures have been left unexplored.
    pub fn has_reached_limit(&self) -> bool {
        self.investigations >= MAX_INVESTIGATIONS
    }

    pub fn into_findings(self) -> Vec<Finding> {
        let mut findings = Vec::new();
        self.bugs.into_iter().for_each(|bug| record(&mut findings, bug.finding));
        findings
    }

    /// Tries the listed cases, and then `count` random ones.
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
                    untried.push((case, test));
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

    /// Goes on until each failure is put down to a bug.
    fn explain_failures(&mut self, statistics: &mut PassStatistics) {
        self.set_aside_explained();
        while !self.unexplained.is_empty() && !self.has_reached_limit() {
            let likeliest = self.evidence().likeliest_cause();
            let priority = |index: &usize| {
                let case = &self.unexplained[*index].failure.case;
                let has_likeliest =
                    likeliest.as_ref().is_none_or(|likeliest| likeliest.explains(&case.features));
                (!has_likeliest, case.features.len(), case.program.text.len())
            };
            let next = (0..self.unexplained.len()).min_by_key(priority).unwrap_or(0);
            self.investigate(next, statistics);
            self.set_aside_explained();
            // Without shrinking, one example is all that can be told.
            if self.harness.is_aborted() {
                break;
            }
        }
    }

    fn investigate(&mut self, index: usize, statistics: &mut PassStatistics) {
        let original = self.unexplained[index].failure.clone();
        let Some((finding, features)) = self.smallest_finding(original) else {
            let case = self.unexplained.swap_remove(index).failure.case;
            statistics.recount_as_passed(case.features.keys().map(|feature| feature.topic));
            return self.passed.push(case);
        };
        let owner = self.add_bug(Finding { failures: 0, ..finding }, &features);
        self.unexplained[index].times_investigated += 1;
        let failed = &self.unexplained[index];
        let is_flaky = self.bugs[owner].finding.kind == FindingKind::Flaky;
        if failed.times_investigated == MAX_INVESTIGATIONS_PER_CASE
            || is_flaky
            || self.bugs[owner].causes.is_empty()
        {
            let failed = self.unexplained.swap_remove(index);
            self.bugs[owner].finding.count(failed.test);
        }
    }

    /// The finding, and the aspects to blame it on. `None` if the compiler was only slow.
    fn smallest_finding(&mut self, original: FailedCase) -> Option<(Finding, Features)> {
        let harness = self.harness;
        // A failure that comes and goes cannot be shrunk.
        if original.symptom != Symptom::Timeout
            && let Some(flaky) = harness
                .confirm(original.clone())
                .filter(|finding| finding.kind == FindingKind::Flaky)
        {
            return Some((flaky, original.case.features));
        }
        self.investigations += 1;
        let admit =
            |program| harness.course.valid_case(program).filter(|case| !self.is_explained(case));
        let smallest = shrink(harness, original.clone(), &admit);
        let features = smallest.case.features.clone();
        // What is left of a slow case may be just fast enough.
        let larger =
            Some(original).filter(|original| original.case.program != smallest.case.program);
        Some((harness.confirm(smallest).or_else(|| harness.confirm(larger?))?, features))
    }

    /// Blames a shrunk failure, and gives the index of its bug, which may be a known one.
    fn add_bug(&mut self, finding: Finding, features: &Features) -> usize {
        let mut evidence = self.evidence();
        evidence.failed.push(features);
        let cause = evidence.blame(features);
        let is_convincing = cause.as_ref().is_some_and(|cause| evidence.is_convincing(cause));
        let Some(cause) = cause.filter(|_| is_convincing || finding.kind != FindingKind::Flaky)
        else {
            let finding =
                finding.titled("the plainest of programs", "a valid program compiles and runs");
            self.bugs.push(Bug { causes: Vec::new(), finding });
            return self.bugs.len() - 1;
        };
        let mut finding = finding.titled(cause.title(), cause.rule());
        if finding.kind == FindingKind::Flaky {
            finding.title = format!("{}: {}", finding.title, cause.title());
        }
        let mut bug = Bug { finding, causes: vec![cause] };
        // A bug that was blamed on a special case turns out to be part of this one.
        let is_part = |earlier: &mut Bug| {
            !bug.causes[0].is_guess() && bug.causes[0].explains(&earlier.finding.case.features)
        };
        for part in Vec::from_iter(self.bugs.extract_if(.., is_part)) {
            bug.merge(part);
        }
        let overlaps =
            |earlier: &Bug| earlier.causes.iter().any(|known| known.overlaps(&bug.causes[0]));
        match self.bugs.iter().position(overlaps) {
            Some(index) => {
                // The smaller example is the better one, and has the plainer title.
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

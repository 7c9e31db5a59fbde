//! Finds the bugs that valid programs reveal in a student's compiler, one cause at a time. A *case*
//! is a test program with its expected result. A *cause* is a set of the program's features.
//!
//! Programs are run in batches. After each batch, these steps repeat until every failure is
//! attributed to a bug:
//!
//! 1. Find the feature (see `reference::Feature`) that is most strongly associated with failure,
//!    and pick the simplest failing program that has it.
//! 2. Shrink that program, and run the result again to confirm the failure.
//! 3. Find out which features the failure needs (see `experiment`), and blame some of them (see
//!    `blame`). The resulting cause becomes a new bug, or is merged with a known one.
//! 4. Set aside every program that the cause *explains*, which means that the program has the
//!    cause's features. Those that failed in a way that the bug is known for are attributed to it.
//!
//! Later random programs avoid all the known causes. So a bug is seldom reported twice, and seldom
//! hides another bug.

use std::collections::BTreeSet;

use super::behaviour::{FailedCase, Symptom};
use super::blame::{Evidence, includes};
use super::bug::Bug;
use super::experiment::experiment;
use super::finding::{Finding, FindingKind, Heading, record};
use super::harness::{CaseOutcome, Harness, PassStatistics};
use super::shrink::shrink;
use crate::judge::generate::{Case, PlantedError};
use crate::judge::reference::{Feature, Features};
use crate::parallel::Cores;

/// The number of random programs in a batch. Each batch avoids the causes that earlier ones found.
const RANDOM_BATCH_SIZE: usize = 100;
/// The number of timeouts after which a batch is paused to look for their cause, since each timeout
/// takes long.
const MAX_TIMEOUTS: usize = 6;
/// The maximum number of times that shrinking runs. By then there are enough bugs to fix.
const MAX_INVESTIGATIONS: usize = 100;
/// The maximum number of times that one failure is investigated. Shrinking can reach a different
/// bug with the same symptom, which leaves the original failure unexplained.
const MAX_INVESTIGATIONS_PER_CASE: usize = 3;

/// A valid case, with its name if it is a stored test.
pub(super) type NamedCase = (Case, Option<String>);

struct UnexplainedFailure {
    failure: FailedCase,
    test: Option<String>,
    times_investigated: usize,
}

pub(super) struct BugSearch<'a> {
    harness: &'a Harness<'a>,
    pub passed: Vec<Case>,
    /// The features of all the cases that have passed.
    working: BTreeSet<Feature>,
    unexplained: Vec<UnexplainedFailure>,
    /// The features of the failures that are attributed to known bugs.
    attributed: Vec<Features>,
    /// The failures that did not recur in every run. They cannot be shrunk reliably.
    flaky: Vec<Finding>,
    bugs: Vec<Bug>,
    investigations: usize,
}

impl<'a> BugSearch<'a> {
    pub fn new(harness: &'a Harness) -> Self {
        Self {
            harness,
            passed: Vec::new(),
            working: BTreeSet::new(),
            unexplained: Vec::new(),
            attributed: Vec::new(),
            flaky: Vec::new(),
            bugs: Vec::new(),
            investigations: 0,
        }
    }

    pub fn is_explained(&self, case: &Case) -> bool {
        self.bugs.iter().any(|bug| bug.explains(&case.features))
    }

    fn has_confirmed_bug(&self, features: &Features) -> bool {
        self.bugs.iter().any(|bug| bug.is_confirmed() && bug.explains(features))
    }

    pub fn is_sure_to_hang(&self, case: &Case) -> bool {
        let hangs = |bug: &&Bug| bug.finding.kind == FindingKind::Failure(Symptom::Timeout);
        self.bugs.iter().filter(hangs).any(|bug| bug.explains(&case.features))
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
            if bug.explains(&error.fixed.features) {
                could_matter
            } else {
                bug.explains(&error.invalid.features)
            }
        })
    }

    /// Returns whether the limit on investigations was reached, so that failures may be
    /// unexplained.
    pub fn has_reached_limit(&self) -> bool {
        self.investigations >= MAX_INVESTIGATIONS
    }

    pub fn into_findings(mut self) -> Vec<Finding> {
        // A cause that was confirmed late may cover bugs that were found before.
        for bug in std::mem::take(&mut self.bugs) {
            self.add(bug);
        }
        // Undefined behaviour can make a known bug flaky in some programs.
        let mut other_flaky = Vec::new();
        for flaky in self.flaky {
            match self.bugs.iter_mut().find(|bug| bug.explains(&flaky.case.features)) {
                Some(bug) => bug.finding.count(flaky.tests.into_iter().next()),
                None => other_flaky.push(flaky.headed(Heading::default())),
            }
        }
        let mut findings = Vec::new();
        let all = self.bugs.into_iter().map(Bug::into_finding).chain(other_flaky);
        all.for_each(|finding| record(&mut findings, finding));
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

    /// Returns the evidence about the cause of a shrunk failure, or about all the unexplained ones.
    ///
    /// Programs with a known bug's features are left out, unless the failure has them too. In that
    /// case, failing from the known bug counts as passing, so that only a new cause scores highly.
    fn evidence(&self, about: Option<&FailedCase>) -> Evidence<'_> {
        let is_shared = |bug: &Bug| about.is_some_and(|own| bug.explains(&own.case.features));
        let (shared, others): (Vec<&Bug>, _) = self.bugs.iter().partition(|bug| is_shared(bug));
        let is_relevant = |features: &&Features| !others.iter().any(|bug| bug.explains(features));
        let has_shared_bug = |features: &&Features| shared.iter().any(|bug| bug.explains(features));
        let passed = self.passed.iter().map(|case| &case.features);
        let failed = self.unexplained.iter().map(|failed| &failed.failure);
        let failed = failed.filter(|failure| {
            shared.is_empty() || about.is_some_and(|own| failure.symptom == own.symptom)
        });
        Evidence {
            passed: passed
                .chain(self.attributed.iter().filter(has_shared_bug))
                .filter(is_relevant)
                .collect(),
            failed: failed.map(|failure| &failure.case.features).filter(is_relevant).collect(),
        }
    }

    /// Investigates failures until each one is attributed to a bug, or `MAX_INVESTIGATIONS` is
    /// reached.
    fn explain_failures(&mut self, statistics: &mut PassStatistics) {
        self.set_aside_explained();
        while !self.unexplained.is_empty() && !self.has_reached_limit() {
            let likeliest = self.evidence(None).likeliest_cause();
            // The next failure should have no known bug's features, but the likeliest cause, few
            // features and a short text.
            let priority = |index: &usize| {
                let case = &self.unexplained[*index].failure.case;
                let lacks_likeliest = !includes(&case.features, &likeliest);
                let size = (case.features.len(), case.program.text.len());
                (self.is_explained(case), lacks_likeliest, size)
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

    /// Finds the bug behind one unexplained failure. A case that was only slow is recounted as
    /// passed.
    fn investigate(&mut self, index: usize, statistics: &mut PassStatistics) {
        let original = self.unexplained[index].failure.clone();
        if original.symptom != Symptom::Timeout
            && let Some(finding) = self.harness.confirm(original.clone())
            && finding.kind == FindingKind::Flaky
        {
            let tests = Vec::from_iter(self.unexplained.remove(index).test);
            return self.flaky.push(Finding { tests, ..finding });
        }
        self.investigations += 1;
        let Some(bug) = self.bug_behind(&original) else {
            let case = self.unexplained.remove(index).failure.case;
            statistics.recount_as_passed(case.features.keys().map(|feature| feature.topic));
            return self.passed.push(case);
        };
        // If shrinking has reached another confirmed bug, the original failure is investigated
        // again, and shrinking then avoids that bug.
        let has_slid = bug.is_confirmed() && !bug.explains(&original.case.features);
        let bug_count = self.bugs.len();
        let bug_index = self.add(bug);
        let failed = &mut self.unexplained[index];
        failed.times_investigated += 1;
        if !(has_slid && bug_index == bug_count)
            || failed.times_investigated == MAX_INVESTIGATIONS_PER_CASE
        {
            let UnexplainedFailure { failure, test, .. } = self.unexplained.remove(index);
            self.bugs[bug_index].finding.count(test);
            self.attributed.push(failure.case.features);
        }
    }

    /// Adds a bug to the list, or merges it with the first one that is the same. Returns its index.
    fn add(&mut self, bug: Bug) -> usize {
        let failed = self.unexplained.iter().map(|failed| &failed.failure.case.features);
        let failed = failed.chain(&self.attributed);
        let evidence = Evidence {
            passed: self.passed.iter().map(|case| &case.features).collect(),
            failed: failed.filter(|features| !self.has_confirmed_bug(features)).collect(),
        };
        let known = self.bugs.iter().position(|known| known.is_same(&bug, &evidence));
        match known {
            Some(known) => self.bugs[known].merge(bug),
            None => self.bugs.push(bug),
        }
        known.unwrap_or(self.bugs.len() - 1)
    }

    /// Shrinks and confirms a failure, and finds its cause. Returns `None` if a timeout does not
    /// recur with the full time limit.
    fn bug_behind(&self, original: &FailedCase) -> Option<Bug> {
        let harness = self.harness;
        // A candidate must not bring in a known bug, or that bug would be found again.
        let avoiding_known_bugs = |program, start: &Case| {
            let is_brought_in = |bug: &Bug, case: &Case| {
                bug.is_confirmed() && bug.explains(&case.features) && !bug.explains(&start.features)
            };
            let case = harness.course.valid_case(program)?;
            (!self.bugs.iter().any(|bug| is_brought_in(bug, &case))).then_some(case)
        };
        let smallest = shrink(harness, original.clone(), &|program| {
            avoiding_known_bugs(program, &original.case)
        });
        // Nor must a variant bring in a feature that has never worked, which may be another bug.
        let experiment = experiment(harness, &smallest, &|program| {
            avoiding_known_bugs(program, &smallest.case).filter(|case| {
                case.features.keys().all(|feature| {
                    smallest.case.features.contains_key(feature) || self.working.contains(feature)
                })
            })
        });
        let cause = self.evidence(Some(&smallest)).blame(&smallest.case.features, &experiment);
        // Shrinking uses the short time limit. A shrunk program may exceed it but finish within the
        // full one. The original program is then tried with the full limit too.
        let larger =
            Some(original).filter(|original| original.case.program != smallest.case.program);
        let finding =
            harness.confirm(smallest.clone()).or_else(|| harness.confirm(larger?.clone()))?;
        Some(Bug::new(finding, &smallest, cause))
    }

    /// Attributes failures to the known bugs that account for them.
    fn set_aside_explained(&mut self) {
        self.working.extend(self.passed.iter().flat_map(|case| case.features.keys()));
        for bug in &mut self.bugs {
            let explained =
                self.unexplained.extract_if(.., |failed| bug.accounts_for(&failed.failure));
            for failed in Vec::from_iter(explained) {
                bug.count(&failed.failure, failed.test);
                self.attributed.push(failed.failure.case.features);
            }
        }
    }
}

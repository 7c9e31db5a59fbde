//! Runs cases through a student's compiler, confirms failures by running them again, and counts the
//! results. A *case* is a test program together with what the course expects of it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::behaviour::{Behaviour, FailedCase, Observation, Symptom};
use super::finding::{Finding, FindingKind};
use crate::judge::generate::{Case, Course};
use crate::parallel::Cores;

/// The number of times that a failed case is run again, to see whether the failure is flaky.
const REPEATS: usize = 4;

/// The compiler under test, with the tools that run its code.
pub(crate) trait CompilerUnderTest: Sync {
    fn attempt(&self, case: &Case, time_limit: TimeLimit) -> Result<Observation, Abort>;

    /// Shows the user what the judge is doing.
    fn show_progress(&self, activity: &str);
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum TimeLimit {
    /// Far more time than this compiler usually needs. A timeout must be confirmed with `Full`.
    Short,
    /// The value of `--timeout`, or else the course's limit.
    Full,
}

/// The reason why the judge ends early.
pub(crate) enum Abort {
    Interrupted,
    /// The judge itself could not use a file or start a process. The compiler is not to blame.
    SystemError(String),
}

pub(super) enum CaseOutcome {
    Passed,
    Failed(Box<FailedCase>),
    /// The case has no result, because the judge was aborted or there were too many timeouts.
    Unknown,
    /// The case has no result, and trying again would not help: its code cannot be run here.
    NotRun,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct PassCount {
    pub passed: usize,
    pub tried: usize,
}

/// The number of cases that were tried and that passed, in total and for each topic. A topic is a
/// group of related features or errors, such as "precedence", and a case can have several.
#[derive(Default)]
pub(crate) struct PassStatistics {
    pub all: PassCount,
    pub topics: BTreeMap<&'static str, PassCount>,
}

pub(super) struct Harness<'a> {
    pub course: Course,
    pub compiler: &'a dyn CompilerUnderTest,
    pub abort: OnceLock<Abort>,
}

impl PassStatistics {
    pub(super) fn count(
        &mut self,
        topics: impl IntoIterator<Item = &'static str>,
        has_passed: bool,
    ) {
        let add = |count: &mut PassCount| {
            count.tried += 1;
            count.passed += usize::from(has_passed);
        };
        add(&mut self.all);
        for topic in BTreeSet::from_iter(topics) {
            add(self.topics.entry(topic).or_default());
        }
    }

    /// Corrects the counts for a case that was counted as failed, but was only slow.
    pub(super) fn recount_as_passed(&mut self, topics: impl IntoIterator<Item = &'static str>) {
        self.all.passed += 1;
        for topic in BTreeSet::from_iter(topics) {
            self.topics.entry(topic).or_default().passed += 1;
        }
    }
}

impl CaseOutcome {
    pub fn failure(self) -> Option<FailedCase> {
        if let CaseOutcome::Failed(failure) = self { Some(*failure) } else { None }
    }

    /// Returns whether the case passed, or `None` if its outcome is unknown.
    pub fn has_passed(&self) -> Option<bool> {
        (!matches!(self, CaseOutcome::Unknown | CaseOutcome::NotRun))
            .then_some(matches!(self, CaseOutcome::Passed))
    }

    pub fn is_timeout(&self) -> bool {
        matches!(self, CaseOutcome::Failed(failure) if failure.symptom == Symptom::Timeout)
    }
}

impl Harness<'_> {
    pub fn is_aborted(&self) -> bool {
        self.abort.get().is_some()
    }

    pub fn try_case(&self, case: &Case, time_limit: TimeLimit) -> CaseOutcome {
        if self.is_aborted() {
            return CaseOutcome::Unknown;
        }
        match self.compiler.attempt(case, time_limit) {
            Ok(Observation { behaviour: Behaviour::NotRun, .. }) => CaseOutcome::NotRun,
            Ok(Observation { behaviour, code }) => {
                match behaviour.symptom(&case.expectation, self.course.language) {
                    Some(symptom) => CaseOutcome::Failed(
                        FailedCase { case: case.clone(), behaviour, symptom, code }.into(),
                    ),
                    None => CaseOutcome::Passed,
                }
            }
            Err(abort) => {
                self.abort.get_or_init(|| abort);
                CaseOutcome::Unknown
            }
        }
    }

    /// Runs the cases in parallel, with the short time limit. Once `max_timeouts` cases have timed
    /// out, those that have not started are skipped, and their outcome is `Unknown`.
    pub fn try_all(
        &self,
        activity: &str,
        cases: Vec<&Case>,
        max_timeouts: usize,
    ) -> Vec<CaseOutcome> {
        let total = cases.len();
        let done = AtomicUsize::new(0);
        let timeouts = AtomicUsize::new(0);
        Cores::all().map(cases, |case| {
            if timeouts.load(Ordering::Relaxed) >= max_timeouts {
                return CaseOutcome::Unknown;
            }
            let outcome = self.try_case(case, TimeLimit::Short);
            timeouts.fetch_add(outcome.is_timeout().into(), Ordering::Relaxed);
            let done = done.fetch_add(1, Ordering::Relaxed) + 1;
            self.compiler.show_progress(&format!("{activity}: {done} of {total}"));
            outcome
        })
    }

    /// Runs a failed case again, and returns a finding that has no title yet. A timeout is retried
    /// with the full time limit, and the result is `None` if the compiler was only slow, or after
    /// an abort. Any other failure is repeated to see whether it is flaky.
    pub fn confirm(&self, failure: FailedCase) -> Option<Finding> {
        if failure.symptom == Symptom::Timeout {
            self.compiler.show_progress("waiting to see whether the compiler or its code hangs");
            let failure = self.try_case(&failure.case, TimeLimit::Full).failure()?;
            return Some(Finding::of(FindingKind::Failure(failure.symptom), failure));
        }
        let repeats = Cores::all()
            .map(vec![(); REPEATS], |()| self.try_case(&failure.case, TimeLimit::Short));
        let is_flaky = repeats.iter().any(|outcome| outcome.has_passed() == Some(true));
        Some(Finding::of(
            if is_flaky { FindingKind::Flaky } else { FindingKind::Failure(failure.symptom) },
            failure,
        ))
    }
}

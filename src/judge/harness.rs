//! Runs cases through a student's compiler, and confirms failures by running them again. A *case*
//! is a test program together with what the course expects of it.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use std::time::Duration;

use super::behaviour::{Behaviour, FailedCase, Observation, Symptom, TimeLimit};
use super::finding::{Finding, FindingKind};
use crate::judge::generate::{Case, Course};
use crate::parallel::Cores;

/// The number of times that a failed case is run again, to see whether the failure is flaky.
const REPEATS: usize = 4;
/// The number of cases that are run together. It does not depend on the number of cores, so that
/// the results are the same on every machine.
pub(super) const BATCH_SIZE: usize = 32;
const MAX_HANGS: usize = 2;
/// The number of cases that may exceed a limit before the remaining ones are not run. For a fast
/// compiler on half a core, this leaves time for a report within Gradescope's ten minutes.
const MAX_COSTLY_CASES: usize = 640;
const WAITING: &str = "waiting to see whether the compiler or its code hangs";

/// The compiler under test, with the tools that run its code.
pub(crate) trait CompilerUnderTest: Sync {
    fn attempt(&self, case: &Case, time_limit: TimeLimit) -> Result<Observation, Abort>;

    /// Returns whether the case passes when each of the compiler's heap allocations has a page of
    /// its own. That hides small overflows, so a failure that goes away comes from a memory error.
    fn passes_with_spacious_heap(&self, case: &Case) -> bool;

    /// Returns the short time limit for a small program.
    fn short_time(&self) -> Duration;

    /// Returns a finding for each contract violation so far.
    fn violations(&self) -> Vec<Finding>;

    /// Shows the user what the judge is doing.
    fn show_progress(&self, activity: &str);
}

/// The reason why the judge ends early.
pub(crate) enum Abort {
    Interrupted,
    /// The judge itself could not use a file or start a process. The compiler is not to blame.
    SystemError(String),
}

pub(super) enum CaseOutcome {
    /// The case passed, with workarounds for the contract violations that have these ids.
    Passed {
        violations: Vec<&'static str>,
    },
    Failed(Box<FailedCase>),
    /// The case has no result, because the judge stopped early or cannot run the code here.
    NotRun,
}

pub(super) struct Harness<'a> {
    pub course: Course,
    pub compiler: &'a dyn CompilerUnderTest,
    pub abort: OnceLock<Abort>,
    /// The number of cases that have exceeded the full time limit.
    hangs: AtomicUsize,
    /// The number of cases that have exceeded any limit.
    costly_cases: AtomicUsize,
}

impl CaseOutcome {
    pub fn failure(self) -> Option<FailedCase> {
        if let CaseOutcome::Failed(failure) = self { Some(*failure) } else { None }
    }

    /// Returns whether the case passed, or `None` if it was not run.
    pub fn has_passed(&self) -> Option<bool> {
        (!matches!(self, CaseOutcome::NotRun)).then_some(matches!(self, CaseOutcome::Passed { .. }))
    }

    pub fn as_failure(&self) -> Option<&FailedCase> {
        if let CaseOutcome::Failed(failure) = self { Some(failure) } else { None }
    }

    pub fn symptom(&self) -> Option<Symptom> {
        self.as_failure().map(|failure| failure.symptom)
    }

    /// Returns whether the compiler took a valid case as valid, even if its code was then wrong.
    pub fn is_accepted(&self) -> bool {
        use Symptom::{BadCode, WrongOutput, WrongStatus};
        self.has_passed() == Some(true)
            || matches!(self.symptom(), Some(WrongOutput | WrongStatus | BadCode))
    }
}

impl<'a> Harness<'a> {
    pub fn new(course: Course, compiler: &'a dyn CompilerUnderTest) -> Self {
        let (abort, hangs, costly_cases) = Default::default();
        Self { course, compiler, abort, hangs, costly_cases }
    }

    pub fn is_aborted(&self) -> bool {
        self.abort.get().is_some()
    }

    pub fn try_case(&self, case: &Case, time_limit: TimeLimit) -> CaseOutcome {
        if self.is_aborted() {
            return CaseOutcome::NotRun;
        }
        match self.compiler.attempt(case, time_limit) {
            Ok(Observation { behaviour: Behaviour::NotRun, .. }) => CaseOutcome::NotRun,
            Ok(Observation { behaviour, code, violations }) => {
                match behaviour.symptom(&case.expectation, self.course.language) {
                    Some(symptom) => CaseOutcome::Failed(
                        FailedCase::new(case, behaviour, symptom, code, time_limit).into(),
                    ),
                    None => CaseOutcome::Passed { violations },
                }
            }
            Err(abort) => {
                self.abort.get_or_init(|| abort);
                CaseOutcome::NotRun
            }
        }
    }

    /// Returns whether so much time has gone into hanging processes that no more cases should run.
    pub fn is_out_of_time(&self) -> bool {
        self.costly_cases.load(Ordering::Relaxed) >= MAX_COSTLY_CASES
    }

    /// Runs the cases in parallel with the short time limit, and retries those that exceed it with
    /// the full one. The retries stop for good once `MAX_HANGS` of them have timed out too.
    pub fn try_batch(&self, cases: &[&Case]) -> Vec<CaseOutcome> {
        if self.is_out_of_time() {
            return cases.iter().map(|_| CaseOutcome::NotRun).collect();
        }
        let mut outcomes =
            Cores::all().map(cases.to_vec(), |case| self.try_case(case, TimeLimit::Short));
        let mut slow = Vec::from_iter(
            (0..cases.len()).filter(|&index| outcomes[index].symptom() == Some(Symptom::Timeout)),
        );
        // A short program is likelier to be only slow.
        slow.sort_by_key(|&index| cases[index].program.text.len());
        for indices in
            slow.chunks(MAX_HANGS).take_while(|_| self.hangs.load(Ordering::Relaxed) < MAX_HANGS)
        {
            self.compiler.show_progress(WAITING);
            let retry = |index: usize| (index, self.try_case(cases[index], TimeLimit::Full));
            for (index, outcome) in Cores::all().map(indices.to_vec(), retry) {
                self.hangs.fetch_add(
                    (outcome.symptom() == Some(Symptom::Timeout)).into(),
                    Ordering::Relaxed,
                );
                outcomes[index] = outcome;
            }
        }
        // Cases are counted instead of timed, so that each run stops at the same point. A slow
        // compiler's case counts once for each second of its short limit.
        let each = self.compiler.short_time().as_secs_f32().ceil() as usize;
        let costly =
            outcomes.iter().filter(|outcome| outcome.symptom().is_some_and(Symptom::is_costly));
        self.costly_cases.fetch_add(costly.count() * each, Ordering::Relaxed);
        outcomes
    }

    /// Runs a failed case again, and returns a finding that has no heading yet. A timeout is
    /// retried with the full time limit, and the result is `None` if the compiler was only slow.
    /// Any other failure is repeated to see whether it is flaky.
    pub fn confirm(&self, failure: &FailedCase) -> Option<Finding> {
        if failure.symptom == Symptom::Timeout && failure.time_limit == TimeLimit::Short {
            self.compiler.show_progress(WAITING);
            return self.try_case(&failure.case, TimeLimit::Full).as_failure().map(Finding::of);
        }
        let count = if failure.symptom.is_costly() { 0 } else { REPEATS };
        let repeats =
            Cores::all().map(vec![(); count], |()| self.try_case(&failure.case, TimeLimit::Short));
        Some(match repeats.iter().any(|outcome| outcome.has_passed() == Some(true)) {
            true => Finding { kind: FindingKind::Flaky, ..Finding::of(failure) },
            false => Finding::of(failure),
        })
    }

    /// Confirms the result of shrinking, or else the original, if shrinking has made a timeout into
    /// a program that is only slow.
    pub fn confirm_shrunk(&self, smallest: &FailedCase, original: &FailedCase) -> Option<Finding> {
        let has_shrunk = smallest.case.program != original.case.program;
        self.confirm(smallest).or_else(|| self.confirm(Some(original).filter(|_| has_shrunk)?))
    }
}

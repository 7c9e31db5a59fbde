//! Finds the bugs in a student's compiler, and shows each one with a small program.
//!
//! A *course* is the university course that specifies the language. A *case* is a test program
//! together with what the course expects of it. `generate` produces the programs, `reference`
//! computes their expectations and lists their features, and `contract` runs the compiler. The
//! judge then works in these steps:
//!
//! 1. It runs a few trivial programs, the *probes*, and stops if they all fail.
//! 2. `valid` runs the valid programs. It reduces each failing program (`shrink`), and decides
//!    which feature causes the failure (`blame`).
//! 3. `invalid` runs programs that contain errors, and `grouping` groups their failures.
//! 4. `stored` runs the user's own tests, except for the ordinary valid ones, which step 2 runs.

mod behaviour;
mod blame;
mod bug;
pub(crate) mod contract;
mod edits;
mod experiment;
mod explanation;
mod finding;
pub(crate) mod generate;
mod grouping;
mod harness;
mod invalid;
pub(crate) mod reference;
pub(crate) mod report;
mod shrink;
mod stored;
mod valid;

use std::sync::OnceLock;

pub(crate) use behaviour::{Behaviour, Complaint, Observation, ProcessFailure, Symptom, answers};
pub(crate) use finding::{Finding, FindingKind, Heading, slug};
pub(crate) use harness::{Abort, CompilerUnderTest, PassCount, PassStatistics, TimeLimit};
pub(crate) use stored::StoredTest;

use crate::judge::generate::{Case, Course};
use crate::parallel::Cores;
use finding::VALID_RULE;
use harness::Harness;
use stored::CheckedTest;
use valid::BugSearch;

/// The number of samples, from the start of the list, that are used as probes.
pub(crate) const PROBE_COUNT: usize = 3;
const STORED_TOPIC: &str = "stored tests";

pub(crate) struct TestPlan {
    pub course: Course,
    pub tests: Vec<StoredTest>,
    /// The valid programs of the catalogue, which is a fixed list of tests for each course.
    pub samples: Vec<Case>,
    /// Whether to run the samples, the catalogue's invalid programs and the damaged programs (valid
    /// ones with one token changed). The probes always run.
    pub uses_catalogue: bool,
    pub random_programs: usize,
    pub seed: u64,
}

#[derive(Default)]
pub(crate) struct Judgement {
    pub findings: Vec<Finding>,
    pub notices: Vec<Notice>,
    /// The notices about the generated code, rather than about stored tests.
    pub code_notices: Vec<Notice>,
    pub statistics: PassStatistics,
    /// The reason why some programs were not tried. An abort is recorded in `abort` instead.
    pub unfinished_reason: Option<&'static str>,
    pub abort: Option<Abort>,
}

/// A note about something that is not counted as a bug, such as a stored test that was skipped.
pub(crate) struct Notice {
    pub test: String,
    pub reason: &'static str,
    /// More information about this test, or an empty string.
    pub detail: String,
}

impl Judgement {
    /// Puts the contract violations before the other findings, since a grader would meet them
    /// first.
    pub fn add_violations(&mut self, violations: Vec<Finding>) {
        if !self.statistics.topics.is_empty() {
            self.statistics.topics.insert(
                "the contract",
                PassCount { passed: violations.is_empty().into(), tried: 1 },
            );
        }
        self.findings.splice(..0, violations);
    }

    pub fn explain_findings(&mut self) {
        self.findings.iter_mut().for_each(|each| each.explanation = explanation::explain(each));
    }
}

pub(crate) fn judge(plan: TestPlan, compiler: &dyn CompilerUnderTest) -> Judgement {
    let harness = Harness { course: plan.course, compiler, abort: OnceLock::new() };
    let mut judgement = Judgement::default();
    match probe(&harness, &plan.samples) {
        Some(finding) => {
            judgement.findings.push(finding);
            judgement.statistics.count([], false);
            judgement.unfinished_reason =
                Some("nothing else was tried, because even the simplest programs fail");
        }
        None => try_everything(&harness, plan, &mut judgement),
    }
    Judgement { abort: harness.abort.into_inner(), ..judgement }
}

/// Returns a finding if the compiler fails every probe, or times out on the first one. Other
/// programs would then fail too.
fn probe(harness: &Harness, samples: &[Case]) -> Option<Finding> {
    let mut failures = Vec::new();
    for sample in samples.iter().take(PROBE_COUNT) {
        failures.push(harness.try_case(sample, TimeLimit::Full).failure()?);
        // Waiting for the full time limit three times would take too long.
        if failures[0].symptom == Symptom::Timeout {
            break;
        }
    }
    let failures_seen = failures.len();
    let first = failures.into_iter().next()?;
    let finding = Finding::of(FindingKind::Failure(first.symptom), first);
    let heading = Heading::new("simplest-program", "a very simple program", VALID_RULE);
    Some(finding.headed(Heading { is_confirmed: failures_seen > 1, ..heading }))
}

fn try_everything(harness: &Harness, plan: TestPlan, judgement: &mut Judgement) {
    let TestPlan { course, tests, samples, uses_catalogue, random_programs, seed } = plan;
    let Judgement { findings, notices, statistics, unfinished_reason, .. } = judgement;
    harness.compiler.show_progress("reading the stored tests");
    let mut listed = Vec::new();
    let mut special_tests: Vec<CheckedTest> = Vec::new();
    for checked in Cores::all().map(tests, |test| stored::check(course, test)) {
        match checked {
            Ok(test) if test.is_ordinary() => listed.push((test.case, Some(test.name))),
            Ok(test) => special_tests.push(test),
            Err(notice) => notices.push(notice),
        }
    }
    listed.extend(samples.into_iter().filter(|_| uses_catalogue).map(|case| (case, None)));

    let mut search = BugSearch::new(harness);
    search.run(listed, seed, random_programs, statistics);
    let mut invalid_findings = Vec::new();
    if uses_catalogue {
        invalid_findings = invalid::try_catalogue(harness, &mut search, statistics);
        invalid::try_damaged(
            harness,
            &search,
            random_programs / 2,
            seed,
            &mut invalid_findings,
            statistics,
        );
    }
    *unfinished_reason = search
        .has_reached_limit()
        .then_some("there are more failures; fix these bugs, and run the judge again");
    *findings = search.into_findings();
    invalid_findings.into_iter().for_each(|finding| finding::record(findings, finding));
    notices.extend(stored::try_tests(harness, &special_tests, findings, statistics));
}

//! Finds the bugs in a student's compiler, and shows each in as small a program as there is.

mod behaviour;
mod blame;
pub(crate) mod contract;
mod edits;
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

pub(crate) use behaviour::{Behaviour, Symptom, answers};
pub(crate) use finding::{Finding, FindingKind};
pub(crate) use harness::{Abort, CompilerUnderTest, PassCount, PassStatistics, TimeLimit};
pub(crate) use stored::StoredTest;

use crate::judge::generate::{Case, Course};
use crate::parallel::Cores;
use harness::Harness;
use stored::CheckedTest;
use valid::BugSearch;

/// So many of the first samples are the probes.
pub(crate) const PROBE_COUNT: usize = 3;
const STORED_TOPIC: &str = "stored tests";

pub(crate) struct TestPlan {
    pub course: Course,
    pub tests: Vec<StoredTest>,
    pub samples: Vec<Case>,
    /// The samples and the faults.
    pub uses_catalogue: bool,
    pub random_programs: usize,
    pub seed: u64,
}

#[derive(Default)]
pub(crate) struct Judgement {
    pub findings: Vec<Finding>,
    pub notices: Vec<Notice>,
    pub statistics: PassStatistics,
    /// Why not all was tried, unless the judge was stopped.
    pub unfinished_reason: Option<&'static str>,
    pub abort: Option<Abort>,
}

/// Something about a stored test that is not the compiler's fault.
pub(crate) struct Notice {
    pub test: String,
    pub reason: &'static str,
    /// It may be empty.
    pub detail: String,
}

impl Judgement {
    /// Breaches of the contract come first, since a grader would meet them first.
    pub fn add_violations(&mut self, violations: Vec<Finding>) {
        if !self.statistics.topics.is_empty() {
            self.statistics.topics.insert(
                "the contract",
                PassCount { passed: violations.is_empty().into(), tried: 1 },
            );
        }
        self.findings.splice(..0, violations);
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
                Some("nothing else was tried, since the plainest programs fail");
        }
        None => try_everything(&harness, plan, &mut judgement),
    }
    Judgement { abort: harness.abort.into_inner(), ..judgement }
}

/// A finding if the compiler passes none of the probes. All else would then fail too.
fn probe(harness: &Harness, samples: &[Case]) -> Option<Finding> {
    let mut failures = Vec::new();
    for sample in samples.iter().take(PROBE_COUNT) {
        failures.push(harness.try_case(sample, TimeLimit::Full).failure()?);
        // Nobody would wait for three.
        if failures[0].symptom == Symptom::Timeout {
            break;
        }
    }
    let first = failures.into_iter().next()?;
    let finding = Finding::of(FindingKind::Failure(first.symptom), first);
    Some(finding.titled("the plainest of programs", "a valid program compiles and runs"))
}

fn try_everything(harness: &Harness, plan: TestPlan, judgement: &mut Judgement) {
    let TestPlan { course, tests, samples, uses_catalogue, random_programs, seed } = plan;
    let Judgement { findings, notices, statistics, unfinished_reason, .. } = judgement;
    harness.compiler.show_progress("reading the stored tests");
    let mut listed = Vec::new();
    let mut special_tests: Vec<CheckedTest> = Vec::new();
    for reconciled in Cores::all().map(tests, |test| stored::reconcile(course, test)) {
        match reconciled {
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
    *unfinished_reason =
        search.has_reached_limit().then_some("there are more failures; mend these, and ask again");
    *findings = search.into_findings();
    invalid_findings.into_iter().for_each(|finding| finding::record(findings, finding));
    notices.extend(stored::try_tests(harness, &special_tests, findings, statistics));
}

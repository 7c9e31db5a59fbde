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
pub(crate) use finding::{Finding, Kind};
pub(crate) use harness::{Abort, Compiler, Count, Patience, Tally};
pub(crate) use stored::StoredTest;

use crate::judge::generate::{Case, Course};
use crate::parallel::Cores;
use harness::Examiner;
use stored::Test;
use valid::Search;

/// So many of the first samples are the probes.
pub(crate) const PROBE_COUNT: usize = 3;
const STORED_TOPIC: &str = "stored tests";

pub(crate) struct Plan {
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
    pub tally: Tally,
    /// Why not all was tried, unless the judge was stopped.
    pub shortfall: Option<&'static str>,
    pub stop: Option<Abort>,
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
        if !self.tally.topics.is_empty() {
            self.tally
                .topics
                .insert("the contract", Count { passed: violations.is_empty().into(), tried: 1 });
        }
        self.findings.splice(..0, violations);
    }
}

pub(crate) fn judge(plan: Plan, compiler: &dyn Compiler) -> Judgement {
    let examiner = Examiner { course: plan.course, compiler, stop: OnceLock::new() };
    let mut judgement = Judgement::default();
    match probe(&examiner, &plan.samples) {
        Some(finding) => {
            judgement.findings.push(finding);
            judgement.tally.count([], false);
            judgement.shortfall = Some("nothing else was tried, since the plainest programs fail");
        }
        None => try_everything(&examiner, plan, &mut judgement),
    }
    Judgement { stop: examiner.stop.into_inner(), ..judgement }
}

/// A finding if the compiler passes none of the probes. All else would then fail too.
fn probe(examiner: &Examiner, samples: &[Case]) -> Option<Finding> {
    let mut failures = Vec::new();
    for sample in samples.iter().take(PROBE_COUNT) {
        failures.push(examiner.try_case(sample, Patience::Full).failure()?);
        // Nobody would wait for three.
        if failures[0].symptom == Symptom::Timeout {
            break;
        }
    }
    let first = failures.into_iter().next()?;
    let finding = Finding::of(Kind::Failure(first.symptom), first);
    Some(finding.titled("the plainest of programs", "a valid program compiles and runs"))
}

fn try_everything(examiner: &Examiner, plan: Plan, judgement: &mut Judgement) {
    let Plan { course, tests, samples, uses_catalogue, random_programs, seed } = plan;
    let Judgement { findings, notices, tally, shortfall, .. } = judgement;
    examiner.compiler.show("reading the stored tests");
    let mut listed = Vec::new();
    let mut special_tests: Vec<Test> = Vec::new();
    for reconciled in Cores::all().map(tests, |test| stored::reconcile(course, test)) {
        match reconciled {
            Ok(test) if test.is_ordinary() => listed.push((test.case, Some(test.name))),
            Ok(test) => special_tests.push(test),
            Err(notice) => notices.push(notice),
        }
    }
    listed.extend(samples.into_iter().filter(|_| uses_catalogue).map(|case| (case, None)));

    let mut search = Search::new(examiner);
    search.run(listed, seed, random_programs, tally);
    let mut on_faults = Vec::new();
    if uses_catalogue {
        on_faults = invalid::try_catalogue(examiner, &mut search, tally);
        invalid::try_damaged(examiner, &search, random_programs / 2, seed, &mut on_faults, tally);
    }
    *shortfall =
        search.is_exhausted().then_some("there are more failures; mend these, and ask again");
    *findings = search.into_findings();
    on_faults.into_iter().for_each(|finding| finding::record(findings, finding));
    notices.extend(stored::try_tests(examiner, &special_tests, findings, tally));
}

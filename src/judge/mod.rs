//! Finds the bugs in a student's compiler, and shows each one with a small program.
//!
//! A *course* is the university course that specifies the language. A *case* is a test program
//! together with what the course expects of it. `generate` produces the programs, `reference`
//! computes their expectations and lists their features, and `contract` runs the compiler. The
//! judge then works in these steps:
//!
//! 1. It runs a few trivial programs, the *probes*, to see whether the compiler works at all.
//! 2. It runs the `exam`, a fixed list of programs, and computes the score from that (`marks`).
//! 3. `valid` investigates the valid programs that failed. It reduces each one (`shrink`), and
//!    decides which feature causes the failure (`experiment` and `blame`).
//! 4. `invalid` and `grouping` group the failures of the programs that contain errors.
//! 5. `stored` reports those of the user's own tests that step 3 cannot handle.

mod baseline;
mod behaviour;
mod blame;
mod bug;
pub(crate) mod contract;
mod edits;
mod exam;
mod experiment;
mod explanation;
mod finding;
pub(crate) mod generate;
mod grouping;
mod harness;
mod invalid;
mod marks;
pub(crate) mod reference;
pub(crate) mod report;
mod shrink;
mod stored;
mod valid;
mod waivers;

pub(crate) use baseline::{Comparison, OldFinding};
pub(crate) use behaviour::{
    Behaviour, Complaint, Observation, ProcessFailure, Symptom, TimeLimit, answers,
};
pub(crate) use exam::{Exam, TestPlan};
pub(crate) use finding::{Finding, FindingKind, Heading, slug};
pub(crate) use harness::{Abort, CompilerUnderTest};
pub(crate) use marks::{Marks, PassCount, TopicMarks};
pub(crate) use stored::StoredTest;
pub(crate) use waivers::Waivers;

use baseline::Rerun;
use exam::{ExamEntry, Origin};
use finding::{SIMPLEST_ID, VALID_RULE};
use harness::{BATCH_SIZE, CaseOutcome, Harness};
use valid::BugSearch;

const STOPPED_EARLY: &str = "`--fail-fast` stopped at the first finding";

/// The options for a student's loop of editing and judging. They do not change the exam.
#[derive(Clone, Copy, Default)]
pub(crate) struct RunOptions<'a> {
    pub baseline: Option<&'a [OldFinding]>,
    pub stops_at_first_finding: bool,
}

#[derive(Default)]
pub(crate) struct Judgement {
    pub findings: Vec<Finding>,
    pub notices: Vec<Notice>,
    /// The notices about the generated code, rather than about stored tests.
    pub code_notices: Vec<Notice>,
    pub marks: Marks,
    /// The comparison with the baseline, if there is one.
    pub comparison: Option<Comparison>,
    /// The results of all the programs that were run, in the exam or in the search for bugs.
    pub runs: PassCount,
    /// The reason why some programs were not tried. An abort is recorded in `abort` instead.
    pub unfinished_reason: Option<String>,
    pub abort: Option<Abort>,
}

/// A note about something that is not counted as a bug, such as a stored test that was skipped.
#[derive(Clone)]
pub(crate) struct Notice {
    pub test: String,
    pub reason: &'static str,
    /// More information about this test, or an empty string.
    pub detail: String,
}

impl Judgement {
    /// Returns whether the compiler has taken the whole exam, and has no bug that the judge knows.
    pub fn is_pass(&self) -> bool {
        self.findings.is_empty() && self.unfinished_reason.is_none() && self.abort.is_none()
    }

    fn stop(&mut self, reason: &str) {
        self.unfinished_reason.get_or_insert(reason.into());
    }
}

/// Judges a compiler. `marks` are the [blank marks](Marks::blank) with the topics' weights.
pub(crate) fn judge(
    exam: &Exam,
    marks: Marks,
    compiler: &dyn CompilerUnderTest,
    options: RunOptions,
) -> Judgement {
    let harness = Harness::new(exam.course, compiler);
    let mut judgement = Judgement { marks, notices: exam.notices.clone(), ..Judgement::default() };
    let stops_early = options.stops_at_first_finding;
    let reruns = baseline::rerun(&harness, exam, options.baseline.unwrap_or_default());
    if !(stops_early && reruns.iter().any(Rerun::has_failed)) {
        examine(&harness, exam, stops_early, &mut judgement);
    }

    // A grader would meet the contract violations first.
    let findings = &mut judgement.findings;
    findings.splice(..0, compiler.violations());
    findings.retain(|finding| !exam.waivers.cover(&[&finding.heading.id]));
    let max_findings = if stops_early { 1 } else { usize::MAX };
    findings.truncate(max_findings);
    judgement.comparison = options.baseline.map(|_| baseline::compare(&reruns, findings));
    findings.truncate(max_findings);
    findings.iter_mut().for_each(|each| each.explanation = explanation::explain(each));
    if stops_early && !findings.is_empty() {
        judgement.stop(STOPPED_EARLY);
    } else if judgement.runs.tried == 0 {
        judgement.stop("no test was run");
    }
    Judgement { abort: harness.abort.into_inner(), ..judgement }
}

fn examine(harness: &Harness, exam: &Exam, stops_early: bool, judgement: &mut Judgement) {
    let probes = harness.try_batch(&Vec::from_iter(&exam.probes));
    let always_hangs = probes.iter().all(|probe| probe.symptom().is_some_and(Symptom::is_costly));
    let outcomes = if always_hangs { Vec::new() } else { run_exam(harness, exam, stops_early) };
    judgement.marks.credit(exam, &outcomes);
    count_runs(exam, &outcomes, judgement);
    if harness.is_out_of_time() {
        judgement
            .stop("the rest of the exam was not run, because too many programs exceeded a limit");
    }

    // If every probe fails, so do most other programs, and their failures would tell nothing new.
    match probes.iter().map(CaseOutcome::as_failure).collect::<Option<Vec<_>>>() {
        Some(failures) => {
            let title = format!("even a very simple program {}", failures[0].symptom.predicate());
            let heading =
                Heading { is_confirmed: false, ..Heading::new(SIMPLEST_ID, title, VALID_RULE) };
            judgement.findings.push(Finding::of(failures[0]).headed(heading));
            judgement.stop("no other bug was looked for, because even the simplest programs fail");
        }
        None => find_bugs(harness, exam, &outcomes, stops_early, judgement),
    }
    if outcomes.len() < exam.entries.len() {
        judgement.stop(STOPPED_EARLY);
    }
}

/// Returns the outcomes in the order of the exam's entries. If `stops_early`, the list ends with
/// the first batch in which something is wrong.
fn run_exam(harness: &Harness, exam: &Exam, stops_early: bool) -> Vec<CaseOutcome> {
    let mut outcomes: Vec<CaseOutcome> = Vec::new();
    for batch in exam.entries.chunks(BATCH_SIZE) {
        let progress = format!("program {} of {}", outcomes.len(), exam.entries.len());
        harness.compiler.show_progress(&progress);
        // An invalid program can earn nothing if its counterpart hangs, and would probably hang
        // too.
        let is_pointless = |entry: &ExamEntry| {
            let counterpart = entry.counterpart.and_then(|index| outcomes.get(index));
            counterpart.and_then(CaseOutcome::symptom).is_some_and(Symptom::is_costly)
        };
        let is_skipped = Vec::from_iter(batch.iter().map(is_pointless));
        let cases = batch.iter().filter(|entry| !is_pointless(entry)).map(|entry| &entry.case);
        let mut results = harness.try_batch(&Vec::from_iter(cases)).into_iter();
        let next = |is_skipped| if is_skipped { None } else { results.next() };
        outcomes.extend(
            is_skipped.into_iter().map(next).map(|result| result.unwrap_or(CaseOutcome::NotRun)),
        );
        let is_wrong = |(entry, outcome): (&ExamEntry, &CaseOutcome)| match outcome {
            CaseOutcome::Passed { violations } => !exam.waivers.cover_each(violations),
            CaseOutcome::Failed(_) => {
                !matches!(&entry.origin, Origin::Stored(test) if test.unspecified.is_some())
            }
            CaseOutcome::NotRun => false,
        };
        if stops_early && batch.iter().zip(&outcomes[outcomes.len() - batch.len()..]).any(is_wrong)
        {
            break;
        }
    }
    outcomes
}

fn count_runs(exam: &Exam, outcomes: &[CaseOutcome], judgement: &mut Judgement) {
    for (entry, outcome) in exam.entries.iter().zip(outcomes) {
        match (&entry.origin, outcome.has_passed()) {
            (Origin::Corrected, _) | (_, None) => {}
            (Origin::Stored(test), Some(false)) if let Some(behaviour) = test.unspecified => {
                let reason =
                    "failed, but not counted because the course does not specify the result";
                judgement.notices.push(Notice {
                    reason,
                    test: test.name.clone(),
                    detail: behaviour.into(),
                });
            }
            (_, Some(has_passed)) => judgement.runs.add(has_passed),
        }
    }
}

fn find_bugs(
    harness: &Harness,
    exam: &Exam,
    outcomes: &[CaseOutcome],
    stops_early: bool,
    judgement: &mut Judgement,
) {
    let mut search = BugSearch::new(harness, &exam.waivers);
    let mut random = Vec::new();
    let mut special_tests = Vec::new();
    for (entry, outcome) in exam.entries.iter().zip(outcomes) {
        match &entry.origin {
            Origin::Stored(test) if test.is_ordinary() => {
                search.observe(&entry.case, outcome, Some(&test.name))
            }
            Origin::Stored(test) if test.unspecified.is_none() => {
                special_tests.extend(outcome.as_failure().map(|failure| (test, failure)))
            }
            // These programs are alike and print nothing, so their passing says little.
            Origin::Corrected if outcome.has_passed() == Some(true) => {}
            Origin::Sample | Origin::Corrected => search.observe(&entry.case, outcome, None),
            Origin::Random(number) => {
                search.observe(&entry.case, outcome, None);
                random.push((*number, entry.case.clone()));
            }
            _ => {}
        }
    }
    search.explain_failures(if stops_early { 1 } else { usize::MAX });
    if !stops_early {
        search.try_replacements(exam.seed, random, &mut judgement.runs);
    }
    if search.has_reached_limit() {
        judgement.stop("there are more failures; fix these bugs, and run the judge again");
    }
    let invalid_findings = invalid::findings(harness, exam, outcomes, &search);
    let findings = &mut judgement.findings;
    *findings = search.into_findings();
    invalid_findings.into_iter().for_each(|finding| finding::record(findings, finding));
    for (test, failure) in special_tests {
        stored::report(harness, test, failure, findings);
    }
}

//! Test-case reduction: makes a failing case as small as possible. A *case* is a program with its
//! input. It fails if the student's compiler does not do what the reference interpreter expects.
//!
//! The search is greedy. It produces candidates from the smallest failing case so far (the *best*
//! case), and the first candidate that is smaller and still fails becomes the new best case. There
//! are two phases:
//!
//! 1. If the program was generated, its [`ChoiceRecord`] is simplified and replayed. This can
//!    change several places consistently, such as a function and all its calls.
//! 2. The source text and the input are reduced with the functions in `edits`, until none of them
//!    helps.
//!
//! Every candidate must first pass the caller's filter, which runs the reference interpreter. So
//! the result never depends on unspecified behaviour. It must also fail in the same way as the
//! original, or shrinking could slide to a simpler bug and lose the one that it started with.

use rustc_hash::FxHashSet;

use super::behaviour::{FailedCase, Symptom, TimeLimit};
use super::edits::{EDITS, with_less_input};
use super::harness::{CaseOutcome, Harness};
use crate::judge::generate::{Case, ChoiceRecord, TestProgram, indented, split_tokens};
use crate::parallel::Cores;

/// The maximum number of compiler runs that are spent on shrinking one case.
const MAX_RUNS: usize = 400;
/// The number of runs that is charged against [`MAX_RUNS`] when a candidate exceeds a limit. Such
/// runs are slow, and become flaky near the time limit, so only a few are allowed.
const COST_OF_TIMEOUT: usize = 40;
/// The maximum total size of the candidates that go through the filter for one case. It bounds the
/// time that the reference interpreter spends on a long program.
const MAX_FILTERED_BYTES: usize = 6 << 20;
/// The number of candidates that run in parallel. It does not depend on the number of cores, so
/// that the result is the same on every machine.
const BATCH_SIZE: usize = 2;

/// A function that makes a case from a candidate program. It returns `None` if the program depends
/// on unspecified behaviour, or if the caller does not want it.
pub(super) type CandidateFilter<'a> = &'a (dyn Fn(TestProgram) -> Option<Case> + Sync);

struct Shrinker<'a> {
    harness: &'a Harness<'a>,
    filter: CandidateFilter<'a>,
    best: FailedCase,
    seen: FxHashSet<TestProgram>,
    runs: usize,
    filtered_bytes: usize,
}

pub(super) fn shrink(
    harness: &Harness,
    failure: FailedCase,
    filter: CandidateFilter,
) -> FailedCase {
    let mut shrinker = Shrinker {
        harness,
        filter,
        best: failure,
        seen: FxHashSet::default(),
        runs: 0,
        filtered_bytes: 0,
    };
    // Editing the text would make the record of choices out of date, so the choices come first.
    while shrinker.try_simpler_choices() {}
    shrinker.best.case.record = None;
    while shrinker.try_all_edits() {}
    shrinker.reindented()
}

/// Returns the measure that shrinking minimises, which is compared lexicographically. Every step
/// must lower it, so shrinking cannot go in circles. The last component adds the features' sizes,
/// such as a name's length, to the bytes, so that lowering either counts as progress.
fn complexity(case: &Case) -> [usize; 4] {
    let TestProgram { text, input } = &case.program;
    let (line_count, token_count) = line_and_token_counts(text);
    let byte_count = text.iter().chain(input).filter(|byte| !byte.is_ascii_whitespace()).count();
    let bytes_and_sizes = byte_count + case.features.values().sum::<usize>();
    [line_count, token_count, case.features.len(), bytes_and_sizes]
}

/// Returns the number of lines and the number of tokens in the text.
fn line_and_token_counts(text: &[u8]) -> (usize, usize) {
    let token_count =
        split_tokens(text).iter().filter(|token| !token.trim_ascii().is_empty()).count();
    (text.split_inclusive(|&byte| byte == b'\n').count(), token_count)
}

impl Shrinker<'_> {
    fn try_simpler_choices(&mut self) -> bool {
        let Some(record) = &self.best.case.record else { return false };
        let course = self.harness.course;
        let replayed = record.simplifications().into_iter().map(|record| course.replay(record));
        self.try_candidates(replayed.map(|(program, record)| (program, Some(record))))
    }

    /// Applies each edit for as long as it helps, then shortens the input. Returns whether the case
    /// has become smaller.
    fn try_all_edits(&mut self) -> bool {
        let mut has_shrunk = false;
        for edit in EDITS {
            loop {
                let TestProgram { text, input } = self.best.case.program.clone();
                if !self.try_candidates(
                    edit(&text).map(|text| (TestProgram { text, input: input.clone() }, None)),
                ) {
                    break;
                }
                has_shrunk = true;
            }
        }
        let program = self.best.case.program.clone();
        self.try_candidates(with_less_input(&program).map(|program| (program, None))) || has_shrunk
    }

    /// Returns the best case with the indentation that the edits disturbed put right, unless that
    /// changes its symptom. A calculator's program has no blocks to indent, and a timeout is too
    /// slow to run again, so both are left as they are.
    fn reindented(self) -> FailedCase {
        let program = &self.best.case.program;
        let text = str::from_utf8(&program.text).map_or(Vec::new(), |text| {
            indented(
                &text
                    .split_inclusive('\n')
                    .map(|line| line.trim_start_matches(' '))
                    .collect::<String>(),
            )
            .into()
        });
        let is_wanted = text != program.text
            && !self.harness.course.is_calculator()
            && self.best.symptom != Symptom::Timeout;
        let tidy = is_wanted
            .then(|| (self.filter)(TestProgram { text, input: program.input.clone() }))
            .flatten();
        let failure =
            tidy.and_then(|case| self.harness.try_case(&case, TimeLimit::Short).failure());
        failure.filter(|failure| failure.mode() == self.best.mode()).unwrap_or(self.best)
    }

    /// Makes the first candidate that is smaller and still fails the new best case. Returns whether
    /// there was one within the budget.
    fn try_candidates(
        &mut self,
        mut candidates: impl Iterator<Item = (TestProgram, Option<ChoiceRecord>)>,
    ) -> bool {
        while self.runs < MAX_RUNS
            && self.filtered_bytes < MAX_FILTERED_BYTES
            && !self.harness.is_aborted()
        {
            let worth_running = candidates.by_ref().filter_map(|(program, record)| {
                Some(Case { record, ..self.worth_running(program)? })
            });
            let batch: Vec<Case> = worth_running.take(BATCH_SIZE).collect();
            if batch.is_empty() {
                break;
            }
            let harness = self.harness;
            harness.compiler.show_progress(&format!(
                "shrinking a program of {} bytes",
                self.best.case.program.text.len()
            ));
            let outcomes =
                Cores::all().map(batch, |case| harness.try_case(&case, TimeLimit::Short));
            self.runs +=
                if outcomes.iter().any(|outcome| outcome.symptom().is_some_and(Symptom::is_costly))
                {
                    COST_OF_TIMEOUT
                } else {
                    outcomes.len()
                };
            let is_useful = |failure: &FailedCase| failure.mode() == self.best.mode();
            let mut failures =
                outcomes.into_iter().filter_map(CaseOutcome::failure).filter(is_useful);
            if let Some(failure) = failures.next() {
                // The other failing candidates may be useful later, so they may be tried again.
                failures.for_each(|unused| _ = self.seen.remove(&unused.case.program));
                self.best = failure;
                return true;
            }
        }
        false
    }

    /// Returns the candidate's case if it is new, passes the filter, and is smaller than the best
    /// case. The cheap checks come before the filter.
    fn worth_running(&mut self, program: TestProgram) -> Option<Case> {
        let is_too_long = line_and_token_counts(&program.text)
            > line_and_token_counts(&self.best.case.program.text);
        if is_too_long
            || self.filtered_bytes >= MAX_FILTERED_BYTES
            || !self.seen.insert(program.clone())
        {
            return None;
        }
        self.filtered_bytes += program.text.len();
        (self.filter)(program).filter(|case| complexity(case) < complexity(&self.best.case))
    }
}

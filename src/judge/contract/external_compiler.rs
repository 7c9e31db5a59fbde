//! Implements [`CompilerUnderTest`] by running the user's command. It also collects contract
//! violations, which are the ways in which the compiler fails when it is run as the course's grader
//! runs it.
//!
//! There are two time limits. The full one is set by `--timeout`, and defaults to the course's. The
//! short one, which finds hangs sooner, is derived from the time of a *probe* (a trivial program).

use std::collections::BTreeMap;
use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::attempt::{Attempt, Invocation};
use super::case_folder::CaseFolder;
use super::command::CompilerCommand;
use super::process::TimeLimits;
use super::runner::Runner;
use super::violation::Violation;
use crate::Language;
use crate::judge::generate::Case;
use crate::judge::{
    Abort, Behaviour, CompilerUnderTest, Finding, FindingKind, Observation, Symptom, TimeLimit,
};

/// The minimum of the short limit on active time (see [`TimeLimits`]), however fast the compiler
/// is.
const MIN_TIME_LIMIT: Duration = Duration::from_millis(250);
/// The short limit until a probe has ended in time.
const FIRST_TIME_LIMIT: Duration = Duration::from_secs(3);
/// A process is suspected of hanging when it takes this many times as long as a probe did.
const SLOWNESS_FACTOR: u32 = 15;
/// The setting with which the GNU C library maps each allocation separately.
const SPACIOUS_HEAP: &str = "GLIBC_TUNABLES=glibc.malloc.mmap_threshold=0:glibc.malloc.top_pad=0";

pub(crate) struct ExternalCompiler<'a> {
    language: Language,
    invocation: Invocation,
    runner: &'a Runner,
    full_time: Duration,
    short_time: Duration,
    /// The finding with the smallest example for each violation.
    violations: Mutex<BTreeMap<Violation, Finding>>,
    is_interrupted: &'a AtomicBool,
    show_progress: &'a (dyn Fn(&str) + Sync),
}

impl<'a> ExternalCompiler<'a> {
    pub fn new(
        language: Language,
        command: CompilerCommand,
        runner: &'a Runner,
        full_time: Duration,
        is_interrupted: &'a AtomicBool,
        show_progress: &'a (dyn Fn(&str) + Sync),
    ) -> Self {
        let invocation = Invocation { command, works_around: None };
        Self {
            language,
            invocation,
            runner,
            full_time,
            short_time: FIRST_TIME_LIMIT,
            violations: Mutex::default(),
            is_interrupted,
            show_progress,
        }
    }

    /// Returns the command, including any extra argument that the compiler was found to need.
    pub fn command(&self) -> &CompilerCommand {
        &self.invocation.command
    }

    /// Finds an invocation with which the compiler passes one of the trivial programs in `probes`,
    /// trying the course's own invocation first. The time that the passing probe takes determines
    /// the short time limit.
    pub fn adapt(&mut self, probes: &[Case]) {
        let course_invocation = self.invocation.clone();
        let workaround = |command: Option<CompilerCommand>, violation| {
            Some(Invocation { command: command?, works_around: Some(violation) })
        };
        let others = match self.language {
            Language::Ifj20 => {
                vec![workaround(
                    course_invocation.command.with_source_argument(),
                    Violation::NeedsSourceArgument,
                )]
            }
            Language::AdvCalc => vec![
                workaround(
                    course_invocation.command.with_source_argument(),
                    Violation::NeedsSourceArgument,
                ),
                workaround(Some(course_invocation.command.clone()), Violation::MissesEndOfInput),
            ],
            _ => vec![workaround(
                course_invocation.command.with_output_file_argument(),
                Violation::NeedsOutputFileArgument,
            )],
        };
        let mut first_failure = None;
        for invocation in
            [course_invocation.clone()].into_iter().chain(others.into_iter().flatten())
        {
            self.invocation = invocation;
            for probe in probes {
                self.show_progress("checking how to run the compiler");
                let began = Instant::now();
                // The course's invocation gets the full time, so that a slow start is not mistaken
                // for a violation that another invocation works around.
                let time_limit = if self.invocation.works_around.is_none() {
                    TimeLimit::Full
                } else {
                    TimeLimit::Short
                };
                let Ok(Observation { behaviour, .. }) = self.attempt(probe, time_limit) else {
                    continue;
                };
                let symptom = behaviour.symptom(&probe.expectation, self.language);
                let is_usable = symptom.is_none() || self.invocation.works_around.is_none();
                if is_usable && !symptom.is_some_and(Symptom::is_costly) {
                    self.short_time = (began.elapsed() * SLOWNESS_FACTOR).max(MIN_TIME_LIMIT);
                }
                let Some(symptom) = symptom else {
                    if let (Some(violation), Some((case, behaviour))) =
                        (self.invocation.works_around, first_failure)
                    {
                        self.record_violation(violation, case, behaviour, None);
                    }
                    return;
                };
                first_failure.get_or_insert((probe, behaviour));
                if symptom == Symptom::Timeout {
                    break;
                }
            }
        }
        self.invocation = course_invocation;
    }

    fn record_violation(
        &self,
        violation: Violation,
        case: &Case,
        behaviour: Behaviour,
        code: Option<&Vec<u8>>,
    ) {
        let mut violations = self.violations.lock().unwrap_or_else(PoisonError::into_inner);
        let order = |case: &Case| (case.program.text.len(), case.program.text.clone());
        if violations.get(&violation).is_none_or(|known| order(case) < order(&known.case)) {
            let finding = Finding::new(FindingKind::Contract, case.clone(), behaviour);
            violations.insert(
                violation,
                Finding { code: code.cloned(), ..finding }.headed(violation.heading()),
            );
        }
    }

    fn attempt_as(
        &self,
        invocation: &Invocation,
        case: &Case,
        time_limit: TimeLimit,
    ) -> Result<Observation, Abort> {
        // The short limit grows by 0.3 ms for each byte of source.
        let time_for_size = Duration::from_micros(300) * case.program.text.len() as u32;
        let time = match time_limit {
            TimeLimit::Short => {
                TimeLimits { elapsed: self.full_time, active: self.short_time + time_for_size }
            }
            TimeLimit::Full => TimeLimits::only_elapsed(self.full_time),
        };
        let case_folder = CaseFolder::new(time, self.is_interrupted)?;
        let mut attempt = Attempt {
            language: self.language,
            case,
            invocation,
            runner: self.runner,
            case_folder,
            violations: Vec::new(),
            code: None,
        };
        let behaviour = attempt.run()?;
        let worked_around = attempt.violations.iter().map(|(violation, _)| *violation);
        let violations = worked_around.chain(invocation.works_around).map(Violation::id).collect();
        // If the result is wrong, an apparent violation may be an effect of another bug.
        if behaviour.symptom(&case.expectation, self.language).is_none() {
            for (violation, evidence) in attempt.violations {
                // Only this violation is caused by the generated code.
                let code = attempt.code.as_ref().filter(|_| violation == Violation::FailingProgram);
                self.record_violation(violation, case, evidence, code);
            }
        }
        Ok(Observation { behaviour, code: attempt.code, violations })
    }
}

impl CompilerUnderTest for ExternalCompiler<'_> {
    fn attempt(&self, case: &Case, time_limit: TimeLimit) -> Result<Observation, Abort> {
        self.attempt_as(&self.invocation, case, time_limit)
    }

    fn passes_with_spacious_heap(&self, case: &Case) -> bool {
        let command = self.invocation.command.with_variable(SPACIOUS_HEAP);
        let observed =
            self.attempt_as(&Invocation { command, ..self.invocation }, case, TimeLimit::Short);
        observed.is_ok_and(|Observation { behaviour, .. }| {
            !matches!(behaviour, Behaviour::NotRun)
                && behaviour.symptom(&case.expectation, self.language).is_none()
        })
    }

    fn short_time(&self) -> Duration {
        self.short_time.min(self.full_time)
    }

    fn violations(&self) -> Vec<Finding> {
        self.violations.lock().unwrap_or_else(PoisonError::into_inner).values().cloned().collect()
    }

    fn show_progress(&self, activity: &str) {
        (self.show_progress)(activity);
    }
}

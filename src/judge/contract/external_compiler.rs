//! The compiler under test, as the judge sees it.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::attempt::{Attempt, Invocation};
use super::case_folder::CaseFolder;
use super::command::CompilerCommand;
use super::runner::Runner;
use super::violation::Violation;
use crate::Language;
use crate::judge::generate::Case;
use crate::judge::{Abort, Behaviour, CompilerUnderTest, Finding, FindingKind, Symptom, TimeLimit};

/// The least time that a process gets, however quick the compiler is.
const MIN_TIME_LIMIT: Duration = Duration::from_secs(1);
/// A process is suspected of hanging when it takes this many times as long as the probes did.
const SLOWNESS_FACTOR: u32 = 15;

pub(crate) struct ExternalCompiler<'a> {
    language: Language,
    invocation: Invocation,
    runner: &'a Runner,
    full_time: Duration,
    short_time: Duration,
    /// For each, its smallest example.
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
        let invocation = Invocation { command, violation: None };
        let short_time = full_time.min(3 * MIN_TIME_LIMIT);
        Self {
            language,
            invocation,
            runner,
            full_time,
            short_time,
            violations: Mutex::default(),
            is_interrupted,
            show_progress,
        }
    }

    /// The command, with any argument that the compiler has turned out to need.
    pub fn command(&self) -> &CompilerCommand {
        &self.invocation.command
    }

    /// Finds a way of calling the compiler in which it passes a probe, and learns its pace.
    pub fn adapt(&mut self, probes: &[Case]) {
        let usual = self.invocation.clone();
        let with = |command: Option<CompilerCommand>, violation| {
            Some(Invocation { command: command?, violation: Some(violation) })
        };
        let others = match self.language {
            Language::Ifj20 => {
                vec![with(usual.command.with_source_argument(), Violation::NeedsSourceArgument)]
            }
            Language::AdvCalc => vec![
                with(usual.command.with_source_argument(), Violation::NeedsSourceArgument),
                with(Some(usual.command.clone()), Violation::MissesEndOfInput),
            ],
            _ => vec![with(usual.command.with_code_argument(), Violation::NeedsCodeArgument)],
        };
        let mut usual_failure = None;
        for invocation in [usual.clone()].into_iter().chain(others.into_iter().flatten()) {
            self.invocation = invocation;
            for probe in probes {
                self.show_progress("probing the contract");
                let began = Instant::now();
                // A slow start must not pass for a breach that another manner works round.
                let time_limit = if self.invocation.violation.is_none() {
                    TimeLimit::Full
                } else {
                    TimeLimit::Short
                };
                let Ok(behaviour) = self.attempt(probe, time_limit) else { continue };
                let Some(symptom) = behaviour.symptom(&probe.expectation, self.language) else {
                    self.short_time = (began.elapsed() * SLOWNESS_FACTOR).max(MIN_TIME_LIMIT);
                    if let (Some(violation), Some((case, behaviour))) =
                        (self.invocation.violation, usual_failure)
                    {
                        self.record_violation(violation, case, behaviour);
                    }
                    return;
                };
                usual_failure.get_or_insert((probe, behaviour));
                if symptom == Symptom::Timeout {
                    break;
                }
            }
        }
        // If it passes after all, it is slow, and needs all the time that there is.
        self.invocation = usual;
        self.short_time = self.full_time;
    }

    fn record_violation(&self, violation: Violation, case: &Case, behaviour: Behaviour) {
        let mut violations = self.violations.lock().unwrap_or_else(PoisonError::into_inner);
        let order = |case: &Case| (case.program.text.len(), case.program.text.clone());
        if violations.get(&violation).is_none_or(|known| order(case) < order(&known.case)) {
            let (title, rule) = violation.title_and_rule();
            violations.insert(
                violation,
                Finding::new(FindingKind::Contract, case.clone(), behaviour).titled(title, rule),
            );
        }
    }

    pub fn take_violations(&self) -> Vec<Finding> {
        let mut violations = self.violations.lock().unwrap_or_else(PoisonError::into_inner);
        std::mem::take(&mut *violations).into_values().collect()
    }
}

impl CompilerUnderTest for ExternalCompiler<'_> {
    fn attempt(&self, case: &Case, time_limit: TimeLimit) -> Result<Behaviour, Abort> {
        let for_size = Duration::from_micros(300) * case.program.text.len() as u32;
        let time = match time_limit {
            TimeLimit::Short => self.full_time.min(self.short_time + for_size),
            TimeLimit::Full => self.full_time,
        };
        let case_folder = CaseFolder::new(time, self.is_interrupted)?;
        let mut attempt = Attempt {
            language: self.language,
            case,
            invocation: &self.invocation,
            runner: self.runner,
            case_folder,
            violations: Vec::new(),
        };
        let behaviour = attempt.run()?;
        // Beside a wrong result, a breach may be part of another bug.
        if behaviour.symptom(&case.expectation, self.language).is_none() {
            attempt
                .violations
                .into_iter()
                .for_each(|(violation, evidence)| self.record_violation(violation, case, evidence));
        }
        Ok(behaviour)
    }

    fn show_progress(&self, activity: &str) {
        (self.show_progress)(activity);
    }
}

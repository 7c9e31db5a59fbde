//! What a program asks of a student's compiler, and whether it is fair to ask.
//!
//! Each course leaves points open on which advcalc has ruled. Whether a program touches one often
//! shows only when it runs, so each language has a plain evaluator that watches for them. The same
//! walk lists the program's aspects, by which the judge tells one bug from another.

mod calc;
pub(crate) mod feature;
mod ifj20;
mod notes;
#[cfg(test)]
mod tests;
mod udf;

pub(crate) use feature::{Aspect, Aspects};
use notes::Notes;

use crate::Language;
use crate::diagnostics::Diagnostic;
use crate::lang::calc::Dialect;
use crate::lang::ifj20::Extensions;
use crate::source::Source;

pub(crate) struct Survey {
    pub aspects: Aspects,
    /// The first thing in the program that its course does not fix, as a noun phrase.
    pub open_point: Option<&'static str>,
    /// It uses an extension that is switched off, so the rest says nothing.
    pub needs_extension: bool,
    /// `None` if the evaluator could not follow the program to its end.
    pub expectation: Option<Expectation>,
    pub errors: Vec<Diagnostic>,
}

/// All that a right compiler may do with a program.
#[derive(Clone, PartialEq)]
pub(crate) struct Expectation {
    pub refusal: Refusal,
    /// `None` if the compiler must refuse it.
    pub run: Option<Run>,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Refusal {
    Never,
    /// With any status but 0.
    Any,
    With(Vec<u8>),
}

/// A calculator's error lines count as output.
#[derive(Clone, PartialEq)]
pub(crate) struct Run {
    /// `None` if any will do.
    pub output: Option<Vec<u8>>,
    pub statuses: Vec<u8>,
}

impl Refusal {
    pub fn allows(&self, status: u8) -> bool {
        match self {
            Refusal::Never => false,
            Refusal::Any => status != 0,
            Refusal::With(statuses) => statuses.contains(&status),
        }
    }
}

impl Expectation {
    pub fn prints(output: Vec<u8>, status: u8) -> Self {
        let run = Run { output: Some(output), statuses: vec![status] };
        Self { refusal: Refusal::Never, run: Some(run) }
    }

    pub fn refused(refusal: Refusal) -> Self {
        Self { refusal, run: None }
    }
}

impl Survey {
    /// The expectation, if a compiler can be held to it.
    pub fn fair_expectation(&self) -> Option<&Expectation> {
        self.expectation.as_ref().filter(|_| self.open_point.is_none() && !self.needs_extension)
    }
}

/// The run that is to be surveyed.
#[derive(Clone, Copy)]
pub(crate) struct Trial<'a> {
    pub source: &'a Source,
    pub input: &'a [u8],
    /// About one for each expression that is evaluated, and for each byte or cell that is made.
    pub max_steps: u64,
}

/// Returns `None` for a language that students do not write compilers for.
pub(super) fn survey(language: Language, extensions: Extensions, trial: Trial) -> Option<Survey> {
    match language {
        Language::AdvCalcPlusPlus => Some(calc::survey(trial.source, Dialect::ADVCALC_PLUS_PLUS)),
        Language::AdvCalc => Some(calc::survey(trial.source, Dialect::ADVCALC)),
        Language::Ifj20 => Some(ifj20::survey(trial, extensions)),
        Language::Udf => Some(udf::survey(trial)),
        Language::Bits | Language::IfjCode20 => None,
    }
}

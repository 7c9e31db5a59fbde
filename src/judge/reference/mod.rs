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

pub(crate) use feature::{Feature, Features};
use notes::Notes;

use crate::Language;
use crate::diagnostics::Diagnostic;
use crate::lang::calc::Dialect;
use crate::lang::ifj20::Extensions;
use crate::source::Source;

pub(crate) struct Assessment {
    pub features: Features,
    /// The first thing in the program that its course does not fix, as a noun phrase.
    pub unspecified: Option<&'static str>,
    /// It uses an extension that is switched off, so the rest says nothing.
    pub needs_extension: bool,
    /// `None` if the evaluator could not follow the program to its end.
    pub expectation: Option<Expectation>,
    pub errors: Vec<Diagnostic>,
}

/// All that a right compiler may do with a program.
#[derive(Clone, PartialEq)]
pub(crate) struct Expectation {
    pub rejection: ExpectedRejection,
    /// `None` if the compiler must refuse it.
    pub run: Option<ExpectedRun>,
}

#[derive(Clone, PartialEq)]
pub(crate) enum ExpectedRejection {
    Never,
    /// With any status but 0.
    Any,
    With(Vec<u8>),
}

/// A calculator's error lines count as output.
#[derive(Clone, PartialEq)]
pub(crate) struct ExpectedRun {
    /// `None` if any will do.
    pub output: Option<Vec<u8>>,
    pub statuses: Vec<u8>,
}

impl ExpectedRejection {
    pub fn allows(&self, status: u8) -> bool {
        match self {
            ExpectedRejection::Never => false,
            ExpectedRejection::Any => status != 0,
            ExpectedRejection::With(statuses) => statuses.contains(&status),
        }
    }
}

impl Expectation {
    pub fn prints(output: Vec<u8>, status: u8) -> Self {
        let run = ExpectedRun { output: Some(output), statuses: vec![status] };
        Self { rejection: ExpectedRejection::Never, run: Some(run) }
    }

    pub fn rejected(rejection: ExpectedRejection) -> Self {
        Self { rejection, run: None }
    }
}

impl Assessment {
    /// The expectation, if a compiler can be held to it.
    pub fn specified_expectation(&self) -> Option<&Expectation> {
        self.expectation.as_ref().filter(|_| self.unspecified.is_none() && !self.needs_extension)
    }
}

/// The run that is to be surveyed.
#[derive(Clone, Copy)]
pub(crate) struct RunSetup<'a> {
    pub source: &'a Source,
    pub input: &'a [u8],
    /// About one for each expression that is evaluated, and for each byte or cell that is made.
    pub max_steps: u64,
}

/// Returns `None` for a language that students do not write compilers for.
pub(super) fn assess(
    language: Language,
    extensions: Extensions,
    setup: RunSetup,
) -> Option<Assessment> {
    match language {
        Language::AdvCalcPlusPlus => Some(calc::assess(setup.source, Dialect::ADVCALC_PLUS_PLUS)),
        Language::AdvCalc => Some(calc::assess(setup.source, Dialect::ADVCALC)),
        Language::Ifj20 => Some(ifj20::assess(setup, extensions)),
        Language::Udf => Some(udf::assess(setup)),
        Language::Bits | Language::IfjCode20 => None,
    }
}

//! The reference interpreters, which determine what a compiler must do with a program.
//!
//! Each course leaves some behaviour unspecified, and a student's compiler need not make the same
//! choices as advcalc. A program is *well defined* if it avoids such behaviour, and uses no IFJ20
//! extension that is turned off. Often this is known only at run time, so each language has a
//! simple interpreter that checks for it. The result, an [`Assessment`], also lists the program's
//! [features](Feature), which the judge uses to distinguish one bug from another.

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
    /// The first unspecified behaviour that was found in the program, as a noun phrase.
    pub unspecified: Option<&'static str>,
    /// Whether the program uses an extension that is off. If so, the other fields are meaningless.
    pub needs_extension: bool,
    /// The expected behaviour, or `None` if the interpreter gave up before the program ended.
    pub expectation: Option<Expectation>,
    pub errors: Vec<Diagnostic>,
}

/// Everything that a correct compiler may do with a program.
#[derive(Clone, PartialEq, Hash)]
pub(crate) struct Expectation {
    pub rejection: ExpectedRejection,
    /// The result of running the program, or `None` if the compiler must reject it.
    pub run: Option<ExpectedRun>,
}

#[derive(Clone, PartialEq, Hash)]
pub(crate) enum ExpectedRejection {
    Never,
    /// The compiler may reject the program with any status other than 0.
    Any,
    With(Vec<u8>),
}

/// The expected result of running a program. A calculator's error lines count as output.
#[derive(Clone, PartialEq, Hash)]
pub(crate) struct ExpectedRun {
    /// The expected output, or `None` if any output is acceptable.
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
    /// Returns the expectation, provided that the program is well defined.
    pub fn specified_expectation(&self) -> Option<&Expectation> {
        self.expectation.as_ref().filter(|_| self.unspecified.is_none() && !self.needs_extension)
    }
}

/// A program to assess, with its input and its step limit.
#[derive(Clone, Copy)]
pub(crate) struct RunSetup<'a> {
    pub source: &'a Source,
    pub input: &'a [u8],
    /// The step limit. A step is roughly one evaluated expression, or one byte or cell created.
    pub max_steps: u64,
}

/// Assesses a program. Returns `None` for a language that students do not write compilers for.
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
        Language::Bits | Language::IfjCode20 | Language::Llvm => None,
    }
}

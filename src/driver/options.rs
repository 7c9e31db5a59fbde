//! What to compile, and how.

use std::num::NonZeroUsize;
use std::path::Path;

use crate::diagnostics::Warnings;
use crate::lang::calc::IntegerType;
use crate::lang::ifj20::Extensions;
use crate::lang::syntax::lints::Lints;
use crate::lang::udf::interface::Interface;
use crate::lang::udf::{Architecture, Unit};
use crate::mir::Optimisation;
use crate::runtime::style::Base;

/// A source language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// The 32-bit calculator, with division.
    AdvCalcPlusPlus,
    /// The 64-bit calculator, with comments.
    AdvCalc,
    /// A subset of Go.
    Ifj20,
    /// A C-like language with tensors.
    Udf,
    /// The instruction set that IFJ20's course compiles to.
    IfjCode20,
    /// AdvCalc++ in the notation of programmers, at any [`IntegerType`].
    Bits,
}

impl Language {
    /// By the extension, in any letter case. An unknown one means AdvCalc++.
    pub fn of_path(path: impl AsRef<Path>) -> Self {
        Self::of_known_extension(path.as_ref()).unwrap_or(Language::AdvCalcPlusPlus)
    }

    pub(crate) fn of_known_extension(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "adv" => Some(Language::AdvCalcPlusPlus),
            "calc" => Some(Language::AdvCalc),
            "go" | "ifj20" => Some(Language::Ifj20),
            "udf" => Some(Language::Udf),
            "ifjcode" => Some(Language::IfjCode20),
            _ => None,
        }
    }
}

impl std::fmt::Display for Language {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Language::AdvCalcPlusPlus => "AdvCalc++",
            Language::AdvCalc => "AdvCalc",
            Language::Ifj20 => "IFJ20",
            Language::Udf => "UDF",
            Language::IfjCode20 => "IFJcode20",
            Language::Bits => "bits",
        })
    }
}

/// The processors that an [object file](crate::Format::Object) is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cpu {
    /// Any of x86-64-v2, or of plain AArch64.
    Baseline,
    /// Those that have all the features of this one.
    Native,
}

/// The settings for [`compile`](crate::compile).
#[derive(Clone)]
pub struct Options {
    /// The language of the sources.
    pub language: Language,
    /// [`Optimisation::Full`] by default.
    pub optimisation: Optimisation,
    /// [`Cpu::Baseline`] by default. Running a program always uses all that this processor has.
    pub cpu: Cpu,
    /// [`Architecture::Host`] by default. [`Format::Postfix`](crate::Format::Postfix) and
    /// [`Format::I386`](crate::Format::I386) need the other.
    pub architecture: Architecture,
    /// At most this many diagnostics are kept, errors before warnings. By default all are.
    pub max_reports: Option<NonZeroUsize>,
    /// [`Warnings::Warn`] by default.
    pub warnings: Warnings,
    /// For [`Language::Bits`]; [`IntegerType::I64`] by default.
    pub integer_type: IntegerType,
    /// How a calculator program prints its values.
    pub(crate) base: Base,
    /// A `bits` program with these runs once for each row of its input.
    pub(crate) inputs: Vec<String>,
    /// Those of IFJ20 that a program may use.
    pub(crate) extensions: Extensions,
    pub(crate) lints: Lints,
    pub(crate) unit: Unit,
    /// The names and interfaces of the object files that will be linked in.
    pub(crate) objects: Vec<(String, Interface)>,
}

impl Options {
    /// The default settings for a language.
    pub fn new(language: Language) -> Self {
        Self {
            language,
            optimisation: Optimisation::Full,
            cpu: Cpu::Baseline,
            architecture: Architecture::Host,
            max_reports: None,
            warnings: Warnings::Warn,
            integer_type: IntegerType::I64,
            base: Base::Decimal,
            inputs: Vec::new(),
            extensions: Extensions::ALL,
            lints: Lints::On,
            unit: Unit::Either,
            objects: Vec::new(),
        }
    }
}

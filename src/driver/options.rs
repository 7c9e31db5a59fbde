//! The source languages and the compiler's options.

use std::num::NonZeroUsize;
use std::path::Path;

use crate::diagnostics::Warnings;
use crate::lang::calc::{self, IntegerType};
use crate::lang::ifj20::Extensions;
use crate::lang::syntax::lints::Lints;
use crate::lang::udf::interface::Interface;
use crate::lang::udf::{Architecture, Unit};
use crate::mir::Optimisation;

/// A source language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// AdvCalc++, a calculator language with 32-bit integers and division.
    AdvCalcPlusPlus,
    /// AdvCalc, a calculator language with 64-bit integers and comments.
    AdvCalc,
    /// IFJ20, a subset of Go.
    Ifj20,
    /// UDF, a C-like language with tensors.
    Udf,
    /// IFJcode20, the target language of the IFJ20 course. It is interpreted, not compiled.
    IfjCode20,
    /// `bits`, a calculator for programmers: AdvCalc++ with the operators and literals of common
    /// programming languages, computing in any [`IntegerType`].
    Bits,
    /// The subset of LLVM IR that calculator compilers write.
    Llvm,
}

impl Language {
    /// Returns the language that the extension of `path` indicates, ignoring letter case. Returns
    /// AdvCalc++ if the extension is unknown or missing.
    ///
    /// The extension `.ll` is not enough to choose a language; see [`Self::of_file`].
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
            Language::Llvm => "LLVM IR",
        })
    }
}

/// The processors on which an [object file](crate::Format::Object) must be able to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cpu {
    /// Any processor that supports x86-64-v2 or, on ARM, the base AArch64 instruction set.
    Baseline,
    /// Any processor that has all the features of the one on which the compiler is running.
    Native,
}

/// The settings for [`compile`](crate::compile).
#[derive(Clone)]
pub struct Options {
    /// The language of the sources.
    pub language: Language,
    /// The optimisation level. The default is [`Optimisation::Full`].
    pub optimisation: Optimisation,
    /// The processors that an object file targets. The default is [`Cpu::Baseline`].
    /// [`Program::run`](crate::Program::run) ignores this option, and uses all the features of the
    /// current processor.
    pub cpu: Cpu,
    /// The architecture that a UDF program is checked for. The default is [`Architecture::Host`].
    /// [`Format::Postfix`](crate::Format::Postfix) and [`Format::I386`](crate::Format::I386)
    /// require [`Architecture::I386`].
    pub architecture: Architecture,
    /// The maximum number of diagnostics to keep. Errors have priority over warnings. The default,
    /// `None`, keeps all diagnostics.
    pub max_reports: Option<NonZeroUsize>,
    /// How warnings are treated. The default is [`Warnings::Warn`].
    pub warnings: Warnings,
    /// The type of the plain literals of a [`Language::Bits`] program. The default is
    /// [`IntegerType::I64`].
    pub integer_type: IntegerType,
    pub(crate) calc: calc::Settings,
    /// The IFJ20 extensions that a program may use.
    pub(crate) extensions: Extensions,
    pub(crate) lints: Lints,
    pub(crate) unit: Unit,
    /// The names and interfaces of the object files that will be linked in.
    pub(crate) objects: Vec<(String, Interface)>,
}

impl Options {
    /// Returns the default options for `language`.
    pub fn new(language: Language) -> Self {
        Self {
            language,
            optimisation: Optimisation::Full,
            cpu: Cpu::Baseline,
            architecture: Architecture::Host,
            max_reports: None,
            warnings: Warnings::Warn,
            integer_type: IntegerType::I64,
            calc: calc::Settings::default(),
            extensions: Extensions::ALL,
            lints: Lints::On,
            unit: Unit::Either,
            objects: Vec::new(),
        }
    }
}

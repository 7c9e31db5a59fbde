//! The four front ends, and the checked program that each one produces.

use super::ifjcode_reader::IfjCodeReader;
use super::options::{Language, Options};
use crate::diagnostics::Warnings;
use crate::lang::calc::{self, Dialect};
use crate::lang::ifj20::{self, Ifj20};
use crate::lang::llvm::{self, Llvm, Tracing};
use crate::lang::reader::Reader;
use crate::lang::syntax::lints::Lints;
use crate::lang::syntax::tree::TreeWriter;
use crate::lang::udf::{self, Linking, Udf};
use crate::listing::Tree;
use crate::mir::{Module, Optimisation};
use crate::source::Source;

pub(super) enum FrontEnd<'a> {
    Calc(Dialect),
    Ifj20(Ifj20),
    Udf(Udf<'a>),
    Llvm,
}

pub(super) enum CheckedProgram {
    Calc(Box<calc::Program>),
    Ifj20(ifj20::Program),
    Udf(udf::Program),
    Llvm(llvm::Program),
}

impl CheckedProgram {
    /// Lowers the program to MIR, without running the optimiser.
    pub fn lower(&self, sources: &[Source], optimisation: Optimisation) -> Module {
        match self {
            Self::Calc(program) => program.lower(sources, optimisation),
            Self::Ifj20(program) => program.lower(),
            Self::Udf(program) => program.lower(optimisation),
            Self::Llvm(program) => program.lower(sources[0].text(), Tracing::Off),
        }
    }

    pub fn typed_tree(&self, sources: &[Source]) -> Tree {
        let mut writer = TreeWriter::default();
        match self {
            Self::Calc(program) => program.typed_tree(sources, &mut writer),
            Self::Ifj20(program) => program.typed_tree(&mut writer),
            Self::Udf(program) => program.typed_tree(&mut writer),
            Self::Llvm(program) => program.typed_tree(sources[0].text(), &mut writer),
        }
        writer.finish()
    }
}

impl Options {
    /// Returns the language's front end, or `None` for IFJcode20, which the interpreter loads
    /// directly.
    pub(super) fn front_end(&self) -> Option<FrontEnd<'_>> {
        let lints = if self.warnings == Warnings::Allow { Lints::Off } else { self.lints };
        Some(match self.language {
            Language::AdvCalcPlusPlus | Language::AdvCalc | Language::Bits => {
                FrontEnd::Calc(self.dialect())
            }
            Language::Ifj20 => FrontEnd::Ifj20(Ifj20 { extensions: self.extensions, lints }),
            Language::Udf => {
                let &Options { ref objects, unit, architecture, .. } = self;
                FrontEnd::Udf(Udf { linking: Linking { objects, unit, architecture }, lints })
            }
            Language::Llvm => FrontEnd::Llvm,
            Language::IfjCode20 => return None,
        })
    }

    pub(super) fn dialect(&self) -> Dialect {
        match self.language {
            Language::Bits => Dialect::bits(self.integer_type),
            Language::AdvCalc => Dialect::ADVCALC,
            _ => Dialect::ADVCALC_PLUS_PLUS,
        }
    }

    pub(crate) fn reader(&self) -> Box<dyn Reader> {
        match self.front_end() {
            Some(FrontEnd::Calc(dialect)) => Box::new(dialect),
            Some(FrontEnd::Ifj20(_)) => Ifj20::reader(),
            Some(FrontEnd::Udf(_)) => Udf::reader(),
            Some(FrontEnd::Llvm) => Box::new(Llvm),
            None => Box::new(IfjCodeReader),
        }
    }
}

//! The one place that knows which code reads which language.

use super::ifjcode_reader::IfjCodeReader;
use super::options::{Language, Options};
use crate::diagnostics::Warnings;
use crate::lang::FrontEnd;
use crate::lang::calc::{Calc, Dialect};
use crate::lang::ifj20::Ifj20;
use crate::lang::reader::Reader;
use crate::lang::survey::{Survey, Trial};
use crate::lang::syntax::lints::Lints;
use crate::lang::udf::{Linking, Udf};

/// `None` for IFJcode20, which is loaded by its interpreter and never becomes IR.
pub(super) fn front_end(options: &Options) -> Option<Box<dyn FrontEnd + '_>> {
    let lints = if options.warnings == Warnings::Allow { Lints::Off } else { options.lints };
    Some(match options.language {
        Language::AdvCalcPlusPlus | Language::AdvCalc | Language::Bits => Box::new(Calc {
            dialect: dialect(options),
            base: options.base,
            inputs: &options.inputs,
        }),
        Language::Ifj20 => Box::new(Ifj20 { extensions: options.extensions, lints }),
        Language::Udf => {
            let &Options { ref objects, unit, architecture, .. } = options;
            Box::new(Udf { linking: Linking { objects, unit, architecture }, lints })
        }
        Language::IfjCode20 => return None,
    })
}

pub(super) fn dialect(options: &Options) -> Dialect {
    match options.language {
        Language::Bits => Dialect::bits(options.integer_type),
        Language::AdvCalc => Dialect::ADVCALC,
        _ => Dialect::ADVCALC_PLUS_PLUS,
    }
}

impl Options {
    pub(crate) fn reader(&self) -> Box<dyn Reader> {
        match front_end(self) {
            Some(front_end) => front_end.reader(),
            None => Box::new(IfjCodeReader),
        }
    }

    /// `None` for a language that students do not write compilers for.
    pub(crate) fn survey(&self, trial: Trial) -> Option<Survey> {
        front_end(self)?.survey(trial)
    }
}

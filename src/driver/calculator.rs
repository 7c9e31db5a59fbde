//! The parts of the driver that only the calculator languages need: the state of the interactive
//! prompt, and named inputs.

use rustc_hash::FxHashSet;

use super::{Error, Language, Options};
use crate::diagnostics::{Diagnostics, quoted};
use crate::lang::calc::{Calculator, is_valid_input_name};
use crate::source::Source;

impl Language {
    pub(crate) fn is_calculator(self) -> bool {
        matches!(self, Language::AdvCalcPlusPlus | Language::AdvCalc | Language::Bits)
    }
}

impl Options {
    /// Returns a new calculator for the selected dialect, with no variables.
    pub(crate) fn calculator(&self) -> Calculator {
        Calculator::new(self.dialect())
    }

    /// Returns a calculator with the definitions of the included sources, unless one is invalid.
    pub(crate) fn calculator_with_includes(
        &self,
        sources: &[Source],
        diagnostics: &mut Diagnostics,
    ) -> Option<Calculator> {
        self.calculator().including(self.calc.includes.clone(), sources, diagnostics)
    }
}

pub(super) fn check_input_names(names: &[String]) -> Result<(), Error> {
    let mut seen = FxHashSet::default();
    for name in names {
        let problem = if !is_valid_input_name(name) {
            "is not a valid input name; use a name such as `x` or `reg_1`, and not a function's name"
        } else if !seen.insert(name) {
            "is used as the name of two inputs"
        } else {
            continue;
        };
        return Err(Error::Unsupported(format!("{} {problem}", quoted(name))));
    }
    Ok(())
}

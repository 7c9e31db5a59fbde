//! Compiles the two formulas (the sides) that `advcalc equiv` compares, and its optional condition.

use rustc_hash::FxHashSet;

use super::Error;
use super::formula::callable;
use crate::backend::cranelift::Callable;
use crate::diagnostics::Diagnostics;
use crate::lang::calc::{
    Calculator, CheckedFormula, Dialect, InputRange, IntegerType, lower_formula, lower_search,
};
use crate::source::Source;

pub(crate) struct FormulaComparison {
    /// The type of the inputs.
    pub integer: IntegerType,
    /// The type in which the sides' values are compared.
    pub result_type: IntegerType,
    /// The names of the inputs, in the order in which they are first read.
    pub names: Vec<String>,
    pub literals: Vec<i64>,
    pub sides: [CheckedFormula; 2],
    pub condition: Option<CheckedFormula>,
    compiled_sides: [Callable; 2],
    compiled_condition: Option<Callable>,
}

/// The compiled loop that compares the sides on many inputs.
pub(crate) struct Search(Callable);

/// The result of running the search loop over a range of indices.
pub(crate) struct SearchSummary {
    /// The number of indices whose inputs meet the condition.
    pub meeting_condition: u64,
    pub has_difference: bool,
}

impl FormulaComparison {
    /// Compiles the sources, which are the two sides, the condition if there is one, and then the
    /// included files. Returns `None` if any of them is invalid.
    pub fn compile(
        sources: &[Source],
        has_condition: bool,
        integer: IntegerType,
        diagnostics: &mut Diagnostics,
    ) -> Result<Option<Self>, Error> {
        let includes = 2 + usize::from(has_condition)..sources.len();
        let start =
            Calculator::new(Dialect::equiv(integer)).including(includes, sources, diagnostics);
        let Some(start) = start else { return Ok(None) };
        let mut check = |file: usize| {
            diagnostics.set_file(Some(file));
            // In the condition, a final `x = 1` is probably a mistake for `x == 1`.
            let is_side = file < 2;
            CheckedFormula::check(&sources[file], start.clone(), &[], is_side, diagnostics)
        };
        // Every source is checked, even if another is invalid, so that all the errors are reported.
        let (sides, condition) = match (check(0), check(1), has_condition.then(|| check(2))) {
            (Some(first), Some(second), condition @ (None | Some(Some(_)))) => {
                ([first, second], condition.flatten())
            }
            _ => return Ok(None),
        };
        if diagnostics.has_denied() {
            return Ok(None);
        }
        let formulas = || sides.iter().chain(&condition);
        let mut seen = FxHashSet::default();
        let names =
            formulas().flat_map(CheckedFormula::input_names).filter(|&name| seen.insert(name));
        let names: Vec<String> = names.map(String::from).collect();

        let result_type = CheckedFormula::common_type(&sides);
        let compile = |formula, ty| callable(lower_formula(formula, ty, &names, size_of::<i64>()));
        Ok(Some(Self {
            integer,
            result_type,
            literals: formulas().flat_map(CheckedFormula::constants).collect(),
            compiled_sides: [compile(&sides[0], result_type)?, compile(&sides[1], result_type)?],
            compiled_condition: condition
                .as_ref()
                .map(|formula| compile(formula, formula.result_type))
                .transpose()?,
            sides,
            condition,
            names,
        }))
    }

    /// Returns whether `inputs` meet the condition. They do not if the condition divides by zero.
    #[inline]
    pub fn meets_condition(&self, inputs: &[i64]) -> bool {
        self.compiled_condition.as_ref().is_none_or(|condition| condition.call(inputs)[0] != 0)
    }

    /// Returns the value of each side for `inputs`, or `None` for a side that divides by zero.
    #[inline]
    pub fn results(&self, inputs: &[i64]) -> [Option<i64>; 2] {
        self.compiled_sides.each_ref().map(|side| match side.call(inputs) {
            [value, 0] => Some(value),
            _ => None,
        })
    }

    /// Compiles the loop over `ranges`, one for each input. They must have at most 64 bits in all.
    pub fn compile_search(&self, ranges: &[InputRange]) -> Result<Search, Error> {
        callable(lower_search(&self.sides, self.condition.as_ref(), &self.names, ranges))
            .map(Search)
    }
}

impl Search {
    /// Compares the sides for `count` indices, starting at `first`. `count` must be a power of two
    /// below 2³¹ that divides `first`.
    pub fn run(&self, first: u64, count: u64) -> SearchSummary {
        let [excluded, differences] = self.0.call(&[first, count]);
        SearchSummary {
            meeting_condition: count - excluded as u64,
            has_difference: differences != 0,
        }
    }
}

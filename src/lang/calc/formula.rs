//! A `bits` program as a function: it prints nothing, and its last expression is its result.

use super::check::Purpose;
use super::typed::{Computation, Program, Step};
use super::variables::Variables;
use super::{Calc, Dialect, IntegerType, reports};
use crate::diagnostics::Reports;
use crate::runtime::style::Base;

/// A formula runs on its caller's stack, where each step may need some bytes.
const MOST_STEPS: usize = 10_000;

pub(crate) struct CheckedFormula(pub(super) Program);

impl CheckedFormula {
    /// `None` if it is faulty.
    pub fn with_inputs(
        text: &[u8],
        integer: IntegerType,
        inputs: &[String],
        reports: &mut Reports,
    ) -> Option<Self> {
        Self::check(text, integer, Purpose::Operations, Variables::with_inputs(inputs), reports)
    }

    /// The same, with whatever names it does not assign as the inputs.
    pub fn with_free_names(
        text: &[u8],
        integer: IntegerType,
        reports: &mut Reports,
    ) -> Option<Self> {
        Self::check(text, integer, Purpose::Comparison, Variables::default(), reports)
    }

    pub fn input_names(&self) -> impl Iterator<Item = &str> {
        self.0.input_names()
    }

    pub fn literals(&self) -> impl Iterator<Item = i64> {
        let short = self.0.steps.list.iter().filter_map(|step| match *step {
            Step::Compute(Computation::Literal(value)) => Some(value.into()),
            _ => None,
        });
        short.chain(self.0.steps.wide_literals.iter().copied())
    }

    fn check(
        text: &[u8],
        integer: IntegerType,
        purpose: Purpose,
        variables: Variables,
        reports: &mut Reports,
    ) -> Option<Self> {
        let front_end = Calc { dialect: Dialect::bits(integer), base: Base::Decimal, inputs: &[] };
        let program = front_end.program(text, purpose, variables, reports);
        if !program.faulty_lines.is_empty() {
            return None;
        }
        match program.steps.list[..] {
            ref steps if steps.len() > MOST_STEPS => {
                reports.error(|| reports::formula_too_long(text, MOST_STEPS))
            }
            [.., Step::Print] => return Some(Self(program)),
            _ => reports.error(|| reports::no_result(text)),
        }
        None
    }
}

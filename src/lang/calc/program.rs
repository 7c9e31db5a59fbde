//! A whole calculator program, after checking.

use super::packed::Packed;
use super::typed::{Action, Statement, Variable};
use super::variables::Variables;
use super::{Dialect, analyse};
use crate::diagnostics::Diagnostics;
use crate::parallel::Cores;
use crate::runtime::style::{Base, Style};
use crate::source::Source;

/// The [`Packed::size`] at which a batch of statements is full. Each batch becomes one function,
/// because Cranelift is fastest on functions that fit in the processor's cache, and because
/// separate functions can be compiled in parallel.
const FUNCTION_SIZE: usize = 6_000;

pub(crate) struct Program {
    pub(super) dialect: Dialect,
    /// The base in which the program prints its values.
    pub(super) base: Base,
    pub(super) batches: Vec<Packed>,
    pub(super) inputs: Vec<Variable>,
    pub variable_names: Vec<Box<str>>,
    pub invalid_lines: Vec<u32>,
}

impl Program {
    /// Parses and checks `source`. The result may have invalid lines. The names in `inputs` must be
    /// distinct, and each must pass [`is_valid_input_name`](super::is_valid_input_name).
    pub fn check(
        source: &Source,
        dialect: Dialect,
        base: Base,
        inputs: &[String],
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let mut variables = Variables::for_program(source.text(), dialect, inputs);
        let mut batches = Vec::new();
        let mut batch = Packed::default();
        let mut invalid_lines = Vec::new();
        analyse(source.text(), dialect, &mut variables, diagnostics, |statement| {
            if let Action::Invalid { .. } = statement.action {
                invalid_lines.push(source.line_number(statement.span().start));
            }
            if batch.size() >= FUNCTION_SIZE {
                batches.push(batch.take());
            }
            batch.push(statement);
        });
        batches.push(batch.take());
        let inputs = std::mem::take(&mut variables.inputs);
        let variable_names = variables.names().map(Box::from).collect();
        Self { dialect, base, batches, inputs, variable_names, invalid_lines }
    }

    pub fn can_run(&self) -> bool {
        self.invalid_lines.is_empty() || self.dialect.skips_invalid_lines
    }

    /// Returns whether the program needs advcalc's runtime, and not only the C library.
    pub fn needs_runtime(&self) -> bool {
        self.base != Base::Decimal || !self.inputs.is_empty()
    }

    pub fn for_each_statement(&self, mut consume: impl FnMut(&Statement)) {
        self.batches.iter().for_each(|batch| batch.for_each(&mut consume));
    }

    pub(super) fn input_names(&self) -> impl Iterator<Item = &str> {
        self.inputs.iter().map(|&input| &*self.variable_names[input as usize])
    }

    pub(super) fn style(&self) -> Style {
        self.dialect.integer.style(self.base)
    }

    /// Returns the whole output of a program that has no inputs.
    pub(crate) fn output(&self) -> Vec<u8> {
        let print = |batch: &Packed| {
            let mut text = Vec::new();
            batch.for_each(|statement| {
                if let Some(answer) = statement.answer() {
                    answer.append_line(self.base, &mut text);
                }
            });
            text
        };
        self.cores().map(self.batches.iter().collect(), print).concat()
    }

    /// Returns the cores on which to process the batches. A short program uses only one.
    pub(super) fn cores(&self) -> Cores {
        Cores::all_if(self.batches.len() > 2)
    }
}

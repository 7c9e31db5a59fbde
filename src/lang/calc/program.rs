//! A whole calculator program, after checking.

use super::packed::Packed;
use super::typed::{Action, Statement, Variable};
use super::variables::Variables;
use super::{Dialect, OutputFormat, Settings, analyse};
use crate::diagnostics::Diagnostics;
use crate::parallel::Cores;
use crate::runtime::style::Base;
use crate::source::Source;

/// The [`Packed::size`] at which a batch of statements is full. Each batch becomes one function,
/// because Cranelift is fastest on functions that fit in the processor's cache, and because
/// separate functions can be compiled in parallel.
const FUNCTION_SIZE: usize = 6_000;

pub(crate) struct Program {
    pub(super) dialect: Dialect,
    pub(super) format: OutputFormat,
    pub(super) batches: Vec<Packed>,
    pub(super) inputs: Vec<Variable>,
    pub variable_names: Vec<Box<str>>,
    pub invalid_lines: Vec<u32>,
}

impl Program {
    /// Parses and checks `source`. The result may have invalid lines.
    pub fn check(
        source: &Source,
        dialect: Dialect,
        settings: &Settings,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let mut variables = Variables::for_program(source.text(), dialect, &settings.inputs);
        let mut format = settings.output.clone();
        let mut batches = Vec::new();
        let mut batch = Packed::default();
        let mut invalid_lines = Vec::new();
        analyse(source.text(), dialect, &mut variables, diagnostics, |statement| {
            match statement.action {
                Action::Invalid { .. } => {
                    invalid_lines.push(source.line_number(statement.span().start))
                }
                Action::Print { .. } if settings.inputs.is_empty() => {
                    format.align_with(statement.expression.span)
                }
                _ => {}
            }
            if batch.size() >= FUNCTION_SIZE {
                batches.push(batch.take());
            }
            batch.push(statement);
        });
        batches.push(batch.take());
        let inputs = std::mem::take(&mut variables.inputs);
        let variable_names = variables.names().map(Box::from).collect();
        Self { dialect, format, batches, inputs, variable_names, invalid_lines }
    }

    pub fn can_run(&self) -> bool {
        self.invalid_lines.is_empty() || self.dialect.skips_invalid_lines
    }

    /// Returns whether the program needs advcalc's runtime, and not only the C library.
    pub fn needs_runtime(&self) -> bool {
        self.format.only_base() != Some(Base::Decimal) || !self.inputs.is_empty()
    }

    pub fn for_each_statement(&self, mut consume: impl FnMut(&Statement)) {
        self.batches.iter().for_each(|batch| batch.for_each(&mut consume));
    }

    pub(super) fn input_names(&self) -> impl Iterator<Item = &str> {
        self.inputs.iter().map(|&input| &*self.variable_names[input as usize])
    }

    /// Returns the whole output of a program that has no inputs.
    pub(crate) fn output(&self, source: &Source) -> Vec<u8> {
        let print = |batch: &Packed| {
            let mut text = Vec::new();
            batch.for_each(|statement| {
                if let Some(answer) = statement.answer() {
                    self.format.append_line(answer, source.text(), &mut text);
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

//! A whole calculator program, after checking.

use std::collections::BTreeSet;

use super::packed::Packed;
use super::typed::{Action, Statement, Variable};
use super::variables::{LAST_VALUE, Variables};
use super::{Calculator, Dialect, IntegerType, Settings, analyse};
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
    pub(super) settings: Settings,
    /// The type and value of each variable that `--include` or `--begin` has defined. Those have no
    /// inputs, so the checker computes all their results, and they need no code.
    pub(super) initial_values: Vec<Option<(IntegerType, i64)>>,
    pub(super) begin_output: Vec<u8>,
    pub(super) batches: Vec<Packed>,
    /// The variables that keep their values from row to row, and their types at the end of a row.
    pub(super) carried: Vec<(Variable, IntegerType)>,
    pub(super) end_batches: Vec<Packed>,
    pub(super) inputs: Vec<Variable>,
    pub variable_names: Vec<Box<str>>,
    pub invalid_lines: Vec<u32>,
}

impl Program {
    /// Parses and checks a program that starts with the variables and functions of `start`. The
    /// result may have invalid lines.
    pub fn check(
        sources: &[Source],
        start: Calculator,
        settings: &Settings,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let Calculator { dialect, mut variables } = start;
        // Most programs never use `ans`, so their code does not need to store the last value.
        let names_last_value =
            |source: &Source| memchr::memmem::find(source.text(), LAST_VALUE.as_bytes()).is_some();
        variables.keeps_last_value =
            variables.keeps_last_value && sources.iter().any(names_last_value);
        let mut program = Self {
            dialect,
            settings: settings.clone(),
            initial_values: Vec::new(),
            begin_output: Vec::new(),
            batches: Vec::new(),
            carried: Vec::new(),
            end_batches: Vec::new(),
            inputs: Vec::new(),
            variable_names: Vec::new(),
            invalid_lines: Vec::new(),
        };
        program.check_parts(sources, &mut variables, diagnostics);
        program.variable_names = variables.names().map(Box::from).collect();
        program.inputs = variables.inputs;
        program
    }

    /// Checks `--begin`, the main source and `--end`. It stops after one that is invalid, because a
    /// later diagnostic could not point into that other source.
    fn check_parts(
        &mut self,
        sources: &[Source],
        variables: &mut Variables,
        diagnostics: &mut Diagnostics,
    ) {
        let dialect = self.dialect;
        if let Some(file) = self.settings.begin {
            let mut answers = Vec::new();
            diagnostics.set_file(Some(file));
            analyse(sources[file].text(), dialect, variables, diagnostics, |statement| {
                answers.extend(statement.answer())
            });
            diagnostics.set_file(None);
            if diagnostics.has_errors() {
                return;
            } else if !answers.is_empty() {
                self.settings.output.append_row(
                    &answers,
                    sources[file].text(),
                    &mut self.begin_output,
                );
            }
        }
        let initial = variables
            .iter()
            .map(|(_, binding)| Some((binding.ty(dialect), binding.value(dialect)?)));
        self.initial_values = initial.collect();
        for name in &self.settings.inputs {
            let input = variables.add_input(name.as_bytes());
            self.initial_values.get_mut(input as usize).map(Option::take);
        }
        let changed = self.prepare_for_rows(sources[0].text(), variables);
        self.batches = self.check_source(&sources[0], variables, diagnostics);
        for variable in changed {
            let after = variables.binding(variable).ty(dialect);
            let initial = self.initial_value(variable);
            self.carried.extend(initial.map(|_| (variable, after)));
            // The value is not known even if it is a constant, because there may be no rows.
            variables.make_unknown(variable, initial.map_or(after, |(ty, _)| ty));
        }
        if let Some(file) = self.settings.end.filter(|_| !diagnostics.has_errors()) {
            diagnostics.set_file(Some(file));
            self.end_batches = self.check_source(&sources[file], variables, diagnostics);
            diagnostics.set_file(None);
        }
    }

    /// Returns the variables that the rows assign. If one has an initial value, the next row sees
    /// the assigned value instead, so it becomes unknown. Its type must be the same in each row,
    /// so it is widened until the type that a row leaves in it is no wider.
    fn prepare_for_rows(&mut self, text: &[u8], variables: &mut Variables) -> BTreeSet<Variable> {
        let mut changed = BTreeSet::new();
        let mut is_unstable = !self.settings.inputs.is_empty() && self.settings.source_count() > 1;
        while is_unstable {
            let mut after = variables.clone();
            let known_count = changed.len();
            analyse(text, self.dialect, &mut after, &mut Diagnostics::new(Some(0)), |statement| {
                changed.extend(statement.assigned())
            });
            // An initial value can make a statement invalid, so that it is found only next time.
            is_unstable = changed.len() > known_count;
            for &variable in &changed {
                let Some((before, value)) = self.initial_value(variable) else { continue };
                let ty = before.common(after.binding(variable).ty(self.dialect));
                self.initial_values[variable as usize] =
                    Some((ty, ty.wrap(before.number(value) as i64)));
                variables.make_unknown(variable, ty);
                is_unstable |= ty != before;
            }
        }
        changed
    }

    fn check_source(
        &mut self,
        source: &Source,
        variables: &mut Variables,
        diagnostics: &mut Diagnostics,
    ) -> Vec<Packed> {
        let mut batches = Vec::new();
        let mut batch = Packed::default();
        let aligns_labels = self.settings.output.has_labels && self.settings.inputs.is_empty();
        analyse(source.text(), self.dialect, variables, diagnostics, |statement| {
            match statement.action {
                Action::Invalid { .. } => {
                    self.invalid_lines.push(source.line_number(statement.span().start))
                }
                Action::Print { .. } if aligns_labels => {
                    self.settings.output.align_with(statement.expression.span)
                }
                _ => {}
            }
            if batch.size() >= FUNCTION_SIZE {
                batches.push(batch.take());
            }
            batch.push(statement);
        });
        batches.push(batch.take());
        batches
    }

    pub(super) fn initial_value(&self, variable: Variable) -> Option<(IntegerType, i64)> {
        *self.initial_values.get(variable as usize)?
    }

    /// Returns whether the program can be run, given whether checking it reported any errors.
    pub fn can_run(&self, has_errors: bool) -> bool {
        !has_errors || self.dialect.skips_invalid_lines
    }

    /// Returns whether the program needs advcalc's runtime, and not only the C library.
    pub fn needs_runtime(&self) -> bool {
        self.settings.output.only_base() != Some(Base::Decimal) || !self.inputs.is_empty()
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
                    self.settings.output.append_line(answer, source.text(), &mut text);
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

//! Finds the first line of the program that the IR gets wrong.
//!
//! The lines of output divide both programs into sections. Within a section, the assignments to
//! each variable are matched with the stores to the `alloca` of the same name. A correct compiler
//! may store more often, as when it first sets each variable to 0, or less often. So an extra store
//! is never wrong, and a missing one is blamed only if the run has gone wrong too.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Comparison;
use crate::lang::calc::typed::Kind;
use crate::lang::llvm::typed::{Operation, Value};
use crate::source::Span;

/// What one statement of the program must do.
#[derive(Clone, Copy)]
pub(super) struct Expected {
    pub span: Span,
    /// The variable that is assigned, or `None` if the value is printed.
    pub target: Option<Span>,
    pub value: i64,
    /// Whether the store cannot be left out: it changes the variable, and a later statement reads
    /// the new value.
    is_needed: bool,
}

pub(super) struct Mismatch {
    /// The statement that goes wrong, or `None` if the IR goes wrong after the last one.
    pub statement: Option<Expected>,
    pub symptom: Symptom,
    /// The step that shows the symptom, if there is one.
    pub step: Option<usize>,
}

pub(super) enum Symptom {
    WrongStore,
    /// The variable is not stored to. The step, if any, stores the value to another variable.
    MissingStore,
    WrongOutput(Vec<u8>),
    ExtraOutput(Vec<u8>),
    MissingOutput,
    /// The run ends too early, never, or with a status other than 0.
    Ended,
}

/// A line that the IR has printed, and the first step that printed a number into it.
struct OutputLine<'a> {
    text: &'a [u8],
    step: usize,
}

impl Comparison<'_> {
    pub(super) fn first_mismatch(&self) -> Option<Mismatch> {
        let (statements, lines) = (self.expectations(), self.output_lines());
        let output = self.program.output(self.source);
        let expected_lines = Vec::from_iter(output.split_inclusive(|&byte| byte == b'\n'));
        let actual_lines = Vec::from_iter(lines.iter().map(|line| line.text));
        let ends_well = self.execution.exit.as_ref().is_some_and(|exit| exit.status == 0);
        let seems_right = ends_well && actual_lines == expected_lines;
        let variables = self.variables_in_memory(seems_right);
        let initialisers = self.initialisers(&variables, seems_right);
        let last_step = self.execution.steps.len().checked_sub(1);
        let ended = |statement| Mismatch { statement, symptom: Symptom::Ended, step: last_step };
        let traps_in_print = last_step
            .is_some_and(|step| matches!(self.instruction(step).operation, Operation::Print(_)));
        let mut start = 0;
        for (index, section) in statements.split_inclusive(|each| each.target.is_none()).enumerate()
        {
            let print = section.last().copied().filter(|last| last.target.is_none());
            let line = print.and(lines.get(index));
            let end = line.map_or(self.execution.steps.len(), |line| line.step);
            let is_cut_short = line.is_none() && (print.is_some() || !ends_well) && !traps_in_print;
            // An extra line of output ends the section early, so its later stores seem to be
            // missing.
            let may_lack_stores = seems_right || actual_lines.len() > expected_lines.len();
            let mut stores = Stores::new(self, start..end, section, &variables);
            for &statement in section {
                let Some(name) = statement.target else { continue };
                let name = name.of(self.source.text());
                let has_alloca = variables.contains(name);
                let (symptom, step) = match stores.take(name, statement.value, &initialisers) {
                    Some(step) if self.number(step) == Some(statement.value) => continue,
                    Some(step) => (Symptom::WrongStore, Some(step)),
                    None if has_alloca && is_cut_short && stores.is_exhausted() => {
                        (Symptom::Ended, last_step)
                    }
                    None if may_lack_stores => continue,
                    None => match stores.stray(statement.value) {
                        None if !has_alloca || !statement.is_needed => continue,
                        Some(step) if initialisers.contains(&step) && !has_alloca => continue,
                        stray => (Symptom::MissingStore, stray),
                    },
                };
                return Some(Mismatch { statement: Some(statement), symptom, step });
            }
            match line {
                None if print.is_some() => return Some(ended(print)),
                Some(line) if line.text != expected_lines[index] => {
                    let rest = [&expected_lines[index..], &actual_lines[index..]];
                    return Some(wrong_output(section, line, rest));
                }
                _ => start = end,
            }
        }
        match lines.get(expected_lines.len()) {
            Some(extra) => Some(extra.mismatch(None, Symptom::ExtraOutput)),
            None => (!ends_well).then(|| ended(None)),
        }
    }

    pub(super) fn expectations(&self) -> Vec<Expected> {
        let mut statements: Vec<Expected> = Vec::new();
        // For each variable, its value and the latest statement that changed it.
        let mut latest = FxHashMap::<_, (i64, usize)>::default();
        self.program.for_each_statement(|statement| {
            statement.expression.walk(&mut |node| {
                if node.kind == Kind::Variable {
                    statements[latest[&node.variable()].1].is_needed = true;
                }
            });
            let value = statement.expression.known();
            if let Some(variable) = statement.assigned()
                && latest.get(&variable).is_none_or(|&(old, _)| old != value)
            {
                latest.insert(variable, (value, statements.len()));
            }
            statements.push(Expected {
                span: statement.span(),
                target: statement.target(),
                value,
                is_needed: false,
            });
        });
        statements
    }

    /// Returns the variables that have an `alloca` of their name.
    fn variables_in_memory(&self, seems_right: bool) -> FxHashSet<&[u8]> {
        let instructions = self.ir.instructions.iter().enumerate();
        let allocas = instructions.filter(|(_, each)| matches!(each.operation, Operation::Alloca));
        let names = FxHashSet::from_iter(
            allocas.filter_map(|(id, _)| self.ir.name_in_main(id, self.ir_source.text())),
        );
        let (named, others): (FxHashSet<_>, _) =
            self.variables.iter().copied().partition(|name| names.contains(name));
        // A compiler may call the variable `tmp` something like `%var.tmp`, and a temporary `%tmp`.
        let has_longer_name = |name: &&[u8]| {
            name.split(|byte| b"._".contains(byte))
                .any(|part| part != *name && named.contains(part))
        };
        let may_be_coincidence = !others.is_empty() || names.iter().any(has_longer_name);
        if seems_right && may_be_coincidence { FxHashSet::default() } else { named }
    }

    /// Returns the first store to each variable, if all of those stores write the literal 0.
    fn initialisers(&self, variables: &FxHashSet<&[u8]>, seems_right: bool) -> FxHashSet<usize> {
        let mut seen = FxHashSet::default();
        let stores = (0..self.execution.steps.len())
            .filter_map(|step| Some((step, *variables.get(self.stored_name(step)?)?)));
        let first = FxHashSet::from_iter(
            stores.clone().filter(|&(_, name)| seen.insert(name)).map(|(step, _)| step),
        );
        let is_zero =
            |&step: &usize| self.instruction(step).operands[0].value == Value::Constant(0);
        // A single 0 is more likely a wrong assignment, unless it is overwritten and does no harm.
        let is_deliberate = first.len() > 1 || seems_right && stores.count() > 1;
        if is_deliberate && first.iter().all(is_zero) { first } else { FxHashSet::default() }
    }

    fn output_lines(&self) -> Vec<OutputLine<'_>> {
        // The result of each `printf` is the number of bytes that it printed.
        let mut end = 0;
        let steps = (0..self.execution.steps.len())
            .filter(|&step| matches!(self.instruction(step).operation, Operation::Print(_)));
        let prints = Vec::from_iter(steps.filter_map(|step| {
            let start = end;
            end += self.step(step).result?.number as usize;
            Some((start..end, step))
        }));
        let mut start = 0;
        let line = |text: &'_ [u8]| {
            let first = prints.partition_point(|(bytes, _)| bytes.end <= start);
            start += text.len();
            let mut steps = prints[first..]
                .iter()
                .take_while(|(bytes, _)| bytes.start < start)
                .map(|&(_, step)| step);
            steps.clone().find(|&step| !self.step(step).inputs.is_empty()).or(steps.next())
        };
        let texts = self.execution.output.split_inclusive(|&byte| byte == b'\n');
        texts
            .clone()
            .zip(texts.map_while(line))
            .map(|(text, step)| OutputLine { text, step })
            .collect()
    }
}

impl OutputLine<'_> {
    fn mismatch(&self, statement: Option<Expected>, symptom: fn(Vec<u8>) -> Symptom) -> Mismatch {
        Mismatch { statement, symptom: symptom(self.text.into()), step: Some(self.step) }
    }
}

/// Returns the mismatch for a section whose output is wrong. The lines from there on show whether
/// `line` is wrong itself, or whether a line has been added or left out.
fn wrong_output(
    section: &[Expected],
    line: &OutputLine,
    [expected, actual]: [&[&[u8]]; 2],
) -> Mismatch {
    let is_subsequence = |short: &[&[u8]], long: &[&[u8]]| {
        let mut long = long.iter();
        short.iter().all(|wanted| long.any(|each| each == wanted))
    };
    let print = section.last().copied();
    if is_subsequence(expected, &actual[1..]) {
        let has_value = |each: &&Expected| format!("{}\n", each.value).as_bytes() == line.text;
        line.mismatch(section.iter().find(has_value).copied().or(print), Symptom::ExtraOutput)
    } else if is_subsequence(actual, &expected[1..]) {
        Mismatch { statement: print, symptom: Symptom::MissingOutput, step: None }
    } else {
        line.mismatch(print, Symptom::WrongOutput)
    }
}

/// The stores of one section that have not been matched with an assignment yet.
struct Stores<'a> {
    comparison: &'a Comparison<'a>,
    /// For each variable, its stores in order, and the number of its remaining assignments.
    pending: FxHashMap<&'a [u8], (VecDeque<usize>, usize)>,
    /// The steps of all the section's stores to variables, in order.
    all: Vec<usize>,
    /// The step of the latest store that has been matched.
    last_matched: Option<usize>,
}

impl<'a> Stores<'a> {
    fn new(
        comparison: &'a Comparison,
        steps: std::ops::Range<usize>,
        section: &[Expected],
        variables: &FxHashSet<&[u8]>,
    ) -> Self {
        let mut stores =
            Self { comparison, pending: FxHashMap::default(), all: Vec::new(), last_matched: None };
        for step in steps {
            if let Some(name) = comparison.stored_name(step).filter(|name| variables.contains(name))
            {
                stores.pending.entry(name).or_default().0.push_back(step);
                stores.all.push(step);
            }
        }
        for name in section.iter().filter_map(|statement| statement.target) {
            stores.pending.entry(name.of(comparison.source.text())).or_default().1 += 1;
        }
        stores
    }

    /// Returns the store that belongs to the next assignment of `name`, which should store `value`.
    fn take(&mut self, name: &[u8], value: i64, initialisers: &FxHashSet<usize>) -> Option<usize> {
        let (stores, assignments) = self.pending.get_mut(name)?;
        let is_right = |&step: &usize| self.comparison.number(step) == Some(value);
        while let Some(step) = stores.front()
            && (stores.len() > *assignments || initialisers.contains(step))
            && !is_right(step)
        {
            stores.pop_front();
        }
        let has_enough = stores.len() >= *assignments;
        *assignments -= 1;
        let step = stores.pop_front_if(|step| has_enough || is_right(step))?;
        self.last_matched = self.last_matched.max(Some(step));
        Some(step)
    }

    fn is_exhausted(&self) -> bool {
        self.last_matched == self.all.last().copied()
    }

    /// Returns the first store after the latest matched one, if it stores `value` to a variable
    /// that has more stores than assignments.
    fn stray(&self, value: i64) -> Option<usize> {
        let comparison = self.comparison;
        let next = self.all.partition_point(|&step| Some(step) <= self.last_matched);
        let step = *self.all.get(next)?;
        let (stores, assignments) = self.pending.get(comparison.memory_name(step)?)?;
        (stores.len() > *assignments && comparison.number(step) == Some(value)).then_some(step)
    }
}

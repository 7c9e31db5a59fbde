//! Compares an AdvCalc++ program with a student's LLVM IR for it, and explains the first
//! difference.
//!
//! The program's typed tree has the right value of every sub-expression, and a recorded run of the
//! IR has the value of every *step*, which is one execution of an instruction.
//!
//! 1. `locate` finds the first line whose assignment or output is wrong.
//! 2. `pairing` collects the steps that made the wrong value, and pairs them with sub-expressions.
//! 3. `advice` finds the instruction to blame, and `table` prints everything.

mod advice;
mod locate;
mod pairing;
mod table;

use rustc_hash::FxHashSet;

use crate::diagnostics::{printable, quoted};
use crate::driver::Execution;
use crate::lang::llvm::trace::Step;
use crate::lang::llvm::typed::{Instruction, Operation};
use crate::lang::{calc, llvm};
use crate::{Error, Program, Source};
use locate::{Mismatch, Symptom};
pub(crate) use table::Difference;

/// The two programs, and the run of the IR.
struct Comparison<'a> {
    program: &'a calc::Program,
    source: &'a Source,
    ir: &'a llvm::Program,
    ir_source: &'a Source,
    execution: &'a Execution,
    /// The names of the program's variables.
    variables: FxHashSet<&'a [u8]>,
}

/// Runs `ir`, and returns its first difference from `program`, or `None` if it does the same.
pub(crate) fn compare(program: &Program, ir: &Program) -> Result<Option<Difference>, Error> {
    let (Some(calculator), Some(llvm)) = (program.as_calculator(), ir.as_llvm()) else {
        return Err(Error::Unsupported("only AdvCalc++ and LLVM IR can be compared".into()));
    };
    let comparison = Comparison {
        program: calculator,
        source: program.first_source(),
        ir: llvm,
        ir_source: ir.first_source(),
        execution: &ir.record(llvm)?,
        variables: calculator.variable_names.iter().map(|name| name.as_bytes()).collect(),
    };
    Ok(comparison.first_mismatch().map(|mismatch| comparison.difference(&mismatch)))
}

impl Comparison<'_> {
    fn step(&self, index: usize) -> &Step {
        &self.execution.steps[index]
    }

    fn instruction(&self, step: usize) -> &Instruction {
        &self.ir.instructions[self.step(step).instruction]
    }

    /// Returns the step's value, if it has one that is defined.
    fn number(&self, step: usize) -> Option<i64> {
        self.step(step)
            .value()
            .filter(|value| value.undefined_by.is_none())
            .map(|value| value.number)
    }

    /// Returns the name of the `alloca` that a step loads or stores, if that is in `main`.
    fn memory_name(&self, step: usize) -> Option<&[u8]> {
        let instruction = self.instruction(step);
        let is_access = matches!(instruction.operation, Operation::Load | Operation::Store);
        let alloca = instruction.operands.last().filter(|_| is_access)?.instruction()?;
        self.ir.name_in_main(alloca, self.ir_source.text())
    }

    /// Returns the name of the `alloca` in `main` that a step stores to, if it is such a store.
    fn stored_name(&self, step: usize) -> Option<&[u8]> {
        let is_store = matches!(self.instruction(step).operation, Operation::Store);
        is_store.then(|| self.memory_name(step))?
    }

    /// Returns the sentence that says what the line should do, and what the IR does instead.
    fn headline(&self, Mismatch { statement, symptom, step }: &Mismatch) -> String {
        let text = self.source.text();
        let value = step.and_then(|step| self.step(step).value()).map(|value| self.ir.show(value));
        let value = value.unwrap_or_default();
        let actual = match symptom {
            Symptom::WrongStore if value == "uninitialised" => {
                "stores an uninitialised value".into()
            }
            Symptom::WrongStore => format!("stores {value}"),
            Symptom::MissingStore => match step.and_then(|step| self.memory_name(step)) {
                Some(other) => format!("stores it to {}", quoted([b"%", other].concat())),
                None => "does not store it".into(),
            },
            Symptom::WrongOutput(line) => format!("prints {}", shown_output(line)),
            Symptom::ExtraOutput(line) if statement.is_some_and(|each| each.target.is_none()) => {
                format!("first prints {}", shown_output(line))
            }
            Symptom::ExtraOutput(line) => format!("also prints {}", shown_output(line)),
            Symptom::MissingOutput => "leaves that line out".into(),
            Symptom::Ended => match &self.execution.exit {
                None => "runs without end".into(),
                Some(exit) => match &exit.fault {
                    Some(error) => format!("has undefined behaviour: {}", error.message()),
                    None if statement.is_some() => "ends before that".into(),
                    None => format!("exits with the status {}, and not 0", exit.status),
                },
            },
        };
        let expected = match statement {
            Some(statement) => {
                let (line, value) =
                    (self.source.line_number(statement.span.start), statement.value);
                match statement.target {
                    Some(name) if matches!(symptom, Symptom::ExtraOutput(_)) => {
                        format!("line {line} should only assign to {}", quoted(name.of(text)))
                    }
                    Some(name) => {
                        format!("line {line} should assign {value} to {}", quoted(name.of(text)))
                    }
                    None => format!("line {line} should print {value}"),
                }
            }
            None => {
                let last_line = self.source.line_number(text.trim_ascii_end().len() as u32);
                format!("the program ends after line {last_line}")
            }
        };
        format!("{expected}, but {} {actual}", printable(self.ir_source.name()))
    }
}

/// Returns a line of output as a number if it is one, and otherwise in a form that shows every
/// byte.
fn shown_output(line: &[u8]) -> String {
    const MAX_LENGTH: usize = 60;
    let digits = line.strip_suffix(b"\n").and_then(|digits| str::from_utf8(digits).ok());
    match digits.and_then(|digits| {
        digits.parse::<i128>().ok().filter(|number| number.to_string() == digits)
    }) {
        Some(number) => number.to_string(),
        None if line.len() > MAX_LENGTH => format!("\"{}…\"", line[..MAX_LENGTH].escape_ascii()),
        None if line.ends_with(b"\n") => format!("\"{}\"", line.escape_ascii()),
        None => format!("\"{}\" without a line feed", line.escape_ascii()),
    }
}

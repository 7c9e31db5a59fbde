//! The result of running a program. The JIT reports what failed and at which [`Origin`], and this
//! module converts that into a diagnostic.

use super::Error;
use crate::backend::cranelift::jit::{RunOutcome, Trace};
use crate::diagnostics::{CallStack, Code, Diagnostic, StackFrame};
use crate::mir::{Module, Origin, Trap, Traps};
use crate::runtime::bad_rows::{Notice, Row};
use crate::runtime::call_stack::{Call, Entry, FoldedStack, function_names};
use crate::runtime::table::RowError;
use crate::source::{Location, Source, Span};

/// The result of [running](crate::Program::run) a program.
#[derive(Debug)]
#[non_exhaustive]
pub struct Exit {
    /// The exit status, as a shell would see it.
    pub status: u8,
    /// The run-time error that stopped the program, if there was one.
    pub fault: Option<Diagnostic>,
    /// The number of instructions that an IFJcode20 program executed, including labels. This is
    /// `None` for the other languages.
    pub executed_instructions: Option<u64>,
    /// The input row that `fault` refers to. The diagnostic's labels refer to it as the source
    /// after the program's last.
    pub(crate) row: Option<Source>,
    /// The warnings about input rows. Each refers only to the source that is paired with it.
    pub(crate) row_warnings: Vec<(Diagnostic, Source)>,
}

impl Exit {
    pub(super) fn with_status(status: u8) -> Self {
        Self {
            status,
            fault: None,
            executed_instructions: None,
            row: None,
            row_warnings: Vec::new(),
        }
    }

    pub(super) fn of(
        outcome: RunOutcome,
        trace: &Trace,
        module: &Module,
        sources: &[Source],
    ) -> Result<Self, Error> {
        let exit = Self::without_call_stack(outcome, trace, module, sources.len())?;
        Ok(Self {
            row_warnings: trace.notices.iter().map(row_warning).collect(),
            ..exit.with_calls(trace)
        })
    }

    /// Adds the call stack to the run-time error, unless the error is in the outermost call.
    pub(super) fn with_calls(mut self, trace: &Trace) -> Self {
        if trace.calls.has_callers() {
            self.fault = self.fault.map(|error| error.with_call_stack(call_stack(&trace.calls)));
        }
        self
    }

    fn without_call_stack(
        outcome: RunOutcome,
        trace: &Trace,
        module: &Module,
        row_file: usize,
    ) -> Result<Self, Error> {
        let location = |origin| module.origins.location(origin);
        let status = module.failure_status;
        Ok(match outcome {
            RunOutcome::Exit(status) => Self::with_status(status as u8),
            RunOutcome::Input(error) => {
                return Err(Error::Host(format!("cannot read the input: {error}")));
            }
            RunOutcome::Output(error) => return Err(Error::Output(error)),
            RunOutcome::StackOverflow => Self::from_error(stack_overflow(trace, None, module)),
            RunOutcome::Trap { trap: Traps::STACK_OVERFLOW, origin, .. } => {
                Self::from_error(stack_overflow(trace, Some(origin), module))
            }
            RunOutcome::Trap { trap, origin, detail, row: None } => {
                Self::from_error(module.traps[trap].diagnostic(Some(location(origin)), detail))
            }
            RunOutcome::Trap { trap, origin, detail, row: Some(row) } => {
                let trap = &module.traps[trap];
                let message = format!("{} in row {}", trap.message, row.number).into();
                let error =
                    Trap { message, ..trap.clone() }.diagnostic(Some(location(origin)), detail);
                let whole = Span::from(0..row.text.trim_ascii_end().len());
                Self::from_row_error(
                    error,
                    row,
                    Location { file: row_file, span: whole },
                    "these were the inputs",
                )
            }
            RunOutcome::BadRow { row, problem: RowError { message, part, help, .. } } => {
                let error = Diagnostic::new(Code::BadRow, format!("row {}: {message}", row.number));
                Self::from_row_error(
                    error.help(help),
                    row,
                    Location { file: row_file, span: part.into() },
                    "the run stopped here",
                )
            }
            RunOutcome::BadPointer => Self::from_error(
                Trap::bad_pointer(status).diagnostic(trace.origin.map(location), 0),
            ),
            RunOutcome::OutOfMemory => {
                let error = Diagnostic::new(Code::OutOfMemory, "out of memory").with_status(status);
                Self::from_error(match trace.origin {
                    Some(origin) => {
                        error.label_at(location(origin), "not enough memory was left for this")
                    }
                    None => error,
                })
            }
        })
    }

    pub(super) fn from_error(error: Diagnostic) -> Self {
        let status = error.exit_status();
        Self { fault: Some(error), ..Self::with_status(status) }
    }

    fn from_row_error(error: Diagnostic, row: Row, place: Location, label: &str) -> Self {
        Self { row: Some(source_of(&row)), ..Self::from_error(error.label_at(place, label)) }
    }
}

fn source_of(row: &Row) -> Source {
    Source::of_line("<stdin>", row.text.clone(), row.number, row.offset)
}

fn row_warning(Notice { row, problem, is_count }: &Notice) -> (Diagnostic, Source) {
    let code = if *is_count { Code::SkippedRows } else { Code::IgnoredRow };
    let warning = Diagnostic::new(code, &problem.message).help(&problem.help);
    (warning.label(problem.part.clone().into(), "this gave no result"), source_of(row))
}

/// Returns the diagnostic for a stack overflow, which names the recursive functions and points at
/// one of their calls. `tail_call` is set if a recursive call was compiled to a loop, and that loop
/// reached its iteration limit.
fn stack_overflow(trace: &Trace, tail_call: Option<Origin>, module: &Module) -> Diagnostic {
    let error = Trap::stack_overflow(module.failure_status).diagnostic(None, 0);
    let total = |repeats: &&Vec<(Call, u64)>| repeats.iter().map(|(_, count)| count).sum::<u64>();
    let runs = trace.calls.entries().iter().filter_map(|entry| match entry {
        Entry::Repeats(repeats) => Some(repeats),
        Entry::One(_) => None,
    });
    let recurring: Vec<&Call> = match (runs.max_by_key(total), trace.calls.entries()) {
        (_, [Entry::One(call), ..]) if tail_call.is_some() => vec![call],
        (Some(repeats), _) => repeats.iter().map(|(call, _)| call).collect(),
        (None, _) => return error,
    };
    let is_one_function = recurring.iter().all(|call| call.function == recurring[0].function);
    let names = function_names(recurring.into_iter());
    let label = format!(
        "{names} {} until the stack is full",
        if is_one_function { "calls itself" } else { "call each other" }
    );
    let place = tail_call.or(trace.recurring).map(|origin| module.origins.location(origin));
    let error = error.help("make sure that the recursion reaches a base case that ends it");
    place.into_iter().fold(error, |error, place| error.label_at(place, &label))
}

fn call_stack(calls: &FoldedStack<Call>) -> CallStack {
    let frame = |Call { function, file, line, .. }: &Call, count| StackFrame {
        function: function.clone(),
        file: file.clone(),
        line: *line,
        count,
    };
    let frames = calls.entries().iter().flat_map(|entry| match entry {
        Entry::One(call) => vec![frame(call, 1)],
        Entry::Repeats(repeats) => {
            repeats.iter().map(|(call, count)| frame(call, *count)).collect()
        }
    });
    CallStack { text: calls.text(), frames: frames.collect() }
}

//! How a program ended. The JIT says what failed and at which origin, and here that becomes a
//! report.

use super::Error;
use crate::backend::cranelift::jit::Outcome;
use crate::diagnostics::{Code, Diagnostic};
use crate::mir::{Fault, Module};
use crate::runtime::columns::Problem;
use crate::runtime::rows::Row;
use crate::source::{Location, Source, Span};

/// How a program ended.
#[derive(Debug)]
#[non_exhaustive]
pub struct Exit {
    /// The exit status, as a shell would see it.
    pub status: u8,
    /// The run-time error that stopped it, if one did.
    pub fault: Option<Diagnostic>,
    /// For IFJcode20, how many instructions were executed, labels included.
    pub executed_instructions: Option<u64>,
    /// The row of input that `fault` is about. To its labels, this is the second source.
    pub(crate) row: Option<Source>,
}

impl Exit {
    pub(super) fn with_status(status: u8) -> Self {
        Self { status, fault: None, executed_instructions: None, row: None }
    }

    pub(super) fn of(outcome: Outcome, module: &Module) -> Result<Self, Error> {
        let location = |origin| module.origins.location(origin);
        let status = module.failure_status;
        Ok(match outcome {
            Outcome::Exit { status, .. } => Self::with_status(status as u8),
            Outcome::Input(error) => {
                return Err(Error::Host(format!("cannot read the input: {error}")));
            }
            Outcome::Output(error) => return Err(Error::Output(error)),
            Outcome::Fault { fault, origin, detail, row: None } => {
                Self::after(module.faults[fault].report(Some(location(origin)), detail))
            }
            Outcome::Fault { fault, origin, detail, row: Some(row) } => {
                let fault = &module.faults[fault];
                let message = format!("{} in row {}", fault.message, row.number).into();
                let report =
                    Fault { message, ..fault.clone() }.report(Some(location(origin)), detail);
                let whole = Span::from(0..row.text.trim_ascii_end().len());
                Self::after_row(report, row, whole, "these were the inputs")
            }
            Outcome::BadRow { row, problem: Problem { message, part, help } } => {
                let report =
                    Diagnostic::new(Code::BadRow, format!("row {}: {message}", row.number));
                Self::after_row(report.help(help), row, part.into(), "the run stopped here")
            }
            Outcome::BadPointer(origin) => {
                Self::after(Fault::bad_pointer(status).report(origin.map(location), 0))
            }
            Outcome::StackOverflow => Self::after(Fault::stack_overflow(status).report(None, 0)),
            Outcome::OutOfMemory => {
                Self::after(Diagnostic::new(Code::OutOfMemory, "out of memory").with_status(status))
            }
        })
    }

    fn after(fault: Diagnostic) -> Self {
        let status = fault.exit_status();
        Self { fault: Some(fault), ..Self::with_status(status) }
    }

    fn after_row(fault: Diagnostic, row: Row, span: Span, label: &str) -> Self {
        let row = Source::of_line("<stdin>", row.text, row.number, row.offset);
        Self { row: Some(row), ..Self::after(fault.label_at(Location { file: 1, span }, label)) }
    }
}

//! Failures that are not errors in the user's program, such as a missing file. Each has a short
//! message and an exit status.

use std::io::{self, ErrorKind, Write};
use std::path::Path;

use crate::Error;
use crate::diagnostics::printable;
use crate::driver::ToolError;
use crate::runtime::Descriptor;

/// These two statuses are `EX_USAGE` and `EX_IOERR` in `sysexits.h`.
pub(super) const USAGE_STATUS: u8 = 64;
pub(super) const IO_STATUS: u8 = 74;

pub(super) enum Failure {
    Usage(String),
    Io(String),
    /// An external tool, such as the linker, has failed.
    Tool {
        step: &'static str,
        stderr: String,
    },
    /// The reader of standard output has closed the pipe, as `| head` does. This is not an error.
    ClosedPipe,
}

/// Returns the system's message for an error, without Rust's suffix "(os error 2)".
fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_owned()
}

impl Failure {
    pub fn read(path: &Path, error: &io::Error) -> Self {
        Failure::Io(format!("cannot read {}: {}", path.display(), reason(error)))
    }

    /// Describes a failure to list `folder` or one of its subfolders.
    pub fn walk(folder: &Path, error: walkdir::Error) -> Self {
        let path = error.path().unwrap_or(folder).to_owned();
        Self::read(&path, &error.into_io_error().unwrap_or(ErrorKind::Other.into()))
    }

    pub fn write(path: &Path, error: &io::Error) -> Self {
        if error.kind() == ErrorKind::BrokenPipe {
            Failure::ClosedPipe
        } else {
            Failure::Io(format!("cannot write {}: {}", path.display(), reason(error)))
        }
    }

    pub fn standard_output(error: io::Error) -> Self {
        Self::write(Path::new("standard output"), &error)
    }

    pub fn message(&self) -> String {
        match self {
            Failure::ClosedPipe => String::new(),
            Failure::Usage(message) | Failure::Io(message) => printable(message),
            Failure::Tool { step, stderr } => {
                stderr.lines().fold(format!("{step} failed"), |text: String, line| {
                    text + "\n  " + &printable(line)
                })
            }
        }
    }

    /// Prints the failure, and returns the exit status.
    pub fn report(self) -> u8 {
        let status = match self {
            Failure::ClosedPipe => return 0,
            Failure::Usage(_) => USAGE_STATUS,
            Failure::Io(_) => IO_STATUS,
            Failure::Tool { .. } => 1,
        };
        // If standard error cannot be written either, the exit status still reports the failure.
        let _ = writeln!(Descriptor::errors(), "error: {}", self.message());
        status
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Unsupported(message) => Failure::Usage(message),
            Error::Output(error) => Failure::standard_output(error),
            Error::Host(message) => Failure::Io(message),
        }
    }
}

impl From<ToolError> for Failure {
    fn from(error: ToolError) -> Self {
        match error {
            ToolError::Rejected { step, stderr } => Failure::Tool { step, stderr },
            ToolError::Other(error) => error.into(),
        }
    }
}

//! The error type for failures that are not caused by errors in the compiled program.

use std::{fmt, io};

/// The reason why a request could not be carried out. Errors in the compiled program are reported
/// as [`Diagnostic`](crate::Diagnostic)s instead.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The request does not apply to this program or language.
    Unsupported(String),
    /// The output could not be written.
    Output(io::Error),
    /// This machine cannot carry out the request, for example because its processor is unsupported,
    /// memory is exhausted or a required tool is missing.
    Host(String),
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Unsupported(reason) | Error::Host(reason) => formatter.write_str(reason),
            Error::Output(error) => write!(formatter, "cannot write the output: {error}"),
        }
    }
}

impl std::error::Error for Error {}

impl Error {
    pub(super) fn only_interpreted() -> Self {
        Error::Unsupported("IFJcode20 is only checked and interpreted, not compiled".into())
    }

    pub(super) fn from_cranelift(error: Box<dyn std::error::Error + Send + Sync>) -> Self {
        Error::Host(format!("cannot generate machine code: {error}"))
    }
}

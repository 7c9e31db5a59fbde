//! The commands that take calculator lines as their arguments.

use std::os::unix::ffi::OsStrExt;

use super::arguments::EvalArguments;
use super::job::Job;
use super::reporter::Reporter;
use super::{Failure, Outcome};
use crate::Source;

pub(super) fn eval(arguments: &EvalArguments, reporter: &Reporter) -> Outcome {
    let text: Vec<u8> = arguments
        .lines
        .iter()
        .flat_map(|line| line.as_bytes().iter().chain(b"\n"))
        .copied()
        .collect();
    let source = Source::new("<eval>", text).map_err(|error| Failure::Usage(error.to_string()))?;
    let mut job = Job::new(vec![source], arguments.lang.into(), reporter);
    job.options.base = arguments.base.into();
    job.run(|_| {})
}

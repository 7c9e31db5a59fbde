//! Builds a submission, with limits like those for running it.

use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::case_folder::last_lines_of;
use super::process::{Folder, Termination, TimeLimits};
use crate::judge::Abort;

/// The limit for each file, which must allow for a statically linked executable.
const MAX_FILE_SIZE: u64 = 512 << 20;
const MAX_LOG_LINES: usize = 40;

pub(crate) struct BuildFailure {
    /// A clause that says what went wrong.
    pub reason: String,
    /// The end of the command's output and messages.
    pub log: String,
}

/// Runs a shell command in the submission's folder. Returns `None` if it succeeds.
pub(crate) fn build(
    command: &str,
    submission: &Path,
    time: Duration,
    is_interrupted: &AtomicBool,
) -> Result<Option<BuildFailure>, Abort> {
    let words = ["/bin/sh".into(), "-c".into(), format!("exec 2>&1\n{command}").into()];
    let finished = Folder::new(is_interrupted)
        .and_then(|folder| {
            folder.run(submission, MAX_FILE_SIZE, &words, &[], TimeLimits::only_elapsed(time))
        })
        .map_err(|error| Abort::SystemError(format!("cannot run the build: {error}")))?;
    let what = match finished.termination {
        Termination::Status(0) => return Ok(None),
        Termination::Interrupted => return Err(Abort::Interrupted),
        other => other.description(time),
    };
    let log = last_lines_of(&[finished.output, finished.errors].concat(), MAX_LOG_LINES);
    Ok(Some(BuildFailure { reason: format!("the build {what}"), log }))
}

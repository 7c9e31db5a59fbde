//! The temporary folder of one case (a test program), in which the student's compiler, tools such
//! as the assembler, and the generated code run.

use std::ffi::OsString;
use std::sync::atomic::AtomicBool;
use std::{fs, io};

use super::process::{FinishedProcess, Folder, MAX_FILE_SIZE, Termination, TimeLimits};
use crate::judge::{Abort, Behaviour, Complaint, ProcessFailure, Symptom};

/// The reason why a case ends before its program has run to completion.
pub(super) enum EarlyExit {
    /// The result is already known, as after a rejection or a crash.
    Decided(Behaviour),
    Aborted(Abort),
}

/// A process that has exited by itself.
pub(super) struct ExitedProcess {
    pub status: u8,
    pub output: Vec<u8>,
    pub errors: Vec<u8>,
}

pub(super) struct CaseFolder<'a> {
    pub folder: Folder<'a>,
    /// The time limits for each process.
    time: TimeLimits,
    pub max_file_size: u64,
}

fn system_error(what: &str, error: &io::Error) -> Abort {
    Abort::SystemError(format!("cannot {what}: {error}"))
}

pub(super) fn first_lines(text: &[u8], count: usize) -> String {
    String::from_utf8_lossy(text).lines().take(count).collect::<Vec<_>>().join("\n")
}

/// Returns the last few lines of a process's messages, which is where a crash is usually explained.
pub(super) fn last_lines(errors: &[u8]) -> String {
    last_lines_of(errors, 3)
}

pub(super) fn last_lines_of(text: &[u8], count: usize) -> String {
    let text = String::from_utf8_lossy(&text[text.len().saturating_sub(700 * count)..]);
    let lines: Vec<&str> = text.trim_end().lines().collect();
    lines[lines.len().saturating_sub(count)..].join("\n")
}

impl EarlyExit {
    pub fn failed(symptom: Symptom, what: impl Into<String>, messages: String) -> Self {
        EarlyExit::Decided(Behaviour::failed(symptom, what, messages))
    }

    /// Describes a tool's complaint about the generated code. `opcode` belongs to the instruction
    /// that failed, if the code got as far as running.
    pub fn complaint(what: String, messages: String, message: &str, opcode: Option<&str>) -> Self {
        // lli, yasm and ld put a file name and a position before the message.
        let message = message
            .split_once("error: ")
            .or(message.split_once("): "))
            .map_or(message, |(_, rest)| rest);
        let complaint = Complaint { message: message.into(), opcode: opcode.map(Into::into) };
        EarlyExit::Decided(Behaviour::Failed(ProcessFailure {
            symptom: Symptom::BadCode,
            description: what,
            messages,
            complaint: Some(complaint).filter(|_| !message.is_empty()),
        }))
    }
}

impl<'a> CaseFolder<'a> {
    pub fn new(time: TimeLimits, is_interrupted: &'a AtomicBool) -> Result<Self, Abort> {
        let folder = Folder::new(is_interrupted)
            .map_err(|error| system_error("make a temporary folder", &error))?;
        Ok(Self { folder, time, max_file_size: MAX_FILE_SIZE })
    }

    pub fn write(&self, name: &str, contents: &[u8]) -> Result<(), EarlyExit> {
        // The compiler may have left a link or a pipe of that name.
        let _ = fs::remove_file(self.folder.path(name));
        let written = fs::write(self.folder.path(name), contents);
        written.map_err(|error| EarlyExit::Aborted(system_error("write a temporary file", &error)))
    }

    pub fn run_unchecked(
        &self,
        words: &[OsString],
        input: &[u8],
    ) -> Result<FinishedProcess, EarlyExit> {
        match self.folder.run(&self.folder.path(""), self.max_file_size, words, input, self.time) {
            Ok(FinishedProcess { termination: Termination::Interrupted, .. }) => {
                Err(EarlyExit::Aborted(Abort::Interrupted))
            }
            Ok(finished) => Ok(finished),
            Err(error) => Err(EarlyExit::Aborted(system_error("run a process", &error))),
        }
    }

    /// Returns the results of a process that exited. A crash or an exceeded limit is a failure.
    pub fn exited(
        &self,
        process_name: &str,
        FinishedProcess { termination, output, errors }: FinishedProcess,
    ) -> Result<ExitedProcess, EarlyExit> {
        let symptom = match termination {
            Termination::Status(status) => return Ok(ExitedProcess { status, output, errors }),
            Termination::Signal(_) => Symptom::Crash,
            Termination::OutOfMemory | Termination::WroteTooMuch => Symptom::Limit,
            Termination::OutOfTime | Termination::Interrupted => Symptom::Timeout,
        };
        let what = termination.description(self.time.elapsed);
        Err(EarlyExit::failed(symptom, format!("{process_name} {what}"), last_lines(&errors)))
    }

    pub fn run(
        &self,
        process_name: &str,
        words: &[OsString],
        input: &[u8],
    ) -> Result<ExitedProcess, EarlyExit> {
        self.exited(process_name, self.run_unchecked(words, input)?)
    }
}

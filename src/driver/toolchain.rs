//! Runs the system's compiler, assembler and linker.

use std::ffi::OsStr;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

use tempfile::TempDir;

use super::Error;
use crate::interruption::SignalGuard;

pub(crate) enum ToolError {
    Rejected { step: &'static str, stderr: String },
    Other(Error),
}

#[derive(Clone, Copy)]
pub(super) struct Tool {
    command: &'static str,
    role: &'static str,
    package: &'static str,
}

pub(super) const CC: Tool = Tool { command: "cc", role: "a C compiler", package: "gcc or clang" };
pub(super) const AR: Tool = Tool { command: "ar", role: "an archiver", package: "binutils" };
pub(super) const LD: Tool = Tool { command: "ld", role: "a linker", package: "binutils" };
pub(super) const YASM: Tool = Tool { command: "yasm", role: "an assembler", package: "yasm" };

pub(crate) fn is_executable(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|data| data.is_file() && data.permissions().mode() & 0o111 != 0)
}

pub(crate) fn find_on_path(command: impl AsRef<Path>) -> Option<PathBuf> {
    // Without a PATH, the C library looks in these folders.
    let folders = env::var_os("PATH").unwrap_or("/bin:/usr/bin".into());
    env::split_paths(&folders).map(|folder| folder.join(&command)).find(|path| is_executable(path))
}

/// A temporary folder in which tools are run. The tools see only file names that advcalc chooses,
/// so they cannot mistake the name of a user's file for an option.
pub(super) struct BuildFolder {
    folder: TempDir,
    /// The guard that removes the folder on a signal. It is the last field so that it is dropped
    /// last.
    _signals: SignalGuard,
}

impl BuildFolder {
    /// Creates the folder after checking that `tools` are installed. The error names all the
    /// missing tools, so that the user can install them in one step.
    pub fn with_tools(tools: &[Tool]) -> Result<Self, ToolError> {
        let missing: Vec<_> = (tools.iter().filter(|tool| find_on_path(tool.command).is_none()))
            .map(|Tool { command, role, package }| {
                format!("{role} named `{command}` (install the package {package})")
            })
            .collect();
        if !missing.is_empty() {
            let message = format!("the PATH does not contain {}", missing.join(", or "));
            return Err(ToolError::Other(Error::Host(message)));
        }
        let signals = SignalGuard::new();
        let folder =
            tempfile::tempdir().map_err(|error| failed("make a temporary folder", error))?;
        signals.remove_on_signal(folder.path());
        Ok(Self { folder, _signals: signals })
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<(), ToolError> {
        fs::write(self.folder.path().join(name), contents)
            .map_err(|error| failed("write a temporary file", error))
    }

    /// Writes the objects to files for a linker, and returns the file names.
    pub fn write_objects<'a>(
        &self,
        objects: impl Iterator<Item = &'a [u8]>,
    ) -> Result<Vec<String>, ToolError> {
        let write = |(index, bytes): (usize, &[u8])| {
            let name = format!("input{}.o", index + 1);
            self.write(&name, bytes).map(|()| name)
        };
        objects.enumerate().map(write).collect()
    }

    pub fn read(&self, name: &str) -> Result<Vec<u8>, ToolError> {
        fs::read(self.folder.path().join(name))
            .map_err(|error| failed("read a temporary file", error))
    }

    /// Runs `tool` in the folder. `step` names the work in the error message if the tool fails.
    pub fn run(
        &self,
        step: &'static str,
        tool: Tool,
        arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
    ) -> Result<(), ToolError> {
        let outcome = Command::new(tool.command)
            .current_dir(self.folder.path())
            .args(arguments)
            .output()
            .map_err(|error| failed(&format!("run `{}`", tool.command), error))?;
        if outcome.status.success() {
            return Ok(());
        }
        Err(ToolError::Rejected { step, stderr: String::from_utf8_lossy(&outcome.stderr).into() })
    }
}

fn failed(what: &str, error: io::Error) -> ToolError {
    ToolError::Other(Error::Host(format!("cannot {what}: {error}")))
}

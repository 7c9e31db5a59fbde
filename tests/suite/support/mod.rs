//! This module runs advcalc and other tools in a temporary folder.

mod browser;
mod connection;
mod processes;
mod routes;
mod size;

use std::ffi::OsStr;
use std::fs;
use std::io::{Seek, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

pub use browser::Browser;
pub use connection::Connection;
pub use processes::{spawn_on_terminal, thread_states, wait_until};
pub use routes::{Route, has_i386_tools, library_with_traps};
pub use size::{announce_skipped, is_full_size, quick_or_full, runs_at_full_size, setting};

pub const ADVCALC: &str = env!("CARGO_BIN_EXE_advcalc");

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Returns the files in a folder of the project and in its subfolders, sorted by path.
pub fn files_under(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let entries = fs::read_dir(in_project("").join(folder)).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
        .into_iter()
        .flat_map(|path| if path.is_dir() { files_under(path) } else { vec![path] })
        .collect()
}

fn is_installed(tool: &str) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&path).any(|folder| folder.join(tool).is_file())
}

/// Returns whether a tool is installed. A test skips the checks that need a missing tool, but in CI
/// a missing tool is a failure.
pub fn has_tool(tool: &str) -> bool {
    let is_there = is_installed(tool);
    if !is_there {
        assert!(!size::is_ci(), "CI must install `{tool}`");
        announce_skipped(&format!("the checks that need `{tool}`"));
    }
    is_there
}

pub const SEGMENTATION_FAULT: i32 = 128 + libc::SIGSEGV;

/// Works like `str::contains`, but fails for an empty `part`, which every text would contain.
#[track_caller]
pub fn contains(text: &str, part: &str) -> bool {
    assert!(!part.is_empty(), "the expected text is empty, so this check could never fail");
    text.contains(part)
}

#[track_caller]
pub fn assert_contains(text: &str, part: &str) {
    assert!(contains(text, part), "`{part}` is not in:\n{text:.3000}");
}

#[test]
#[should_panic = "could never fail"]
fn an_empty_expected_text_is_rejected() {
    Folder::new().shell("echo anything >&2").reports("");
}

/// This is the exit status, the standard output and the standard error of a process that has ended.
/// If a signal ended the process, the status is 128 plus the signal's number.
pub struct FinishedProcess {
    pub status: i32,
    pub output: Vec<u8>,
    pub errors: String,
}

impl From<Output> for FinishedProcess {
    fn from(Output { status, stdout, stderr }: Output) -> Self {
        Self {
            status: status.code().or(status.signal().map(|signal| 128 + signal)).unwrap(),
            output: stdout,
            errors: String::from_utf8_lossy(&stderr).into_owned(),
        }
    }
}

impl FinishedProcess {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.output).into_owned()
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{:.3000}", self.errors);
        self
    }

    #[track_caller]
    pub fn prints(self, expected: &str) -> Self {
        assert_eq!(self.text(), expected, "{:.3000}", self.errors);
        self
    }

    #[track_caller]
    pub fn reports(self, part: &str) -> Self {
        assert_contains(&self.errors, part);
        self
    }

    #[track_caller]
    pub fn silently(self) -> Self {
        assert_eq!(self.errors, "");
        self
    }
}

pub struct Folder {
    directory: tempfile::TempDir,
    /// This is the standard input of every command that `shell` runs in the folder.
    input: Vec<u8>,
    /// These shell commands, such as `ulimit`, run before every script.
    preamble: String,
}

impl Folder {
    pub fn new() -> Self {
        let preamble = "ulimit -t 120".into();
        Self { directory: tempfile::tempdir().unwrap(), input: Vec::new(), preamble }
    }

    /// Returns a folder for a long run, without the limit on processor time.
    pub fn without_time_limit() -> Self {
        Self { preamble: ":".into(), ..Self::new() }
    }

    pub fn containing(name: &str, contents: impl AsRef<[u8]>) -> Self {
        Self::new().with(name, contents)
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn reading(self, input: impl Into<Vec<u8>>) -> Self {
        Self { input: input.into(), ..self }
    }

    pub fn after(self, commands: &str) -> Self {
        Self { preamble: format!("{}; {commands}", self.preamble), ..self }
    }

    /// Makes the programs that run here collect garbage at every allocation, and overwrite what
    /// they free.
    pub fn stressing_the_collector(self) -> Self {
        self.after("export ADVCALC_GC_STRESS=1")
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.directory.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let name = |path: PathBuf| path.file_name().unwrap().to_str().unwrap().to_owned();
        files_under(self.path("")).into_iter().map(name).collect()
    }

    /// Runs a shell command, in which `advcalc`, `advcalc2ir` and `udf` are the binaries under
    /// test.
    pub fn shell(&self, script: &str) -> FinishedProcess {
        self.shell_with(script, &[] as &[&str])
    }

    /// Returns a shell command that has not been started. It has the default action for every
    /// signal, however the tests were started.
    pub fn command(&self, script: &str) -> Command {
        processes::with_default_signals(self.plain_command(script))
    }

    fn plain_command(&self, script: &str) -> Command {
        let binaries = Path::new(ADVCALC).parent().unwrap().display();
        // With an absolute path, the standard library can start the shell without forking this large
        // process.
        let mut command = Command::new("/bin/sh");
        command
            .args(["-c", &format!("{}; {script}", self.preamble), "sh"])
            .env("PATH", format!("{binaries}:{}", std::env::var("PATH").unwrap()))
            .env_remove("NO_COLOR")
            .current_dir(self.path(""));
        command
    }

    /// Runs a shell command with `arguments` as `"$@"`.
    pub fn shell_with(&self, script: &str, arguments: &[impl AsRef<OsStr>]) -> FinishedProcess {
        let mut input = tempfile::tempfile().unwrap();
        input.write_all(&self.input).unwrap();
        input.rewind().unwrap();
        self.plain_command(script).args(arguments).stdin(input).output().unwrap().into()
    }
}

/// Writes a generated program to `target/tmp` and returns its path. A test that passes removes the
/// file, so only the programs that fail remain. The name has a random part, because tests that run
/// at the same time use the same seeds.
pub fn save_program(stem: &str, extension: &str, text: impl AsRef<[u8]>) -> String {
    let (mut file, path) = tempfile::Builder::new()
        .prefix(&format!("{stem}-"))
        .suffix(&format!(".{extension}"))
        .tempfile_in(env!("CARGO_TARGET_TMPDIR"))
        .unwrap()
        .keep()
        .unwrap();
    file.write_all(text.as_ref()).unwrap();
    path.display().to_string()
}

/// Calls `work` on each item, using all cores.
pub fn in_parallel<T: Send>(items: Vec<T>, work: impl Fn(T) + Sync) {
    let queue = std::sync::Mutex::new(items.into_iter());
    let next = || queue.lock().unwrap().next();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().unwrap().get() {
            scope.spawn(|| std::iter::from_fn(next).for_each(&work));
        }
    });
}

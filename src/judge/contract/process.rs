//! Runs an untrusted process with limits on its time, memory and output. This is not a sandbox: the
//! process has all the user's permissions.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};
use tempfile::TempDir;

/// The limit in bytes for each file, including standard output and standard error.
pub(super) const MAX_FILE_SIZE: u64 = 16 << 20;
const MAX_FOLDER_SIZE: u64 = 64 << 20;
/// The limit on resident memory. A limit on the address space would stop sanitisers, Go and Java
/// from starting.
const MAX_MEMORY: u64 = 1 << 30;
/// The time between checks of memory and files. Most runs end before the first check.
const INSPECTION_INTERVAL: Duration = Duration::from_millis(100);

#[derive(Clone, Copy)]
pub(super) struct TimeLimits {
    pub elapsed: Duration,
    /// The limit on the time that a process spends computing or asleep. That leaves out waiting for
    /// a processor, so this limit can be much lower, even on a busy machine.
    pub active: Duration,
}

/// What the processes of a group are using.
#[derive(Default)]
struct Usage {
    /// The resident memory in bytes.
    memory: u64,
    processor_time: Duration,
    is_runnable: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Termination {
    Status(u8),
    Signal(i32),
    OutOfTime,
    OutOfMemory,
    WroteTooMuch,
    /// The user interrupted the judge.
    Interrupted,
}

pub(super) struct FinishedProcess {
    pub termination: Termination,
    pub output: Vec<u8>,
    pub errors: Vec<u8>,
}

/// A new folder to run programs in. It is removed when this is dropped.
pub(super) struct Folder<'a> {
    /// The parent of the folder that the programs see. It contains the files of the standard
    /// streams.
    outer: TempDir,
    is_interrupted: &'a AtomicBool,
}

impl TimeLimits {
    pub fn only_elapsed(elapsed: Duration) -> Self {
        Self { elapsed, active: Duration::MAX }
    }
}

impl<'a> Folder<'a> {
    pub fn new(is_interrupted: &'a AtomicBool) -> io::Result<Self> {
        let outer = tempfile::Builder::new().prefix("advcalc-judge").tempdir()?;
        let folder = Self { outer, is_interrupted };
        fs::create_dir(folder.path(""))?;
        Ok(folder)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.outer.path().join("work").join(name)
    }

    /// Reads a file, or returns `None` unless it is a regular file. Opening a pipe could block.
    pub fn read(&self, name: &str) -> Option<Vec<u8>> {
        Some(self.path(name))
            .filter(|path| path.is_file())
            .and_then(|path| read_up_to_limit(&path).ok())
    }

    /// Returns the alphabetically first name among the files with this extension.
    pub fn find(&self, extension: &str) -> Option<String> {
        let names = fs::read_dir(self.path(""))
            .ok()?
            .filter_map(|entry| entry.ok()?.file_name().into_string().ok());
        names.filter(|name| name.rsplit_once('.').is_some_and(|(_, own)| own == extension)).min()
    }

    /// Runs a command in `working_folder`. Its standard streams are files, as under the courses'
    /// graders, because some compilers rewind their input.
    pub fn run(
        &self,
        working_folder: &Path,
        max_file_size: u64,
        words: &[OsString],
        input: &[u8],
        time: TimeLimits,
    ) -> io::Result<FinishedProcess> {
        let stream = |name| self.outer.path().join(name);
        fs::write(stream("stdin"), input)?;
        // The limit on processor time stops the process even if the judge itself is killed. It is
        // generous, because processor time adds up over threads. `ulimit -f` counts 512-byte
        // blocks.
        let blocks = max_file_size / 512;
        let seconds = 8 * (time.elapsed.as_secs() + 1);
        let limits = format!("ulimit -c 0; ulimit -f {blocks}; ulimit -t {seconds}; ");
        let mut child = Command::new("/bin/sh")
            .args(["-c", &format!("{{ {limits}}} 2>/dev/null; exec \"$@\""), "sh"])
            .args(words)
            .current_dir(working_folder)
            .env("TMPDIR", self.outer.path())
            .stdin(File::open(stream("stdin"))?)
            .stdout(File::create(stream("stdout"))?)
            .stderr(File::create(stream("stderr"))?)
            .process_group(0)
            .spawn()?;
        let group = Pid::from_child(&child);
        let cut_short = self.watch(group, time);
        // The whole group is killed before its leader is reaped, so the ID cannot have been reused.
        let _ = kill_process_group(group, Signal::KILL);
        let _ = child.kill();
        let status = child.wait()?;
        let [output, errors] =
            ["stdout", "stderr"].map(|name| read_up_to_limit(&stream(name)).unwrap_or_default());
        // A program may ignore SIGXFSZ, so the size of its output is checked too.
        let is_full = |bytes: &[u8]| bytes.len() as u64 >= MAX_FILE_SIZE;
        let too_much_output =
            (is_full(&output) || is_full(&errors)).then_some(Termination::WroteTooMuch);
        let cut_short = cut_short?.filter(|&termination| {
            termination == Termination::Interrupted || too_much_output.is_none()
        });
        Ok(FinishedProcess {
            termination: cut_short.or(too_much_output).unwrap_or(Termination::of(status)),
            output,
            errors,
        })
    }

    /// Waits for the group's leader to end, or returns the reason why it must be killed.
    fn watch(&self, group: Pid, time: TimeLimits) -> io::Result<Option<Termination>> {
        let began = Instant::now();
        let mut next_inspection = INSPECTION_INTERVAL;
        let [mut computing, mut asleep] = [Duration::ZERO; 2];
        let without_reaping = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        loop {
            let has_ended = waitid(WaitId::Pid(group), without_reaping)?.is_some();
            let elapsed = began.elapsed();
            if self.is_interrupted.load(Ordering::Relaxed) {
                return Ok(Some(Termination::Interrupted));
            } else if has_ended {
                return Ok(None);
            } else if elapsed > time.elapsed {
                return Ok(Some(Termination::OutOfTime));
            } else if elapsed > next_inspection {
                next_inspection = elapsed + INSPECTION_INTERVAL;
                let usage = Usage::of(group);
                if !usage.is_runnable {
                    let computed = usage.processor_time.saturating_sub(computing);
                    asleep += INSPECTION_INTERVAL.saturating_sub(computed);
                }
                computing = usage.processor_time;
                if usage.memory > MAX_MEMORY {
                    return Ok(Some(Termination::OutOfMemory));
                } else if computing + asleep > time.active {
                    return Ok(Some(Termination::OutOfTime));
                } else if is_overfull(self.outer.path()) {
                    return Ok(Some(Termination::WroteTooMuch));
                }
            }
            // The sleep grows with the elapsed time, so polling adds only a few percent to a run.
            std::thread::sleep(
                (elapsed / 16).clamp(Duration::from_micros(200), Duration::from_millis(10)),
            );
        }
    }
}

impl Termination {
    fn of(status: ExitStatus) -> Self {
        match status.signal() {
            Some(signal) if signal == Signal::XFSZ.as_raw() => Termination::WroteTooMuch,
            Some(signal) if signal == Signal::XCPU.as_raw() => Termination::OutOfTime,
            Some(signal) => Termination::Signal(signal),
            None => Termination::Status(status.code().unwrap_or_default() as u8),
        }
    }

    /// Returns a predicate that says how the process ended. `time` was its time limit.
    pub fn description(self, time: Duration) -> String {
        match self {
            Termination::Status(status) => format!("exited with the status {status}"),
            Termination::Signal(signal) => {
                format!(
                    "crashed with {}",
                    signal_hook::low_level::signal_name(signal).unwrap_or("a signal")
                )
            }
            Termination::OutOfMemory => "used more than 1 GiB of memory".into(),
            Termination::WroteTooMuch => "wrote too much output".into(),
            Termination::OutOfTime | Termination::Interrupted => {
                format!("did not end within {} s", time.as_secs_f32())
            }
        }
    }

    /// Decodes the status 128 + N as the signal N, which is how a wrapper script reports a crash.
    pub fn seen_through_a_shell(self) -> Self {
        match self {
            Termination::Status(status @ 129..=159) => {
                Self::of(ExitStatus::from_raw(i32::from(status) - 128))
            }
            other => other,
        }
    }
}

fn read_up_to_limit(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_FILE_SIZE).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl Usage {
    fn of(group: Pid) -> Self {
        let mut usage = Self::default();
        for entry in fs::read_dir("/proc").into_iter().flatten().flatten() {
            let status = fs::read_to_string(entry.path().join("stat")).unwrap_or_default();
            // proc(5) lists the fields. The second is a name in parentheses, which may contain
            // spaces. Counting from 0 after the name, field 0 is the state, 2 the process group, 11
            // to 14 the clock ticks of the process and its finished children, and 21 the resident
            // pages.
            let fields = Vec::from_iter(status.rsplit_once(") ").unwrap_or_default().1.split(' '));
            let number = |index: usize| {
                fields.get(index).and_then(|field| field.parse::<u64>().ok()).unwrap_or(0)
            };
            if number(2) == group.as_raw_pid() as u64 {
                let ticks: u64 = (11..=14).map(number).sum();
                usage.memory += number(21) * rustix::param::page_size() as u64;
                usage.processor_time +=
                    Duration::from_millis(ticks * 1000 / rustix::param::clock_ticks_per_second());
                usage.is_runnable |= matches!(fields[0], "R" | "D");
            }
        }
        usage
    }
}

fn is_overfull(folder: &Path) -> bool {
    /// Each file counts as at least this many bytes, so that many empty files exceed the limit too.
    const MIN_FILE_SIZE: u64 = 4096;
    let mut size = 0;
    let mut unvisited = vec![folder.to_owned()];
    while let Some(folder) = unvisited.pop() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let Ok(data) = entry.metadata() else { continue };
            unvisited.extend(data.is_dir().then(|| entry.path()));
            size += data.len().max(MIN_FILE_SIZE);
            if size > MAX_FOLDER_SIZE {
                return true;
            }
        }
    }
    false
}

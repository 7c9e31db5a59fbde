//! This module runs and times whole processes.

use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::Instant;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const INSTALLED: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/advcalc");
const MIN_ROUNDS: usize = 5;
/// Short commands are run for more rounds, until this many seconds have passed.
const MIN_TOTAL_SECONDS: f64 = 1.5;

#[derive(Clone)]
pub struct Process {
    words: Vec<PathBuf>,
    input: Vec<u8>,
    /// If this file is set, the process reads it instead of `input`.
    input_file: Option<PathBuf>,
}

pub fn process(words: &[&dyn AsRef<OsStr>]) -> Process {
    Process {
        words: words.iter().map(|word| word.as_ref().into()).collect(),
        input: Vec::new(),
        input_file: None,
    }
}

pub fn advcalc(words: &[&dyn AsRef<OsStr>]) -> Process {
    process(&[&[&INSTALLED as &dyn AsRef<OsStr>], words].concat())
}

/// Copies the compiler, as `cargo install` does. The file that the linker has just written is in
/// the page cache in small pages, and takes a quarter longer to start than any copy of it.
pub fn install() -> Result<()> {
    std::fs::copy(env!("CARGO_BIN_EXE_advcalc"), INSTALLED)?;
    Ok(())
}

pub fn program(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs").join(name)
}

impl Process {
    pub fn reading(self, input: impl Into<Vec<u8>>) -> Self {
        Self { input: input.into(), ..self }
    }

    pub fn reading_file(self, path: &Path) -> Self {
        Self { input_file: Some(path.into()), ..self }
    }

    /// Runs the process, and returns its standard output and standard error.
    pub fn outputs(&self) -> Result<(Vec<u8>, String)> {
        self.run(Stdio::piped)
    }

    pub fn output(&self) -> Result<Vec<u8>> {
        Ok(self.outputs()?.0)
    }

    /// Runs the process, and returns its peak memory use in bytes.
    pub fn peak_memory(&self) -> Result<f64> {
        let words =
            ["time", "-f", "%M"].map(PathBuf::from).into_iter().chain(self.words.clone()).collect();
        let (_, errors) = Self { words, ..self.clone() }.outputs()?;
        Ok(errors.lines().last().unwrap_or_default().parse::<f64>()? * 1024.0)
    }

    /// Runs the process for at most `seconds`, and returns its output whatever its exit status.
    pub fn output_within(&self, seconds: f64) -> Result<String> {
        let limit = ["timeout".into(), seconds.to_string().into()];
        let words = limit.into_iter().chain(self.words.clone()).collect();
        Ok(String::from_utf8(Self { words, ..self.clone() }.finish(Stdio::piped)?.stdout)?)
    }

    fn run(&self, sink: fn() -> Stdio) -> Result<(Vec<u8>, String)> {
        let output = self.finish(sink)?;
        let errors = String::from_utf8_lossy(&output.stderr).into_owned();
        if output.status.success() {
            Ok((output.stdout, errors))
        } else {
            Err(format!("{:?} failed: {errors}", self.words).into())
        }
    }

    fn finish(&self, sink: fn() -> Stdio) -> Result<Output> {
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]).stdin(Stdio::piped()).stdout(sink()).stderr(sink());
        if let Some(path) = &self.input_file {
            command.stdin(std::fs::File::open(path)?);
        }
        // The two OpenBLAS variables slow OpenBLAS down on some machines, and Cargo's library path
        // would slow the start of every process.
        command
            .env_remove("OPENBLAS_CORETYPE")
            .env_remove("OPENBLAS_L2_SIZE")
            .env_remove("LD_LIBRARY_PATH");
        let mut child = command
            .spawn()
            .map_err(|error| format!("cannot start {}: {error}", self.words[0].display()))?;
        let pipe = child.stdin.take().filter(|_| !self.input.is_empty());
        Ok(std::thread::scope(|scope| {
            if let Some(mut pipe) = pipe {
                scope.spawn(move || pipe.write_all(&self.input));
            }
            child.wait_with_output()
        })?)
    }
}

pub fn require_equal(what: &str, own: &[u8], peer: &[u8]) -> Result<()> {
    if own == peer && !own.is_empty() {
        Ok(())
    } else {
        Err(format!("the outputs of {what} differ").into())
    }
}

/// Returns the median time of each process in seconds. The runs are interleaved, so that a change
/// in the machine's load affects all the processes equally.
pub fn time_interleaved<const COUNT: usize>(processes: [&Process; COUNT]) -> Result<[f64; COUNT]> {
    let mut times = [const { Vec::new() }; COUNT];
    let began = Instant::now();
    while times[0].len() < MIN_ROUNDS || began.elapsed().as_secs_f64() < MIN_TOTAL_SECONDS {
        for (process, times) in processes.iter().zip(&mut times) {
            let start = Instant::now();
            process.run(Stdio::null)?;
            times.push(start.elapsed().as_secs_f64());
        }
    }
    Ok(times.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[times.len() / 2]
    }))
}

/// Prints a row of the table, and returns its ratio.
pub fn row(measure: &str, own: f64, peer: f64) -> f64 {
    let milliseconds =
        |seconds: f64| format!("{:.*} ms", usize::from(seconds < 0.1), seconds * 1e3);
    let ratio = own / peer;
    let digits = if ratio < 0.05 { 3 } else { 2 };
    println!("| {measure} | {} | {} | {ratio:.digits$} |", milliseconds(own), milliseconds(peer));
    ratio
}

/// Checks that two processes print the same output, times them, and returns the ratio.
pub fn race(measure: &str, own: &Process, peer: &Process) -> Result<f64> {
    require_equal(measure, &own.output()?, &peer.output()?)?;
    let [own, peer] = time_interleaved([own, peer])?;
    Ok(row(measure, own, peer))
}

//! Runs the code that a student's compiler has generated. Except for most LLVM IR, the code runs in
//! a separate process, with limits on its time, memory and output.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use tempfile::TempDir;

use super::case_folder::{CaseFolder, EarlyExit, ExitedProcess};
use super::command::for_shell;
use super::llvm_runner::LlvmRunner;
use crate::driver::i386;

const PROGRAM: &str = "the generated code";
/// The exit statuses with which the IFJcode20 interpreter reports an error in the code.
const INTERPRETER_ERRORS: std::ops::RangeInclusive<u8> = 51..=60;
const FIRST_RUN_TIME_ERROR: u8 = 53;

pub(crate) enum Runner {
    /// AdvCalc is an interpreter, and generates no code.
    Nothing,
    Llvm(LlvmRunner),
    /// The path of advcalc itself, which interprets IFJcode20.
    Interpreter(PathBuf),
    /// yasm and ld, with the user's runtime library (`--rts`), or else with advcalc's, which is
    /// written to the temporary `own_folder`.
    I386 {
        library: PathBuf,
        own_folder: Option<TempDir>,
    },
}

fn words<const COUNT: usize>(words: [&dyn AsRef<OsStr>; COUNT]) -> Vec<OsString> {
    words.iter().map(|word| word.as_ref().into()).collect()
}

impl Runner {
    /// Returns a shell command with which the user can build and run the code, if there is any.
    pub fn run_command(&self, code_name: &str) -> Option<String> {
        Some(match self {
            Runner::Nothing => return None,
            Runner::Llvm(LlvmRunner { lli: Some(lli), .. }) => {
                for_shell(&words([&lli.file_name()?, &code_name]))
            }
            Runner::Llvm(_) => format!("advcalc run {code_name}"),
            Runner::Interpreter(_) => format!("advcalc run --int-bits 32 {code_name}"),
            Runner::I386 { library, own_folder } => {
                let (preparation, library) = match own_folder {
                    Some(_) => {
                        ("advcalc runtime --target i386 -o . && ", i386::LIBRARY_NAME.into())
                    }
                    None => ("", for_shell(&[library])),
                };
                format!(
                    "yasm -felf32 {code_name} && {preparation}ld -m elf_i386 -o file file.o {library} && ./file"
                )
            }
        })
    }

    /// Runs the code. `is_right` judges a result, for a runner that has a second opinion to ask.
    pub(super) fn run(
        &self,
        case_folder: &CaseFolder,
        code_name: &str,
        code: &[u8],
        input: &[u8],
        is_right: &dyn Fn(&ExitedProcess) -> bool,
    ) -> Result<ExitedProcess, EarlyExit> {
        case_folder.write(code_name, code)?;
        match self {
            Runner::Nothing => {
                Ok(ExitedProcess { status: 0, output: code.into(), errors: Vec::new() })
            }
            Runner::Llvm(runner) => runner.run(case_folder, code_name, code, is_right),
            Runner::Interpreter(advcalc) => {
                let command = words([
                    advcalc,
                    &"run",
                    &"--int-bits=32",
                    &"--message-format=json",
                    &code_name,
                ]);
                let exited = case_folder.run(PROGRAM, &command, input)?;
                if INTERPRETER_ERRORS.contains(&exited.status) {
                    let what = format!("the interpreter stopped with the status {}", exited.status);
                    let messages = failed_instruction(&exited.errors, code).unwrap_or_default();
                    // The messages start with `line N: OPCODE`.
                    let opcode = messages
                        .split_whitespace()
                        .nth(2)
                        .filter(|_| exited.status >= FIRST_RUN_TIME_ERROR);
                    let message = messages.lines().last().unwrap_or_default();
                    return Err(EarlyExit::complaint(what, messages.clone(), message, opcode));
                }
                Ok(exited)
            }
            Runner::I386 { library, .. } => {
                let assemble = words([&"yasm", &"-felf32", &code_name, &"-o", &"file.o"]);
                let link = words([&"ld", &"-m", &"elf_i386", &"-o", &"file", &"file.o", library]);
                for (tool, command) in [("yasm", assemble), ("ld", link)] {
                    let exited = case_folder.run(tool, &command, &[])?;
                    if exited.status != 0 {
                        let what = format!("{tool} rejected the code");
                        let messages = first_error(&exited.errors, code);
                        let message = messages.lines().last().unwrap_or_default();
                        return Err(EarlyExit::complaint(what, messages.clone(), message, None));
                    }
                }
                case_folder.run(PROGRAM, &words([&"./file"]), input)
            }
        }
    }
}

fn quoted_line(code: &[u8], number: u64) -> Option<String> {
    let line =
        code.split(|&byte| byte == b'\n').nth(usize::try_from(number).ok()?.checked_sub(1)?)?;
    Some(format!("line {number}: {}", String::from_utf8_lossy(line.trim_ascii())))
}

/// Returns the interpreter's error message, and the instruction that it points at. The program's
/// own debugging output may be mixed with the JSON diagnostics.
fn failed_instruction(diagnostics: &[u8], code: &[u8]) -> Option<String> {
    let lines = diagnostics.split(|&byte| byte == b'\n');
    let mut diagnostics =
        lines.filter_map(|line| serde_json::from_slice::<serde_json::Value>(line).ok());
    let diagnostic = diagnostics.find(|diagnostic| diagnostic["severity"] == "error")?;
    let message = diagnostic["message"].as_str()?;
    let instruction = diagnostic["line"].as_u64().and_then(|number| quoted_line(code, number));
    Some(instruction.map_or(message.into(), |instruction| format!("{instruction}\n{message}")))
}

/// Returns the first error of yasm or ld, with the line of code if the error names one.
fn first_error(errors: &[u8], code: &[u8]) -> String {
    let errors = String::from_utf8_lossy(errors);
    let is_error =
        |line: &&str| ["error", "undefined", "multiple"].iter().any(|word| line.contains(word));
    let message = errors.lines().find(is_error).or(errors.lines().next()).unwrap_or_default();
    let instruction =
        message.split(':').nth(1).and_then(|number| quoted_line(code, number.parse().ok()?));
    instruction.map_or(message.into(), |instruction| format!("{instruction}\n{message}"))
}

//! Runs one case (a test program with its expected result) through a student's compiler, and then
//! runs the generated code, as the course's grader would. Where the compiler departs from the
//! grader's conventions (the *contract*), the attempt works around that and records a violation.

use super::case_folder::{CaseFolder, EarlyExit, ExitedProcess, last_lines};
use super::command::CompilerCommand;
use super::process::FinishedProcess;
use super::runner::Runner;
use super::violation::{Violation, error_lines, fixed_answers};
use crate::Language;
use crate::judge::generate::Case;
use crate::judge::{Abort, Behaviour, Symptom, answers};
use crate::lang::calc::error_line;

/// The last input line for a calculator that ignores the end of its input. The calculator prints
/// this number, which shows where the real answers end.
const SENTINEL: &str = "1357924680";
const HEADER: &[u8] = b".ifjcode20";

/// A way of calling the compiler.
#[derive(Clone)]
pub(super) struct Invocation {
    pub command: CompilerCommand,
    /// The contract violation that this invocation works around.
    pub works_around: Option<Violation>,
}

pub(super) struct Attempt<'a> {
    pub language: Language,
    pub case: &'a Case,
    pub invocation: &'a Invocation,
    pub runner: &'a Runner,
    pub case_folder: CaseFolder<'a>,
    /// The violations that were worked around, each with the behaviour that shows it.
    pub violations: Vec<(Violation, Behaviour)>,
    /// The LLVM IR that the compiler generated, if it did.
    pub code: Option<Vec<u8>>,
}

impl ExitedProcess {
    fn to_behaviour(&self) -> Behaviour {
        Behaviour::Ran { output: self.output.clone(), status: self.status }
    }

    fn rejection(&self) -> EarlyExit {
        let messages = last_lines(if self.errors.is_empty() { &self.output } else { &self.errors });
        EarlyExit::Decided(Behaviour::Rejected { status: self.status, messages })
    }
}

fn bad_code(description: impl Into<String>, messages: String) -> Behaviour {
    Behaviour::failed(Symptom::BadCode, description, messages)
}

impl Attempt<'_> {
    pub fn run(&mut self) -> Result<Behaviour, Abort> {
        let outcome = match self.language {
            Language::AdvCalc => self.try_calculator(),
            Language::AdvCalcPlusPlus => self.try_transpiler(),
            _ => self.try_compiler(),
        };
        match outcome {
            Ok(behaviour) | Err(EarlyExit::Decided(behaviour)) => Ok(behaviour),
            Err(EarlyExit::Aborted(abort)) => Err(abort),
        }
    }

    /// Runs the compiler. The source is both in a file and on standard input, so it can read
    /// either.
    fn run_compiler(&self, source: &[u8]) -> Result<FinishedProcess, EarlyExit> {
        self.case_folder.write(self.invocation.command.source_name, source)?;
        let mut finished =
            self.case_folder.run_unchecked(&self.invocation.command.words(), source)?;
        finished.termination = finished.termination.seen_through_a_shell();
        Ok(finished)
    }

    fn is_right(&self, behaviour: &Behaviour) -> bool {
        behaviour.symptom(&self.case.expectation, self.language).is_none()
    }

    fn compile(&self) -> Result<ExitedProcess, EarlyExit> {
        self.case_folder.exited("the compiler", self.run_compiler(&self.case.program.text)?)
    }

    fn run_code(&self, code: &[u8]) -> Result<ExitedProcess, EarlyExit> {
        self.runner.run(
            &self.case_folder,
            self.invocation.command.code_name,
            code,
            &self.case.program.input,
            &|exited| self.is_right(&exited.to_behaviour()),
        )
    }

    fn try_calculator(&mut self) -> Result<Behaviour, EarlyExit> {
        let source = &self.case.program.text;
        let never_stops = self.invocation.works_around == Some(Violation::MissesEndOfInput);
        let output = if never_stops {
            // Such a calculator prints prompts until it reaches this limit, in every run.
            self.case_folder.max_file_size = (64 << 10) + 32 * source.len() as u64;
            let source = [source.strip_suffix(b"\n").unwrap_or(source), SENTINEL.as_bytes(), b""]
                .join(&b'\n');
            let mut finished = self.run_compiler(&source)?;
            match memchr::memmem::find(&finished.output, SENTINEL.as_bytes()) {
                Some(end) => finished.output.drain(..end).collect(),
                None => self.case_folder.exited("the calculator", finished)?.output,
            }
        } else {
            self.case_folder.exited("the calculator", self.run_compiler(source)?)?.output
        };
        let ran = |lines: Vec<&[u8]>| Behaviour::Ran {
            output: lines.iter().flat_map(|line| [line, &b"\n"[..]].concat()).collect(),
            status: 0,
        };
        let answers = answers(&output);
        let (fixed, violation) = fixed_answers(&answers);
        let [as_printed, fixed] = [answers, fixed].map(ran);
        Ok(match violation.filter(|_| self.is_right(&fixed)) {
            Some(violation) => {
                self.violations.push((violation, as_printed));
                fixed
            }
            None => as_printed,
        })
    }

    /// Runs an AdvCalc++ compiler, which must print its errors, or else write LLVM IR to a file.
    fn try_transpiler(&mut self) -> Result<Behaviour, EarlyExit> {
        let compiler = self.compile()?;
        if let Some(output) = self.reported_errors(&compiler) {
            return Ok(Behaviour::Ran { output, status: 0 });
        }
        if self.case.error_code.is_some() {
            let has_code = self.case_folder.folder.find("ll").is_some() && compiler.status == 0;
            self.code = self.case_folder.folder.read(self.invocation.command.code_name);
            return Ok(if has_code { Behaviour::Accepted } else { compiler.to_behaviour() });
        }
        let code = self.code_in_file(&compiler, "define ");
        self.code = code.as_ref().ok().cloned();
        let program = match (code, compiler.status) {
            (code, 0) => self.run_code(&code?)?,
            // If the generated code is correct, a non-zero status is recorded as a violation.
            // Otherwise the status counts as a rejection.
            (code, _) => {
                let program = match code.and_then(|code| self.run_code(&code)) {
                    Err(exit @ (EarlyExit::Aborted(_) | EarlyExit::Decided(Behaviour::NotRun))) => {
                        return Err(exit);
                    }
                    outcome => outcome.ok(),
                };
                let program = program
                    .filter(|program| self.is_right(&program.to_behaviour()))
                    .ok_or_else(|| compiler.rejection())?;
                self.violations.push((Violation::FailingStatus, compiler.to_behaviour()));
                program
            }
        };
        self.violations.extend(
            (program.status != 0).then(|| (Violation::FailingProgram, program.to_behaviour())),
        );
        Ok(Behaviour::Ran { output: program.output, status: 0 })
    }

    /// Returns the compiler's errors rewritten as `Error on line N!`, or `None` if it printed none.
    fn reported_errors(&mut self, compiler: &ExitedProcess) -> Option<Vec<u8>> {
        let (mut numbers, mut violations) = error_lines(&compiler.output);
        // Standard error is read only for invalid programs, since it may contain debugging output.
        if numbers.is_empty() && self.case.error_code.is_some() {
            numbers = error_lines(&compiler.errors).0;
            violations = vec![Violation::ErrorsOnStandardError];
        }
        violations.extend((compiler.status != 0).then_some(Violation::FailingStatus));
        if numbers.is_empty() {
            return None;
        }
        violations.dedup();
        self.violations
            .extend(violations.into_iter().map(|violation| (violation, compiler.to_behaviour())));
        Some(numbers.iter().flat_map(|&number| (error_line(number) + "\n").into_bytes()).collect())
    }

    /// Reads the generated code from its file. If that file is missing, falls back to another file
    /// with the same extension, or to standard output if it contains `marker`, and records a
    /// violation. If there is no code at all, the case fails.
    fn code_in_file(
        &mut self,
        compiler: &ExitedProcess,
        marker: &str,
    ) -> Result<Vec<u8>, EarlyExit> {
        let folder = &self.case_folder.folder;
        let name = self.invocation.command.code_name;
        if let Some(code) = folder.read(name) {
            return Ok(code);
        }
        let other_file = name.rsplit('.').next().and_then(|extension| folder.find(extension));
        let (place, code) = match other_file.and_then(|other| Some((folder.read(&other)?, other))) {
            Some((code, other)) => (other, code),
            None if memchr::memmem::find(&compiler.output, marker.as_bytes()).is_some() => {
                ("standard output".into(), compiler.output.clone())
            }
            None => {
                return Err(EarlyExit::Decided(bad_code(
                    format!("the compiler wrote no {name}"),
                    last_lines(&compiler.errors),
                )));
            }
        };
        let evidence = bad_code(format!("the code went to {place}, not to {name}"), String::new());
        self.violations.push((Violation::CodeElsewhere, evidence));
        Ok(code)
    }

    /// Runs an IFJ20 or UDF compiler, whose exit status says whether it accepts the program.
    fn try_compiler(&mut self) -> Result<Behaviour, EarlyExit> {
        let compiler = self.compile()?;
        if compiler.status != 0 {
            return Err(compiler.rejection());
        } else if self.case.expectation.run.is_none() {
            return Ok(Behaviour::Accepted);
        }
        let code = match self.language {
            Language::Udf => self.code_in_file(&compiler, "_main")?,
            _ if self.invocation.command.names_code() => {
                self.code_in_file(&compiler, ".IFJcode20")?
            }
            _ => self.with_header(compiler.output),
        };
        Ok(self.run_code(&code)?.to_behaviour())
    }

    /// Makes the code start with `.IFJcode20`, by removing debugging output or adding the header.
    fn with_header(&mut self, code: Vec<u8>) -> Vec<u8> {
        let is_code = |line: &&[u8]| !matches!(line.trim_ascii(), [] | [b'#', ..]);
        let first_line = code.split(|&byte| byte == b'\n').find(is_code).unwrap_or(HEADER);
        if first_line.trim_ascii().to_ascii_lowercase().starts_with(HEADER) {
            return code;
        }
        let evidence = bad_code(
            "the code starts with another line",
            String::from_utf8_lossy(first_line).into(),
        );
        self.violations.push((Violation::BadHeader, evidence));
        match memchr::memmem::find(&code.to_ascii_lowercase(), HEADER) {
            Some(start) => code[start..].into(),
            None => [HEADER, &code].join(&b'\n'),
        }
    }
}

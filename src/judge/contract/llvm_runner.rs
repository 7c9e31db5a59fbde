//! Runs the LLVM IR that an AdvCalc++ compiler has generated.
//!
//! The course grades with `lli`, which takes far longer to start than a test program takes to run.
//! So advcalc runs the code first, in this process, where the subset that it reads can do no harm.
//! If `lli` is installed, it decides every case in which that run is not a clear pass.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use super::case_folder::{CaseFolder, EarlyExit, ExitedProcess, first_lines};
use crate::diagnostics::Code;
use crate::judge::explanation::{CODE_NAME, compile_code};
use crate::judge::{Abort, Behaviour, Notice, Symptom};
use crate::{Diagnostic, Exit, Source};

const OUTSIDE_SUBSET: &str =
    "some programs were not run, because their code needs `lli`, which is not installed";
const HAS_WARNING: &str = "the generated code has a warning, and `lli` is not installed to decide";

pub(crate) struct LlvmRunner {
    pub lli: Option<PathBuf>,
    /// Whether all code goes straight to `lli`.
    uses_only_lli: bool,
    /// For each reason for a notice, the message of one diagnostic. It is the first in alphabetical
    /// order, so that it does not depend on the order in which the programs run.
    notices: Mutex<BTreeMap<&'static str, String>>,
}

impl LlvmRunner {
    pub fn new(lli: Option<PathBuf>, uses_only_lli: bool) -> Self {
        Self { lli, uses_only_lli, notices: Mutex::default() }
    }

    /// Runs `code`, which is also in the file `code_name`. `is_right` judges an output.
    pub(super) fn run(
        &self,
        case_folder: &CaseFolder,
        code_name: &str,
        code: &[u8],
        is_right: &dyn Fn(&ExitedProcess) -> bool,
    ) -> Result<ExitedProcess, EarlyExit> {
        let Some(lli) = &self.lli else { return self.run_in_advcalc(code) };
        if !self.uses_only_lli
            && let Ok(exited) = self.run_in_advcalc(code)
            && exited.status == 0
            && is_right(&exited)
        {
            return Ok(exited);
        }
        // If the program crashes, lli prints a crash report about itself. That would mislead the
        // user, so the messages are removed.
        let mut finished = case_folder.run_unchecked(&[lli.into(), code_name.into()], &[])?;
        let errors = std::mem::take(&mut finished.errors);
        let exited = case_folder.exited("the generated code", finished)?;
        if exited.status == 1 && !errors.is_empty() {
            // lli starts with its own path, which is of no use to a reader on another machine.
            let messages = first_lines(&errors, 3);
            let messages = messages.trim_start_matches(&format!("{}: ", lli.display())).to_owned();
            let what = "lli rejected the code".into();
            return Err(EarlyExit::complaint(what, messages, &first_lines(&errors, 1), None));
        }
        Ok(exited)
    }

    fn run_in_advcalc(&self, code: &[u8]) -> Result<ExitedProcess, EarlyExit> {
        let abort =
            |error: &dyn ToString| EarlyExit::Aborted(Abort::SystemError(error.to_string()));
        let sources = [Source::new(CODE_NAME, code).map_err(|error| abort(&error))?];
        let compilation = compile_code(&sources).map_err(|error| abort(&error))?;
        let first = compilation.diagnostics().first();
        let Some((program, typed)) =
            compilation.program().and_then(|program| Some((program, program.as_llvm()?)))
        else {
            if first.is_some_and(|first| first.code() == Code::OutsideSubset.name()) {
                self.notice(OUTSIDE_SUBSET, first);
                return Err(EarlyExit::Decided(Behaviour::NotRun));
            }
            let what = "the code is not valid LLVM IR".into();
            let message = first.map_or("", Diagnostic::message);
            return Err(EarlyExit::complaint(what, String::new(), message, None));
        };
        // `lli` has to run such code whatever happens here, so running it here would waste time.
        if typed.may_differ_in_lli && self.lli.is_some() {
            return Err(EarlyExit::Decided(Behaviour::NotRun));
        }
        self.notice(HAS_WARNING, first);
        let execution = program.record(typed).map_err(|error| abort(&error))?;
        let failed = |symptom, what: &str| {
            Err(EarlyExit::failed(symptom, format!("the generated code {what}"), String::new()))
        };
        match execution.exit {
            None => failed(Symptom::Timeout, "did not end"),
            // Under `lli`, an undefined value usually shows as a wrong number, and the rest as
            // crashes.
            Some(Exit { fault: Some(error), .. }) => failed(
                if error.code() == Code::UndefinedValue.name() {
                    Symptom::WrongOutput
                } else {
                    Symptom::Crash
                },
                &format!("stopped: {}", error.message()),
            ),
            Some(Exit { status, .. }) => {
                Ok(ExitedProcess { status, output: execution.output, errors: Vec::new() })
            }
        }
    }

    fn notice(&self, reason: &'static str, diagnostic: Option<&Diagnostic>) {
        let Some(diagnostic) = diagnostic.filter(|_| self.lli.is_none()) else { return };
        let message = format!("{} [{}]", diagnostic.message(), diagnostic.code());
        let mut notices = self.notices.lock().unwrap_or_else(PoisonError::into_inner);
        let known = notices.entry(reason).or_insert_with(|| message.clone());
        *known = message.min(known.clone());
    }

    /// Takes the notices about the generated code, and returns them with the reason why some of it
    /// was not run.
    pub fn take_notices(&self) -> (Vec<Notice>, Option<&'static str>) {
        let notices =
            std::mem::take(&mut *self.notices.lock().unwrap_or_else(PoisonError::into_inner));
        let notice = |(&reason, detail): (_, &String)| Notice {
            test: CODE_NAME.into(),
            reason,
            detail: detail.clone(),
        };
        (
            notices.iter().map(notice).collect(),
            notices.contains_key(OUTSIDE_SUBSET).then_some(OUTSIDE_SUBSET),
        )
    }
}

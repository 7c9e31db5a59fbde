//! Builds the shell command that reproduces a finding.

use std::ffi::OsString;
use std::path::Path;

use crate::Language;
use crate::cli::arguments::JudgeArguments;
use crate::judge::contract::{CompilerCommand, Runner, for_shell, printf_command};
use crate::judge::generate::{Case, Course};

/// The size of the largest program whose text is included in a command.
const MAX_INLINE_BYTES: usize = 600;

pub(super) struct Repeater<'a> {
    pub arguments: &'a JudgeArguments,
    pub course: Course,
    pub command: &'a CompilerCommand,
    pub runner: &'a Runner,
    /// The submission's folder, if the command is for a student who does not have the grader's
    /// files.
    pub submission: Option<&'a Path>,
}

impl Repeater<'_> {
    /// Returns the command for a case. `saved` is the file that the case was saved in, if any.
    pub fn command(&self, case: &Case, saved: Option<&Path>) -> String {
        let seed = self.arguments.cases.seed.to_string();
        match saved {
            Some(file) => self.judge(vec!["--tests".into(), file.into(), "--programs=0".into()]),
            None if case.program.text.len() <= MAX_INLINE_BYTES || self.submission.is_some() => {
                self.by_hand(case)
            }
            None => {
                let tests = self
                    .arguments
                    .tests
                    .iter()
                    .flat_map(|folder| ["--tests".into(), folder.into()]);
                let counts = [
                    format!("--programs={}", self.arguments.programs),
                    format!("--seed={seed}"),
                    "--out=findings".into(),
                ];
                self.judge(tests.chain(counts.map(OsString::from)).collect())
            }
        }
    }

    fn judge(&self, flags: Vec<OsString>) -> String {
        let language = self.course.language.to_string().to_lowercase();
        let mut words: Vec<OsString> =
            vec!["advcalc".into(), "judge".into(), format!("--lang={language}").into()];
        if self.course.language == Language::Ifj20 {
            words.push(format!("--extensions={}", self.course.extensions).into());
        }
        words.extend(self.arguments.rts.iter().flat_map(|folder| ["--rts".into(), folder.into()]));
        words.extend(self.arguments.timeout.map(|seconds| format!("--timeout={seconds}").into()));
        words.extend(self.arguments.trust_tests.then(|| "--trust-tests".into()));
        words.extend(self.arguments.lli.then(|| "--lli".into()));
        for_shell(&[words, flags, vec!["--".into()], self.arguments.command.clone()].concat())
    }

    /// Returns a command that runs the case without the judge. It uses a new folder, so that it
    /// overwrites nothing.
    fn by_hand(&self, case: &Case) -> String {
        let CompilerCommand { source_name, code_name, .. } = self.command;
        let shown = |word: &OsString| match (self.submission, Path::new(word)) {
            // The student starts in the submission's folder, and the command then leaves it.
            (Some(folder), path) if let Ok(inside) = path.strip_prefix(folder) => {
                format!("\"$OLDPWD\"/{}", for_shell(&[inside]))
            }
            (Some(_), path) if path.is_absolute() => {
                for_shell(&[path.file_name().unwrap_or_default()])
            }
            _ => for_shell(&[word]),
        };
        let mut compile = Vec::from_iter(self.command.words().iter().map(shown)).join(" ");
        if !self.command.names_source() {
            compile += &format!(" < {source_name}");
        }
        if self.course.language == Language::Ifj20 && !self.command.names_code() {
            compile += &format!(" > {code_name}");
        }
        let mut steps = vec![
            "cd \"$(mktemp -d)\"".into(),
            format!("{} > {source_name}", printf_command(&case.program.text)),
            compile,
        ];
        if let Some(mut run_command) =
            self.runner.run_command(code_name).filter(|_| case.error_code.is_none())
        {
            run_command = match &case.program.input[..] {
                [] => format!("{run_command} < /dev/null"),
                input => format!("{} > input && {run_command} < input", printf_command(input)),
            };
            steps.push(run_command);
        }
        format!("({}; echo \"[status $?]\")", steps.join(" && "))
    }
}

//! What the judging of one compiler and of a whole class share: the exam, its weights, and the
//! tools that run generated code.

use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::{setup, test_folders, weights};
use crate::Language;
use crate::cli::Failure;
use crate::cli::arguments::JudgeArguments;
use crate::judge::contract::{CompilerCommand, ExternalCompiler, Runner};
use crate::judge::generate::Course;
use crate::judge::{self, Exam, Judgement, Marks, RunOptions, TestPlan, Waivers};

pub(super) struct Examiner<'a> {
    pub exam: Exam,
    /// The marks before any program has run.
    pub blank_marks: Marks,
    pub runner: Runner,
    /// The time limit for each process.
    pub time: Duration,
    pub is_interrupted: &'a AtomicBool,
}

impl<'a> Examiner<'a> {
    pub fn new(
        arguments: &JudgeArguments,
        course: Course,
        is_interrupted: &'a AtomicBool,
    ) -> Result<Self, Failure> {
        let mut tests = Vec::new();
        for path in &arguments.tests {
            // A student's feedback must not show where the teacher keeps the tests.
            let hidden = if arguments.class.is_some() { path.parent() } else { None };
            tests.extend(test_folders::read(path, hidden.unwrap_or(Path::new("")), course)?);
        }
        let plan = TestPlan {
            course,
            tests,
            trusts_tests: arguments.trust_tests,
            random_programs: arguments.programs,
            seed: arguments.cases.seed,
            waivers: Waivers(arguments.waive.clone()),
        };
        let exam = Exam::new(plan).map_err(Failure::Usage)?;
        // Where a course limits processor time, the default is above the course's limit.
        let default_seconds = if course.language == Language::AdvCalc { 30 } else { 10 };
        Ok(Self {
            blank_marks: weights::blank_marks(&exam, arguments.weights.as_deref())?,
            exam,
            runner: setup::runner(course.language, arguments)?,
            time: Duration::from_secs(arguments.timeout.unwrap_or(default_seconds)),
            is_interrupted,
        })
    }

    /// Judges a compiler. Also returns its command, with any further argument that it needs.
    pub fn examine(
        &self,
        command: CompilerCommand,
        options: RunOptions,
        show_progress: &(dyn Fn(&str) + Sync),
    ) -> (Judgement, CompilerCommand) {
        let Self { exam, runner, time, is_interrupted, .. } = self;
        let mut compiler = ExternalCompiler::new(
            exam.course.language,
            command,
            runner,
            *time,
            is_interrupted,
            show_progress,
        );
        compiler.adapt(&exam.probes);
        let mut judgement = judge::judge(exam, self.blank_marks.clone(), &compiler, options);
        if let Runner::Llvm(runner) = runner {
            let (notices, unfinished_reason) = runner.take_notices();
            judgement.code_notices = notices;
            judgement.unfinished_reason =
                unfinished_reason.map(String::from).or(judgement.unfinished_reason);
        }
        (judgement, compiler.command().clone())
    }
}

//! Grades a class (`--class`): builds and judges each submission, and writes the students' feedback
//! and the teacher's reports.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use serde_json::Value;

use super::examiner::Examiner;
use super::repeat::Repeater;
use super::resume::{SavedReports, file_name};
use super::{extensions, setup};
use crate::cli::arguments::{JudgeArguments, ReportFormat};
use crate::cli::output::{FileKind, print_verdict, write_bytes};
use crate::cli::progress::ProgressLine;
use crate::cli::{CommandResult, Failure};
use crate::diagnostics::printable;
use crate::judge::contract::{BuildFailure, build, for_shell};
use crate::judge::generate::Course;
use crate::judge::report::class::{self, ClassReport, GRADED, NOT_BUILT, NOT_GRADED};
use crate::judge::report::{self, Report, sanitised};
use crate::judge::{Abort, Judgement, RunOptions};

/// A build may take this many times the limit for one process, and at least `MIN_BUILD_TIME`.
const BUILD_TIME_FACTOR: u32 = 6;
const MIN_BUILD_TIME: Duration = Duration::from_secs(20);

struct Grader<'a> {
    arguments: &'a JudgeArguments,
    examiner: Examiner<'a>,
    extensions_origin: String,
}

pub(super) fn run(
    arguments: &JudgeArguments,
    folder: &Path,
    is_interrupted: &AtomicBool,
) -> CommandResult {
    // Marks are comparable only if everyone takes the same exam, so a submission's own list of
    // extensions is not read.
    let (extensions, extensions_origin) =
        extensions::declared(&arguments.cases, std::iter::empty())?;
    let course = Course { language: arguments.cases.lang.into(), extensions };
    let (submissions, skipped) = list_submissions(folder, arguments)?;
    let examiner = Examiner::new(arguments, course, is_interrupted)?;
    let out = arguments.out.as_deref();
    let saved = out.map(|out| SavedReports::new(out, arguments, &examiner)).transpose()?;
    let grader = Grader { arguments, examiner, extensions_origin };

    let progress = ProgressLine::new();
    let mut class = ClassReport { submissions: Vec::new(), skipped };
    // A file that cannot be written is no reason to withhold the marks.
    let mut written = Ok(());
    for (submission, number) in submissions.iter().zip(1..) {
        let name = String::from_iter(name_of(submission).chars().take(20));
        let show_progress = |activity: &str| {
            progress.show(&format!("{number} of {}, {name}: {activity}", submissions.len()))
        };
        let (report, feedback) =
            saved.as_ref().and_then(|saved| saved.load(submission)).unwrap_or_else(|| {
                let (report, feedback) = grader.grade(submission, &show_progress);
                // A build that has failed is tried again, since the cause may be outside the
                // submission.
                if let Some(saved) = saved.as_ref().filter(|_| report["status"] == GRADED) {
                    written = saved
                        .save(submission, &report, &feedback)
                        .and(std::mem::replace(&mut written, Ok(())));
                }
                (report, feedback)
            });
        if let Some(out) = out.filter(|_| report["status"] != NOT_GRADED) {
            written = written.and(write_bytes(
                &out.join(file_name(submission, "txt")),
                FileKind::Data,
                feedback.as_bytes(),
            ));
        }
        class.submissions.push(report);
    }
    progress.clear();

    if let Some(out) = out {
        for (name, contents) in
            [("marks.csv", class::csv::render(&class)), ("class.html", class::html::render(&class))]
        {
            written =
                written.and(write_bytes(&out.join(name), FileKind::Data, contents.as_bytes()));
        }
    }
    print_verdict(match arguments.format {
        ReportFormat::Json => format!("{:#}\n", class.json()),
        ReportFormat::Csv => class::csv::render(&class),
        ReportFormat::Html => class::html::render(&class),
        _ => class.text(),
    })?;
    written.map(|()| u8::from(!class.is_pass()))
}

fn name_of(path: &Path) -> String {
    printable(&sanitised(path.file_name().unwrap_or_default().as_encoded_bytes()))
}

/// Returns the absolute paths of the submissions, and the names of the files that are not folders.
fn list_submissions(
    folder: &Path,
    arguments: &JudgeArguments,
) -> Result<(Vec<PathBuf>, Vec<String>), Failure> {
    let listed = |folder: PathBuf| fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect();
    let mut paths: Vec<PathBuf> =
        fs::canonicalize(folder).and_then(listed).map_err(|error| Failure::read(folder, &error))?;
    // The teacher's own files may be among the submissions, and so may those of an archiver.
    let own = arguments
        .tests
        .iter()
        .chain(&arguments.out)
        .chain(&arguments.weights)
        .chain(&arguments.rts);
    let own = Vec::from_iter(own.filter_map(|path| fs::canonicalize(path).ok()));
    paths.retain(|path| {
        !own.contains(path) && !name_of(path).starts_with('.') && !path.ends_with("__MACOSX")
    });
    paths.sort();
    let (submissions, others): (Vec<_>, Vec<_>) = paths.into_iter().partition(|path| path.is_dir());
    if submissions.is_empty() {
        return Err(Failure::Usage(format!(
            "{} contains no folder; unpack each submission into a folder of its own",
            folder.display()
        )));
    }
    Ok((submissions, others.iter().map(|path| name_of(path)).collect()))
}

impl Grader<'_> {
    /// Returns the submission's JSON report, and the text of its feedback.
    fn grade(&self, submission: &Path, show_progress: &(dyn Fn(&str) + Sync)) -> (Value, String) {
        let Self { arguments, examiner, .. } = self;
        let course = examiner.exam.course;
        let blank = || Judgement { marks: examiner.blank_marks.clone(), ..Judgement::default() };
        show_progress("building");
        let command = self.build(submission).map(|failure| match failure {
            Some(failure) => Err(failure),
            None => setup::command(&arguments.command, submission, course.language)
                .map_err(|failure| BuildFailure { reason: failure.message(), log: String::new() }),
        });
        let (judgement, repeats, build_log) = match command {
            Err(abort) => (Judgement { abort: Some(abort), ..blank() }, Vec::new(), None),
            Ok(Err(BuildFailure { reason, log })) => (
                Judgement { unfinished_reason: Some(reason), ..blank() },
                Vec::new(),
                Some(sanitised(log)),
            ),
            Ok(Ok(command)) => {
                let (judgement, command) =
                    examiner.examine(command, RunOptions::default(), show_progress);
                let repeater = Repeater {
                    arguments,
                    course,
                    command: &command,
                    runner: &examiner.runner,
                    submission: Some(submission),
                };
                let repeats = judgement
                    .findings
                    .iter()
                    .map(|finding| repeater.command(&finding.case, None))
                    .collect();
                (judgement, repeats, None)
            }
        };
        let shown = |word| match Path::new(word) {
            path if path.is_absolute() => path.file_name().unwrap_or_default(),
            path => path.as_os_str(),
        };
        let report = Report {
            course,
            command: for_shell(&Vec::from_iter(arguments.command.iter().map(shown))),
            extensions_origin: self.extensions_origin.clone(),
            seed: arguments.cases.seed,
            judgement: &judgement,
            repeats,
            seconds: 0.0,
        };
        let mut feedback = report::text::render(&report, false);
        feedback.extend(
            build_log
                .iter()
                .filter(|log| !log.is_empty())
                .map(|log| format!("\nThe end of the build's log:\n{log}\n")),
        );
        let mut json = report::json::render(&report);
        json["name"] = name_of(submission).into();
        json["status"] = match (&judgement.abort, &build_log) {
            (Some(_), _) => NOT_GRADED,
            (_, Some(_)) => NOT_BUILT,
            _ => GRADED,
        }
        .into();
        json["build_log"] = build_log.into();
        (json, without_paths(feedback, submission))
    }

    fn build(&self, submission: &Path) -> Result<Option<BuildFailure>, Abort> {
        let Examiner { time, is_interrupted, .. } = self.examiner;
        match &self.arguments.build {
            _ if is_interrupted.load(Ordering::Relaxed) => Err(Abort::Interrupted),
            Some(command) => build(
                command,
                submission,
                (time * BUILD_TIME_FACTOR).max(MIN_BUILD_TIME),
                is_interrupted,
            ),
            None => Ok(None),
        }
    }
}

/// Removes the grader's folders from the messages of a build or a compiler.
fn without_paths(feedback: String, submission: &Path) -> String {
    let mut folders = vec![
        (Some(submission.to_owned()), "."),
        (submission.parent().map(Path::to_owned), ".."),
        (std::env::current_dir().ok(), "…"),
        (Some(std::env::temp_dir()), "…"),
        (std::env::home_dir(), "…"),
    ];
    folders.sort_by_key(|(folder, _)| {
        std::cmp::Reverse(folder.as_ref().map(|folder| folder.as_os_str().len()))
    });
    folders.into_iter().fold(feedback, |feedback, (folder, replacement)| {
        match folder.filter(|folder| folder.parent().is_some()) {
            Some(folder) => {
                feedback.replace(&sanitised(folder.as_os_str().as_encoded_bytes()), replacement)
            }
            None => feedback,
        }
    })
}

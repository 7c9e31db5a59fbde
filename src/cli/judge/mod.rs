//! The `judge` command: runs [`crate::judge`], and saves and prints its findings, which are the
//! bugs that it finds in a student's compiler.

mod extensions;
pub(super) mod generate;
mod repeat;
mod setup;
mod test_folders;
mod weights;

use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::arguments::{JudgeArguments, ReportFormat};
use super::output::print_verdict;
use super::progress::ProgressLine;
use super::reporter::Reporter;
use super::{CommandResult, Failure};
use crate::Language;
use crate::interruption::DeferredSignals;
use crate::judge::contract::{ExternalCompiler, Runner, for_shell};
use crate::judge::generate::Course;
use crate::judge::report::{self, Report};
use crate::judge::{self, Abort, Exam, Finding, Judgement, TestPlan, Waivers};
use repeat::Repeater;

pub(super) fn run(arguments: &JudgeArguments, reporter: &Reporter) -> CommandResult {
    let began = Instant::now();
    let language = arguments.cases.lang.into();
    if arguments.rts.is_some() && language != Language::Udf {
        return Err(Failure::Usage("--rts is for `--lang udf`".into()));
    }
    if arguments.lli && language != Language::AdvCalcPlusPlus {
        return Err(Failure::Usage("--lli is for `--lang advcalc++`".into()));
    }
    let command = setup::command(&arguments.command, language)?;
    let (extensions, extensions_origin) =
        extensions::declared(&arguments.cases, command.folders())?;
    let course = Course { language, extensions };
    let exam = exam(arguments, course)?;
    let marks = weights::blank_marks(&exam, arguments.weights.as_deref())?;
    if let Some(folder) = &arguments.out {
        test_folders::make(folder)?;
    }

    // From here on, an interruption must clean up processes and temporary folders.
    let signals = DeferredSignals::new();
    let is_interrupted = signals.has_arrived();
    let runner = setup::runner(language, arguments)?;
    let progress = ProgressLine::new();
    let time = Duration::from_secs(arguments.timeout.unwrap_or(course_time_limit(language)));
    let show_progress = |activity: &str| progress.show(activity);
    let mut compiler =
        ExternalCompiler::new(language, command, &runner, time, is_interrupted, &show_progress);
    compiler.adapt(&exam.probes);
    let mut judgement = judge::judge(&exam, marks, &compiler);
    progress.clear();
    if let Runner::Llvm(runner) = &runner {
        let (notices, unfinished_reason) = runner.take_notices();
        judgement.code_notices = notices;
        judgement.unfinished_reason =
            unfinished_reason.map(String::from).or(judgement.unfinished_reason);
    }

    let saved = save(&judgement.findings, course, arguments.out.as_deref());
    let repeater = Repeater { arguments, course, command: compiler.command(), runner: &runner };
    let file =
        |index: usize| saved.as_ref().ok().and_then(|files| files.get(index)).map(PathBuf::as_path);
    let findings = judgement.findings.iter().enumerate();
    let report = Report {
        course,
        command: for_shell(&arguments.command),
        extensions_origin,
        seed: arguments.cases.seed,
        repeats: findings
            .map(|(index, finding)| repeater.command(&finding.case, file(index)))
            .collect(),
        judgement: &judgement,
        seconds: began.elapsed().as_secs_f64(),
    };
    // The findings are worth printing even if they could not be saved.
    print_verdict(match arguments.format {
        ReportFormat::Text => report::text::render(&report, reporter.uses_color(&io::stdout())),
        ReportFormat::Json => format!("{:#}\n", report::json::render(&report)),
        ReportFormat::Junit => report::junit::render(&report),
        ReportFormat::Gradescope => format!("{:#}\n", report::gradescope::render(&report)),
    })?;
    saved?;
    status(judgement)
}

fn status(judgement: Judgement) -> CommandResult {
    match judgement.abort {
        Some(Abort::SystemError(message)) => Err(Failure::Io(message)),
        _ => Ok(u8::from(!judgement.is_pass())),
    }
}

fn exam(arguments: &JudgeArguments, course: Course) -> Result<Exam, Failure> {
    let mut tests = Vec::new();
    for path in &arguments.tests {
        tests.extend(test_folders::read(path, course)?);
    }
    let plan = TestPlan {
        course,
        tests,
        trusts_tests: arguments.trust_tests,
        random_programs: arguments.programs,
        seed: arguments.cases.seed,
        waivers: Waivers(arguments.waive.clone()),
    };
    Exam::new(plan).map_err(Failure::Usage)
}

/// Returns the default time limit for each process, in seconds. Where a course limits processor
/// time, this limit is above the course's.
fn course_time_limit(language: Language) -> u64 {
    if language == Language::AdvCalc { 30 } else { 10 }
}

/// Saves the findings if there is a folder for them, and returns the path of each one's program.
fn save(
    findings: &[Finding],
    course: Course,
    folder: Option<&Path>,
) -> Result<Vec<PathBuf>, Failure> {
    let Some(folder) = folder else { return Ok(Vec::new()) };
    let numbered = findings.iter().zip(1..);
    numbered
        .map(|(finding, number)| test_folders::save_finding(folder, number, finding, course))
        .collect()
}

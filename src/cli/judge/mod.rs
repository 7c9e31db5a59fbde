//! The `judge` command: runs [`crate::judge`], and saves and prints its findings, which are the
//! bugs that it finds in a student's compiler.

mod class;
mod examiner;
mod extensions;
pub(super) mod generate;
mod repeat;
mod resume;
mod setup;
mod test_folders;
mod weights;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use super::arguments::{JudgeArguments, ReportFormat};
use super::output::print_verdict;
use super::progress::ProgressLine;
use super::reporter::Reporter;
use super::{CommandResult, Failure, input};
use crate::Language;
use crate::interruption::DeferredSignals;
use crate::judge::contract::for_shell;
use crate::judge::generate::Course;
use crate::judge::report::{self, Report};
use crate::judge::{Abort, Judgement, OldFinding, RunOptions};
use crate::lang::ifj20::Extensions;
use examiner::Examiner;
use repeat::Repeater;

/// The result of judging one compiler, with what its report needs.
struct Outcome {
    course: Course,
    extensions_origin: String,
    judgement: Judgement,
    repeats: Vec<String>,
    /// A failure that has not prevented the report.
    failure: Option<Failure>,
}

pub(super) fn run(arguments: &JudgeArguments, reporter: &Reporter) -> CommandResult {
    check_usage(arguments).map_err(|message| Failure::Usage(message.into()))?;
    // A signal ends the process only after its children are stopped, its temporary folders are
    // removed and its report is printed.
    let signals = DeferredSignals::new();
    if let Some(folder) = &arguments.class {
        return class::run(arguments, folder, signals.has_arrived());
    }
    let began = Instant::now();
    let outcome = match judge_one(arguments, signals.has_arrived()) {
        Ok(outcome) => outcome,
        Err(failure) if arguments.format == ReportFormat::Text => return Err(failure),
        // A CI server or Gradescope reads only the report, so the reason must be there too.
        Err(failure) => Outcome {
            course: Course { language: arguments.cases.lang.into(), extensions: Extensions::NONE },
            extensions_origin: "not determined".into(),
            judgement: Judgement {
                abort: Some(Abort::SystemError(failure.message())),
                ..Judgement::default()
            },
            repeats: Vec::new(),
            failure: Some(failure),
        },
    };
    let Outcome { course, extensions_origin, judgement, repeats, failure } = outcome;
    let report = Report {
        course,
        command: for_shell(&arguments.command),
        extensions_origin,
        seed: arguments.cases.seed,
        repeats,
        judgement: &judgement,
        seconds: began.elapsed().as_secs_f64(),
    };
    print_verdict(match arguments.format {
        ReportFormat::Json => format!("{:#}\n", report::json::render(&report)),
        ReportFormat::Junit => report::junit::render(&report),
        ReportFormat::Gradescope => format!("{:#}\n", report::gradescope::render(&report)),
        _ => report::text::render(&report, reporter.uses_color(&io::stdout())),
    })?;
    match (failure, &judgement.abort) {
        (Some(failure), _) => Err(failure),
        (_, Some(Abort::SystemError(message))) => Err(Failure::Io(message.clone())),
        _ => Ok(u8::from(!judgement.is_pass())),
    }
}

fn check_usage(arguments: &JudgeArguments) -> Result<(), &'static str> {
    let language: Language = arguments.cases.lang.into();
    match (arguments.format, &arguments.class) {
        _ if arguments.rts.is_some() && language != Language::Udf => {
            Err("--rts is for `--lang udf`")
        }
        _ if arguments.lli && language != Language::AdvCalcPlusPlus => {
            Err("--lli is for `--lang advcalc++`")
        }
        (ReportFormat::Csv | ReportFormat::Html, None) => {
            Err("the formats `csv` and `html` need --class")
        }
        (ReportFormat::Junit | ReportFormat::Gradescope, Some(_)) => {
            Err("the formats for --class are `text`, `json`, `csv` and `html`")
        }
        _ => Ok(()),
    }
}

fn judge_one(arguments: &JudgeArguments, is_interrupted: &AtomicBool) -> Result<Outcome, Failure> {
    let language = arguments.cases.lang.into();
    let command = setup::command(&arguments.command, Path::new(""), language)?;
    let (extensions, extensions_origin) =
        extensions::declared(&arguments.cases, command.folders())?;
    let course = Course { language, extensions };
    let baseline =
        arguments.baseline.as_deref().map(|file| read_baseline(file, language)).transpose()?;
    let examiner = Examiner::new(arguments, course, is_interrupted)?;
    arguments.out.as_deref().map(test_folders::make).transpose()?;

    let options =
        RunOptions { baseline: baseline.as_deref(), stops_at_first_finding: arguments.fail_fast };
    let progress = ProgressLine::new();
    let (judgement, command) =
        examiner.examine(command, options, &|activity| progress.show(activity));
    progress.clear();

    // The findings are worth printing even if they could not be saved.
    let (saved, failure) = match arguments
        .out
        .as_deref()
        .map(|folder| test_folders::save_findings(folder, &judgement, course))
    {
        Some(Ok(saved)) => (saved, None),
        other => (Vec::new(), other.and_then(Result::err)),
    };
    let repeater = Repeater {
        arguments,
        course,
        command: &command,
        runner: &examiner.runner,
        submission: None,
    };
    let findings = judgement.findings.iter().enumerate();
    let repeats = findings
        .map(|(index, finding)| {
            repeater.command(&finding.case, saved.get(index).map(PathBuf::as_path))
        })
        .collect();
    Ok(Outcome { course, extensions_origin, judgement, repeats, failure })
}

fn read_baseline(file: &Path, language: Language) -> Result<Vec<OldFinding>, Failure> {
    let source = input::read_source(file)?;
    let reason = match report::json::old_findings(source.text(), language) {
        Ok(findings) => return Ok(findings),
        Err(_) if source.text().is_empty() => {
            "it is empty; the new report must go to another file".into()
        }
        Err(reason) => reason,
    };
    Err(Failure::Usage(format!("cannot use {} as a baseline: {reason}", file.display())))
}

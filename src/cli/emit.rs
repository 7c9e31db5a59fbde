//! The command `emit`, which prints one stage of the compilation.

use super::arguments::{EmitArguments, Inputs, Level, OutputArguments, StageName};
use super::commands::job_for_llvm;
use super::job::Job;
use super::output::{FileKind, destination, write_bytes, write_program};
use super::reporter::Reporter;
use super::{CommandResult, Failure};
use crate::driver::View;
use crate::lang::udf::Unit;
use crate::{Language, Optimisation};

pub(super) fn run(arguments: EmitArguments, reporter: &Reporter) -> CommandResult {
    let EmitArguments { kind, common: OutputArguments { inputs, output }, function, passes } =
        arguments;
    if passes && (kind != StageName::Mir || inputs.level == Some(Level::Zero)) {
        return Err(Failure::Usage("--passes is for `emit mir` at -O1".into()));
    }
    let mut job = job_for(kind, &inputs, reporter)?;
    if passes {
        job.level = Some(Optimisation::Full);
    }
    let path = destination(output.or(Some("-".into())), &inputs.all_files(), "")?;
    let write = |mut view: View| {
        if let Some(name) = &function {
            view = view.only(name, &job.options, &job.sources)?;
        }
        write_bytes(&path, FileKind::Data, view.text(&job.sources).as_bytes())
    };
    match kind {
        StageName::Tokens => {
            let status = job.compile()?.status();
            write(View::Listing(job.options.tokens(&job.sources)?)).map(|()| status)
        }
        _ if passes => job.then(|program| write(View::Passes(program.histories()?)).map(|()| 0)),
        _ if function.is_some() => {
            job.then(|program| write(program.view(kind.into())?).map(|()| 0))
        }
        _ => job.then(|program| write_program(program, kind.into(), &path)),
    }
}

fn job_for<'a>(
    kind: StageName,
    inputs: &Inputs,
    reporter: &'a Reporter,
) -> Result<Job<'a>, Failure> {
    if kind == StageName::Llvm {
        return job_for_llvm(inputs, reporter);
    }
    let mut job = Job::read(&inputs.files, inputs, Unit::Module, reporter)?;
    job.lists_invalid_lines = false;
    match kind {
        StageName::Ifjcode if job.is_language_guessed => job.options.language = Language::Ifj20,
        StageName::Xml if job.is_language_guessed => job.options.language = Language::Udf,
        StageName::Postfix | StageName::I386 => job.target_i386(),
        StageName::Mir | StageName::CfgDot | StageName::Clif | StageName::Asm => {
            job.treat_as_program_if_complete()
        }
        _ => {}
    }
    Ok(job)
}

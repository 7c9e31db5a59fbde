//! `emit`.

use super::arguments::{EmitArguments, Inputs, OutputArguments, Stage};
use super::commands::job_for_llvm;
use super::job::Job;
use super::output::{FileKind, destination, write_bytes, write_program};
use super::reporter::Reporter;
use super::{Failure, Outcome};
use crate::Language;
use crate::driver::Unit;

pub(super) fn run(arguments: EmitArguments, reporter: &Reporter) -> Outcome {
    let EmitArguments { kind, common: OutputArguments { inputs, output } } = arguments;
    let job = job_for(kind, &inputs, reporter)?;
    let path = destination(output.or(Some("-".into())), &inputs.files, "")?;
    if let Stage::Tokens = kind {
        let status = job.compile()?.status();
        let text = job.options.tokens(&job.sources)?.annotated(&job.sources);
        return write_bytes(&path, FileKind::Data, text.as_bytes()).map(|()| status);
    }
    job.then(|program| write_program(program, kind.into(), &path))
}

fn job_for<'a>(kind: Stage, inputs: &Inputs, reporter: &'a Reporter) -> Result<Job<'a>, Failure> {
    if let Stage::Llvm = kind {
        return job_for_llvm(inputs, reporter);
    }
    let mut job = Job::read(&inputs.files, inputs, Unit::Module, reporter)?;
    job.lists_faulty_lines = false;
    match kind {
        Stage::Ifjcode if job.is_language_guessed => job.options.language = Language::Ifj20,
        Stage::Xml if job.is_language_guessed => job.options.language = Language::Udf,
        Stage::Postfix | Stage::I386 => job.aim_at_i386(),
        _ => {}
    }
    Ok(job)
}

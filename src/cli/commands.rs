//! The commands `run`, `ir` and `check`.

use std::path::PathBuf;

use super::arguments::{Inputs, IntBits, OutputArguments, RunArguments};
use super::job::Job;
use super::output::{destination, write_program};
use super::reporter::Reporter;
use super::{CommandResult, Failure};
use crate::lang::udf::Unit;
use crate::{Format, Language, Optimisation};

pub(super) fn run(
    RunArguments { inputs, stats, trace, int_bits, arguments }: RunArguments,
    reporter: &Reporter,
) -> CommandResult {
    let mut job = Job::read(&inputs.files, &inputs, Unit::Program, reporter)?;
    job.shows_statistics = stats;
    inputs.bits.leave_input_for_rows(&inputs.all_files())?;
    let language = job.options.language;
    if (stats || int_bits.is_some()) && language != Language::IfjCode20 {
        return Err(Failure::Usage(
            "--stats and --int-bits are for IFJcode20, which `advcalc emit ifjcode` makes from IFJ20"
                .into(),
        ));
    }
    if trace && !matches!(language, Language::IfjCode20 | Language::Llvm) {
        return Err(Failure::Usage("--trace is for IFJcode20 and LLVM IR".into()));
    }
    job.run(|environment| {
        environment.arguments = arguments;
        environment.trace = trace;
        environment.has_32_bit_ints = int_bits == Some(IntBits::ThirtyTwo);
    })
}

pub(super) fn ir(
    OutputArguments { inputs, output }: OutputArguments,
    reporter: &Reporter,
) -> CommandResult {
    let job = job_for_llvm(&inputs, reporter)?;
    let path = destination(output, &inputs.all_files(), "ll")?;
    job.then(|program| write_program(program, Format::Llvm, &path))
}

pub(super) fn job_for_llvm<'a>(
    inputs: &Inputs,
    reporter: &'a Reporter,
) -> Result<Job<'a>, Failure> {
    let mut job = Job::read(&inputs.files, inputs, Unit::Either, reporter)?;
    job.level.get_or_insert(Optimisation::None);
    Ok(job)
}

/// Checks all UDF files together as one program, and every other file separately.
pub(super) fn check(inputs: &Inputs, reporter: &Reporter) -> CommandResult {
    let is_module = |file: &PathBuf| {
        inputs.lang.map_or(Language::of_path(file), Language::from) == Language::Udf
    };
    let (modules, others): (Vec<_>, Vec<_>) = inputs.files.iter().cloned().partition(is_module);
    let mut programs: Vec<&[PathBuf]> = others.iter().map(std::slice::from_ref).collect();
    if !modules.is_empty() {
        programs.push(&modules);
    }
    let mut first_status = 0;
    for files in programs {
        let status = Job::read(files, inputs, Unit::Either, reporter)
            .and_then(|job| job.then(|_| Ok(0)))
            .unwrap_or_else(Failure::report);
        first_status = if first_status == 0 { status } else { first_status };
    }
    Ok(first_status)
}

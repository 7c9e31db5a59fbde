//! The commands that compile.

use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use super::arguments::{
    BuildArguments, EmitArguments, Inputs, IntBits, OutputArguments, RunArguments, Stage,
};
use super::input::{self, is_object, is_standard_stream, read_source};
use super::job::{Job, list_faulty_lines};
use super::output::{self, FileKind, destination};
use super::reporter::Reporter;
use super::{Failure, Outcome};
use crate::driver::{Unit, link};
use crate::{Format, Language, Optimisation, Options, Program};

fn write_program(program: &Program, format: Format, path: &Path) -> Outcome {
    output::write(path, FileKind::Data, |output| program.emit(format, output)).map(|()| 0)
}

pub(super) fn run(
    RunArguments { inputs, stats, trace, int_bits, arguments }: RunArguments,
    reporter: &Reporter,
) -> Outcome {
    let mut job = Job::read(&inputs.files, &inputs, Unit::Program, reporter)?;
    job.shows_statistics = stats;
    if !job.options.inputs.is_empty() && inputs.files.iter().any(|file| is_standard_stream(file)) {
        return Err(Failure::Usage(
            "--each reads its rows from standard input, so name a file for the program".into(),
        ));
    }
    if (stats || trace || int_bits.is_some()) && job.options.language != Language::IfjCode20 {
        return Err(Failure::Usage(
            "--stats, --trace and --int-bits are for IFJcode20, which `advcalc emit ifjcode` \
             makes from IFJ20"
                .into(),
        ));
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
) -> Outcome {
    let mut job = Job::read(&inputs.files, &inputs, Unit::Either, reporter)?;
    job.level.get_or_insert(Optimisation::None);
    let path = destination(output, &inputs.files, "ll")?;
    job.then(|program| write_program(program, Format::Llvm, &path))
}

/// UDF files are checked as one program, and any others one by one.
pub(super) fn check(inputs: &Inputs, reporter: &Reporter) -> Outcome {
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
            // No code is made, and without steps to keep, a calculator is checked sooner.
            .and_then(|job| Job { level: Some(Optimisation::Full), ..job }.then(|_| Ok(0)))
            .unwrap_or_else(Failure::report);
        first_status = if first_status == 0 { status } else { first_status };
    }
    Ok(first_status)
}

pub(super) fn emit(
    EmitArguments { kind, common: OutputArguments { inputs, output } }: EmitArguments,
    reporter: &Reporter,
) -> Outcome {
    let mut job = Job::read(&inputs.files, &inputs, Unit::Module, reporter)?;
    job.lists_faulty_lines = false;
    match kind {
        Stage::Ifjcode if job.is_language_guessed => job.options.language = Language::Ifj20,
        Stage::Xml if job.is_language_guessed => job.options.language = Language::Udf,
        _ => {}
    }
    let path = destination(output.or(Some("-".into())), &inputs.files, "")?;
    job.then(|program| write_program(program, kind.into(), &path))
}

pub(super) fn build(
    BuildArguments { common: OutputArguments { inputs, output }, object_only, cpu }: BuildArguments,
    reporter: &Reporter,
) -> Outcome {
    let (object_files, source_files): (Vec<_>, Vec<_>) =
        inputs.files.iter().cloned().partition(|file| is_object(file));
    let mut job = Job::read(
        &source_files,
        &inputs,
        if object_only { Unit::Module } else { Unit::Program },
        reporter,
    )?;
    job.options.cpu = cpu.into();
    if !object_files.is_empty() && (object_only || job.options.language != Language::Udf) {
        return Err(Failure::Usage(
            "object files can only be linked into an executable, alone or with UDF sources".into(),
        ));
    }
    // The objects' symbols are checked against the sources before the linker sees them.
    let mut objects = Vec::new();
    for file in &object_files {
        let bytes = input::read(file)?;
        let interface = link::read_interface(&bytes)
            .map_err(|reason| Failure::read(file, &io::Error::other(reason)))?;
        job.options.objects.push((file.display().to_string(), interface));
        objects.push(bytes);
    }
    let path = destination(output, &inputs.files, if object_only { "o" } else { "" })?;
    if is_standard_stream(&path) && io::stdout().is_terminal() {
        return Err(Failure::Usage(
            "machine code would garble the terminal; name a file with -o".into(),
        ));
    }
    job.then(|program| {
        if object_only {
            return write_program(program, Format::Object, &path);
        }
        let mut own = Vec::new();
        program.emit(Format::Object, &mut own)?;
        objects.push(own);
        output::write_bytes(&path, FileKind::Executable, &link::executable(&objects)?).map(|()| 0)
    })
}

pub(super) fn runtime(folder: &Path) -> Outcome {
    let library = link::shared_runtime()?;
    std::fs::create_dir_all(folder).map_err(|error| Failure::write(folder, &error))?;
    output::write_bytes(&folder.join("libadvcalc_rt.so"), FileKind::Executable, &library)?;
    output::write_bytes(&folder.join("advcalc_rt.o"), FileKind::Data, link::RUNTIME_OBJECT)
        .map(|()| 0)
}

/// The course's grader reads only standard output, and gives no marks after a failing status.
pub(super) fn course_transpile(file: PathBuf) -> Outcome {
    let sources = [read_source(&file)?];
    let path = destination(None, &[file], "ll")?;
    let options = Options {
        optimisation: Optimisation::None,
        max_reports: Some(NonZeroUsize::MIN),
        ..Options::new(Language::AdvCalcPlusPlus)
    };
    let compilation = crate::compile(&sources, &options)?;
    match (compilation.program(), compilation.diagnostics()) {
        (Some(program), _) => write_program(program, Format::Llvm, &path),
        (None, [not_text]) if compilation.faulty_lines.is_empty() => {
            Err(Failure::Io(not_text.message().into()))
        }
        (None, _) => list_faulty_lines(&compilation).map(|()| 0),
    }
}

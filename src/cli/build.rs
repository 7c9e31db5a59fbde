//! The commands `build` and `runtime`, which need the system's compiler, assembler or linker.

use std::io::{self, IsTerminal};

use super::arguments::{BuildArguments, OutputArguments, RuntimeArguments, TargetName};
use super::input::{self, is_object, is_standard_stream};
use super::job::Job;
use super::output::{self, FileKind, destination};
use super::reporter::Reporter;
use super::{CommandResult, Failure};
use crate::driver::i386::{self, LibraryMode};
use crate::driver::link;
use crate::lang::udf::Unit;
use crate::{Cpu, Language, Optimisation};

pub(super) fn build(arguments: BuildArguments, reporter: &Reporter) -> CommandResult {
    check_target_flags(&arguments)?;
    let BuildArguments {
        common: OutputArguments { inputs, output },
        object_only,
        debug,
        cpu,
        target,
        rts,
    } = arguments;
    let (object_files, source_files): (Vec<_>, Vec<_>) =
        inputs.files.iter().cloned().partition(|file| is_object(file));
    let unit = if object_only { Unit::Module } else { Unit::Program };
    let mut job = Job::read(&source_files, &inputs, unit, reporter)?;
    job.options.cpu = cpu.into();
    // `-g` defaults to `-O0`, because only unoptimised code keeps its variables where a debugger
    // can find them.
    job.level = job.level.or(debug.then_some(Optimisation::None));
    let debug_folder = debug.then(|| std::env::current_dir().unwrap_or(".".into()));
    let debug_folder = debug_folder.as_deref();
    if target == TargetName::I386 {
        job.target_i386();
    }
    if !object_files.is_empty() && (object_only || job.options.language != Language::Udf) {
        return Err(Failure::Usage(
            "object files can only be linked into an executable, alone or with UDF sources".into(),
        ));
    }
    // The objects' interfaces are passed to the compiler, which checks them against the sources.
    // The linker would not notice a mismatch of types.
    let mut objects = Vec::new();
    for file in &object_files {
        let bytes = input::read(file)?;
        let interface = link::read_interface(&bytes, target.into())
            .map_err(|reason| Failure::read(file, &io::Error::other(reason)))?;
        job.options.objects.push((file.display().to_string(), interface));
        objects.push(bytes);
    }
    let library_file = rts.map(|folder| folder.join(i386::LIBRARY_NAME));
    let library = library_file.as_deref().map(input::read).transpose()?;

    let all_inputs: Vec<_> = inputs.all_files().into_iter().chain(library_file).collect();
    let path = destination(output, &all_inputs, if object_only { "o" } else { "" })?;
    if is_standard_stream(&path) && io::stdout().is_terminal() {
        return Err(Failure::Usage(
            "machine code would garble the terminal; name a file with -o".into(),
        ));
    }
    job.then(|program| {
        if object_only {
            let object = match target {
                TargetName::Host => program.object(debug_folder)?,
                TargetName::I386 => i386::object(&program.assembly_for_yasm()?)?,
            };
            return output::write_bytes(&path, FileKind::Data, &object).map(|()| 0);
        }
        let executable = match target {
            TargetName::Host => {
                objects.push(program.object(debug_folder)?);
                link::executable(&objects)?
            }
            TargetName::I386 => {
                i386::executable(&program.assemblies_for_yasm()?, objects, library)?
            }
        };
        output::write_bytes(&path, FileKind::Executable, &executable).map(|()| 0)
    })
}

fn check_target_flags(arguments: &BuildArguments) -> Result<(), Failure> {
    let reason = match arguments.target {
        TargetName::Host if arguments.rts.is_some() => "--rts needs `--target i386`",
        TargetName::I386 if Cpu::from(arguments.cpu) == Cpu::Native => {
            "`--cpu native` applies only to `--target host`; i386 code is the same for every processor"
        }
        TargetName::I386 if arguments.debug => {
            "-g applies only to `--target host`; `advcalc emit i386` shows the source lines in i386 code"
        }
        _ => return Ok(()),
    };
    Err(Failure::Usage(reason.into()))
}

pub(super) fn runtime(
    &RuntimeArguments { ref output, target, traps }: &RuntimeArguments,
) -> CommandResult {
    let files = match target {
        TargetName::Host if traps => {
            return Err(Failure::Usage("--traps needs `--target i386`".into()));
        }
        TargetName::Host => vec![
            ("libadvcalc_rt.so", FileKind::Executable, link::shared_runtime()?),
            ("advcalc_rt.o", FileKind::Data, link::RUNTIME_OBJECT.into()),
        ],
        TargetName::I386 => {
            let mode = if traps { LibraryMode::WithTraps } else { LibraryMode::Ordinary };
            vec![(i386::LIBRARY_NAME, FileKind::Data, i386::library(mode)?)]
        }
    };
    std::fs::create_dir_all(output).map_err(|error| Failure::write(output, &error))?;
    for (name, kind, bytes) in files {
        output::write_bytes(&output.join(name), kind, &bytes)?;
    }
    Ok(0)
}

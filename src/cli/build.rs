//! `build` and `runtime`: the commands that need the system's tools.

use std::io::{self, IsTerminal};

use super::arguments::{BuildArguments, OutputArguments, RuntimeArguments, TargetName};
use super::input::{self, is_object, is_standard_stream};
use super::job::Job;
use super::output::{self, FileKind, destination, write_program};
use super::reporter::Reporter;
use super::{Failure, Outcome};
use crate::driver::i386::{self, Manners};
use crate::driver::{Unit, link};
use crate::{Format, Language};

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

pub(super) fn runtime(
    &RuntimeArguments { ref output, target, traps }: &RuntimeArguments,
) -> Outcome {
    let files = match target {
        TargetName::Host if traps => {
            return Err(Failure::Usage("--traps needs `--target i386`".into()));
        }
        TargetName::Host => vec![
            ("libadvcalc_rt.so", FileKind::Executable, link::shared_runtime()?),
            ("advcalc_rt.o", FileKind::Data, link::RUNTIME_OBJECT.into()),
        ],
        TargetName::I386 => {
            let manners = if traps { Manners::WithTraps } else { Manners::Ordinary };
            vec![(i386::LIBRARY_NAME, FileKind::Data, i386::library(manners)?)]
        }
    };
    std::fs::create_dir_all(output).map_err(|error| Failure::write(output, &error))?;
    for (name, kind, bytes) in files {
        output::write_bytes(&output.join(name), kind, &bytes)?;
    }
    Ok(0)
}

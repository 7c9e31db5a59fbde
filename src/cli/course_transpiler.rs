//! The `advcalc2ir` binary, a drop-in replacement for the AdvCalc++ course's transpiler.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Parser;

use super::input::read_source;
use super::job::list_invalid_lines;
use super::output::{destination, write_program};
use super::{CommandResult, Failure};
use crate::{Format, Language, Optimisation, Options};

/// Compile an AdvCalc++ file to an LLVM IR file beside it, as the course's grader expects.
///
/// If the program has errors, advcalc2ir prints "Error on line N!" for each invalid line, writes no
/// file, and still exits with 0. To see what is wrong, use `advcalc check FILE`.
#[derive(Parser)]
#[command(name = "advcalc2ir", version)]
pub(super) struct Arguments {
    /// The source file; the output has the same name, with the extension .ll
    file: PathBuf,
}

/// Lists invalid lines on standard output and still returns 0, because the course's grader reads
/// only standard output, and treats any other status as a failed test.
pub(super) fn run(Arguments { file }: Arguments) -> CommandResult {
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
        (None, [not_text]) if compilation.invalid_lines.is_empty() => {
            Err(Failure::Io(not_text.message().into()))
        }
        (None, _) => list_invalid_lines(&compilation).map(|()| 0),
    }
}

//! The `udf` binary, a drop-in replacement for the UDF course's compiler.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::error::ErrorKind;
use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, ValueHint};

use super::input::read_source;
use super::job::Job;
use super::output::{self, FileKind, destination, write_program};
use super::reporter::Reporter;
use super::{CommandResult, Failure};
use crate::lang::syntax::lints::Lints;
use crate::lang::udf::Unit;
use crate::runtime::Descriptor;
use crate::{Format, Language, Options};

/// The exit status for every kind of failure, as in the course's compiler.
const FAILURE_STATUS: u8 = 1;

const EXAMPLE: &str = "\
Example:
  advcalc runtime --target i386 -o rts
  udf f.udf && yasm -felf32 f.asm && ld -m elf_i386 -o f f.o -L rts -lrts

The output's format can be chosen by --tree, by --target, or by the extension of OUT.
If several of these are given, the last one is used.";

/// Compile one UDF module to 32-bit x86 assembly for yasm, as the course's compiler does
#[derive(Parser)]
#[command(name = "udf", version, args_override_self = true, after_help = EXAMPLE)]
struct Arguments {
    /// Has no effect; it is accepted because the course's compiler has it
    #[arg(short = 'O')]
    optimise: bool,
    /// Show the source lines and the stack machine's instructions as comments
    #[arg(short = 'g')]
    annotate: bool,
    /// Write the syntax tree as XML, like --target xml
    #[arg(long)]
    tree: bool,
    /// The output's format [default: asm]
    #[arg(long, value_name = "asm|xml")]
    target: Option<String>,
    /// The output file [default: FILE, with the extension .asm or .xml]
    #[arg(short, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: Vec<PathBuf>,
    /// The source file; without one, udf reads standard input and writes to standard output
    #[arg(value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,
    #[command(flatten)]
    reporter: Reporter,
}

#[derive(Clone, Copy, PartialEq)]
enum Target {
    Assembly,
    Xml,
}

pub(super) fn run() -> u8 {
    let outcome = Arguments::command().try_get_matches().and_then(|matches| {
        Arguments::from_arg_matches(&matches).map(|arguments| compile(arguments, &matches))
    });
    let status =
        outcome.unwrap_or_else(|error| print_usage(&error)).unwrap_or_else(Failure::report);
    if status == 0 { 0 } else { FAILURE_STATUS }
}

/// Prints a usage error, the help or the version. As in the course's compiler, `-h` counts as a
/// failure.
fn print_usage(error: &clap::Error) -> CommandResult {
    if error.kind() == ErrorKind::DisplayVersion {
        return output::print(error.to_string()).map(|()| 0);
    }
    // If standard error cannot be written, the exit status still reports the failure.
    let _ = write!(Descriptor::errors(), "{error}");
    Ok(FAILURE_STATUS)
}

fn compile(arguments: Arguments, matches: &ArgMatches) -> CommandResult {
    let target = last_target(&arguments, matches)?;
    let extension = if target == Target::Xml { "xml" } else { "asm" };
    let files = [arguments.file.unwrap_or("-".into())];
    let sources = vec![read_source(&files[0])?];
    let path = destination(arguments.output.last().cloned(), &files, extension)?;
    // Warnings are off unless `--warnings` is given, because the course's compiler prints nothing
    // for a valid program and scripts may rely on that.
    let lints = if arguments.reporter.has_warning_level() { Lints::On } else { Lints::Off };
    let options = Options { unit: Unit::Module, lints, ..Options::new(Language::Udf) };
    let mut job = Job::new(sources, options, &arguments.reporter);
    // `udf` has no `explain` command for its diagnostics to suggest.
    job.mentions_explain = false;
    if target == Target::Assembly {
        job.target_i386();
    }
    job.then(|program| match target {
        Target::Xml => write_program(program, Format::Xml, &path),
        // `Format::I386` includes the comments, and `assembly_for_yasm` leaves them out.
        Target::Assembly if arguments.annotate => write_program(program, Format::I386, &path),
        Target::Assembly => {
            let assembly = program.assembly_for_yasm()?;
            output::write_bytes(&path, FileKind::Data, assembly.as_bytes()).map(|()| 0)
        }
    })
}

/// Returns the target that the last of `--tree`, `--target` and `-o` selects. Only that last one
/// has to name a known target.
fn last_target(arguments: &Arguments, matches: &ArgMatches) -> Result<Target, Failure> {
    let positions = |flag| matches.indices_of(flag).into_iter().flatten();
    let extension = |path: &Path| Some(path.extension()?.to_string_lossy().into_owned());
    let mut choices: Vec<(usize, String)> = Vec::new();
    choices.extend(positions("tree").zip(arguments.tree.then(|| "xml".into())));
    choices.extend(positions("target").zip(arguments.target.clone()));
    for (position, path) in positions("output").zip(&arguments.output) {
        choices.extend(extension(path).map(|name| (position, name)));
    }
    match choices.iter().max().map(|(_, name)| name.as_str()) {
        None | Some("asm") => Ok(Target::Assembly),
        Some("xml") => Ok(Target::Xml),
        Some(unknown) => Err(Failure::Usage(format!(
            "there is no target `{unknown}`; the extension after -o also selects a target, so \
             add `--target asm` or `--target xml` after it"
        ))),
    }
}

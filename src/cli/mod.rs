//! The command line. It is public only so that the binaries can call it.

mod arguments;
mod build;
mod calculate;
mod commands;
mod compare;
mod course_compiler;
mod course_transpiler;
mod emit;
mod equiv;
mod explore;
mod failure;
mod format;
mod help;
mod input;
mod job;
mod judge;
mod lsp;
mod manual_page;
mod out_of_memory;
mod output;
mod progress;
mod prompt;
mod reporter;
mod rewrite;

use std::process::ExitCode;

use clap::error::{ContextKind, ErrorKind};
use clap::{CommandFactory, FromArgMatches, Parser};

use arguments::{Arguments, Command, PromptArguments, hyphens};
use failure::Failure;
pub use out_of_memory::ALLOCATOR;
use out_of_memory::catching_out_of_memory;

pub use crate::runtime::allocator::Allocator;

/// The result of a command: its exit status, or a failure that has not been reported yet.
type CommandResult = Result<u8, Failure>;

/// Runs `advcalc`.
pub fn main() -> ExitCode {
    finish(|| {
        let arguments = hyphens::hidden(std::env::args_os().collect());
        let parser = Arguments::command().color(reporter::color_choice(&arguments));
        parser
            .try_get_matches_from(arguments)
            .and_then(|matches| Arguments::from_arg_matches(&matches))
            .map_or_else(|error| print_usage(&error), dispatch)
    })
}

/// Runs `advcalc2ir`.
pub fn course_transpiler() -> ExitCode {
    finish(|| {
        let arguments = course_transpiler::Arguments::try_parse();
        arguments.map_or_else(|error| print_usage(&error), course_transpiler::run)
    })
}

/// Runs `udf`.
pub fn course_compiler() -> ExitCode {
    finish(|| Ok(course_compiler::run()))
}

fn finish(command: impl FnOnce() -> CommandResult) -> ExitCode {
    crate::interruption::keep_child_statuses();
    catching_out_of_memory(command).unwrap_or_else(Failure::report).into()
}

fn dispatch(Arguments { command, reporter }: Arguments) -> CommandResult {
    match command.unwrap_or(Command::Repl(PromptArguments::default())) {
        Command::Run(arguments) => commands::run(arguments, &reporter),
        Command::Ir(arguments) => commands::ir(arguments, &reporter),
        Command::Check(arguments) => commands::check(&arguments, &reporter),
        Command::Compare(arguments) => compare::run(&arguments, &reporter),
        Command::Build(arguments) => build::build(arguments, &reporter),
        Command::Emit(arguments) => emit::run(arguments, &reporter),
        Command::Explore(arguments) => explore::run(arguments, &reporter),
        Command::Format(arguments) => format::run(&arguments, &reporter),
        Command::Lsp(arguments) => lsp::run(&arguments, &reporter),
        Command::Judge(arguments) => judge::run(&arguments, &reporter),
        Command::Generate(arguments) => judge::generate::run(&arguments),
        Command::Bits(arguments) => calculate::bits(&arguments, &reporter),
        Command::Equiv(arguments) => equiv::run(&arguments, &reporter),
        Command::Eval(arguments) => calculate::eval(&arguments, &reporter),
        Command::Runtime(arguments) => build::runtime(&arguments),
        Command::Repl(arguments) => calculate::repl(arguments, &reporter),
        Command::Explain { code: Some(code) } => help::explain(&code),
        Command::Explain { code: None } => help::list_codes(),
        Command::Completions { shell } => help::completions(shell),
        Command::Man => manual_page::print_page(),
    }
}

/// Prints a usage error, or the text of `--help` or `--version`, which clap also returns as errors.
fn print_usage(error: &clap::Error) -> CommandResult {
    let word = error
        .get(ContextKind::InvalidSubcommand)
        .filter(|_| error.kind() == ErrorKind::InvalidSubcommand)
        .map(ToString::to_string);
    if let Some(file) =
        word.filter(|word| word.contains(['.', '/']) || std::path::Path::new(word).is_file())
    {
        return Err(Failure::Usage(format!(
            "`{file}` is not a command; to run that file, type `advcalc run {file}`"
        )));
    }
    if error.use_stderr() {
        // If standard error cannot be written, the exit status still reports the failure.
        let _ = error.print();
        return Ok(failure::USAGE_STATUS);
    }
    error.print().map(|()| 0).map_err(Failure::standard_output)
}

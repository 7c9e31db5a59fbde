//! The commands `bits`, `eval` and `repl`, which take calculator lines as arguments or at a prompt.

use std::ffi::{OsStr, OsString};
use std::io::{self, IsTerminal};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use super::arguments::{
    BitsArguments, BitsFlags, EvalArguments, PromptArguments, hyphens, source_of_lines,
};
use super::input::read_source;
use super::job::Job;
use super::reporter::Reporter;
use super::{CommandResult, Failure, prompt};
use crate::diagnostics::Diagnostics;
use crate::runtime::style::Base;
use crate::{Language, Optimisation, Options};

pub(super) fn bits(arguments: &BitsArguments, reporter: &Reporter) -> CommandResult {
    let mut options = Options::new(Language::Bits);
    arguments.bits.apply(&mut options)?;
    let has_rows = !options.calc.inputs.is_empty();
    if io::stdout().is_terminal() && !has_rows {
        choose_format_for_terminal(arguments, &mut options);
    }
    arguments.bits.leave_input_for_rows(&arguments.bits.include.files)?;
    let mut job = if !arguments.lines.is_empty() {
        job_of_lines("bits", &arguments.lines, options, reporter)?
    } else if has_rows {
        return Err(Failure::Usage(
            "--each needs lines to run, as in `advcalc bits --each x 'x >> 4'`".into(),
        ));
    } else if prompt::is_interactive() {
        return prompt_with_includes(&arguments.bits, options, reporter);
    } else {
        Job::new(vec![read_source(Path::new("-"))?], options, reporter)
    };
    arguments.bits.add_sources(&mut job.sources, &mut job.options)?;
    job.run(|_| {})
}

fn prompt_with_includes(
    flags: &BitsFlags,
    mut options: Options,
    reporter: &Reporter,
) -> CommandResult {
    let mut sources = Vec::new();
    flags.add_sources(&mut sources, &mut options)?;
    let mut diagnostics = reporter.collector();
    let calculator = options.calculator_with_includes(&sources, &mut diagnostics);
    reporter.show_collected(diagnostics, &sources);
    calculator.map_or(Ok(1), |calculator| prompt::run(calculator, options, reporter))
}

/// Shows a value as a table of all bases, but several values as labelled lines, which are shorter.
fn choose_format_for_terminal(arguments: &BitsArguments, options: &mut Options) {
    let calculator = options.calculator();
    let count: usize =
        arguments.lines.iter().map(|line| calculator.print_count(line.as_bytes())).sum();
    let format = &mut options.calc.output;
    format.has_labels |= count > 1 && format.bases != [Base::All];
    if arguments.bits.bases.is_empty() {
        format.bases = if format.has_labels {
            vec![Base::Decimal, Base::Hexadecimal, Base::Binary]
        } else {
            vec![Base::All]
        };
    }
}

pub(super) fn eval(arguments: &EvalArguments, reporter: &Reporter) -> CommandResult {
    let mut options = Options::new(arguments.lang.into());
    arguments.integer.apply(&mut options)?;
    options.calc.output.bases = arguments.base.iter().copied().map(Base::from).collect();
    job_of_lines("eval", &arguments.lines, options, reporter)?.run(|_| {})
}

pub(super) fn repl(
    PromptArguments { lang, integer }: PromptArguments,
    reporter: &Reporter,
) -> CommandResult {
    let mut options = Options::new(lang.into());
    if options.language == Language::Bits {
        let flags = BitsFlags::of_type(integer);
        return bits(&BitsArguments { bits: flags, lines: Vec::new() }, reporter);
    }
    integer.apply(&mut options)?;
    prompt::run(options.calculator(), options, reporter)
}

fn job_of_lines<'a>(
    command: &str,
    lines: &[OsString],
    options: Options,
    reporter: &'a Reporter,
) -> Result<Job<'a>, Failure> {
    let source = source_of_lines(command, lines)?;
    let lines: Vec<&[u8]> = lines.iter().map(|line| hyphens::restored(line)).collect();
    let advice = advice_to_quote(command, &lines, &options);
    // With `--each`, the code runs once for each input row, so it is worth optimising. Its inputs
    // are unknown, so constant folding cannot remove the work.
    let level = (!options.calc.inputs.is_empty()).then_some(Optimisation::Full);
    Ok(Job { advice, level, ..Job::new(vec![source], options, reporter) })
}

/// Returns advice to use quotes, if the arguments look like one expression that the shell has
/// split. Without quotes, `1 + 2` is three arguments, and so three lines.
fn advice_to_quote(command: &str, lines: &[&[u8]], options: &Options) -> Option<String> {
    let is_operator =
        |line: &&[u8]| !line.is_empty() && line.iter().all(|byte| b"+-*/%^&|<>=!?:".contains(byte));
    // The shell also expands an unquoted `*` to the names of files.
    let is_file = |line: &&[u8]| Path::new(OsStr::from_bytes(line)).exists();
    let looks_split = |line: &&[u8]| is_operator(line) || line.ends_with(b",");
    let [_, inner @ .., _] = lines else { return None };
    if !lines.iter().any(looks_split) && !inner.iter().any(is_file) {
        return None;
    }
    let joined = lines.join(&b' ');
    let advice = "each argument is a separate line, so put quotes around the whole line";
    Some(match options.calculator().enter(&joined, Diagnostics::new(Some(0))).0 {
        Some(_) => format!("{advice}: `advcalc {command} '{}'`", String::from_utf8_lossy(&joined)),
        None => advice.into(),
    })
}

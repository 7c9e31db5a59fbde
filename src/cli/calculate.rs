//! The commands `bits`, `eval` and `repl`, which take calculator lines as arguments or at a prompt.

use std::ffi::{OsStr, OsString};
use std::io::{self, IsTerminal};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use super::arguments::{BitsArguments, BitsFlags, EvalArguments, PromptArguments, hyphens};
use super::input::read_source;
use super::job::Job;
use super::reporter::Reporter;
use super::{CommandResult, Failure, prompt};
use crate::diagnostics::Diagnostics;
use crate::runtime::style::Base;
use crate::{Language, Optimisation, Options, Source};

pub(super) fn bits(arguments: &BitsArguments, reporter: &Reporter) -> CommandResult {
    let mut options = Options::new(Language::Bits);
    arguments.bits.apply(&mut options)?;
    let has_rows = !options.calc.inputs.is_empty();
    if io::stdout().is_terminal() && !has_rows {
        choose_format_for_terminal(arguments, &mut options);
    }
    if !arguments.lines.is_empty() {
        run_lines("bits", &arguments.lines, options, reporter)
    } else if has_rows {
        Err(Failure::Usage(
            "--each needs lines to run, as in `advcalc bits --each x 'x >> 4'`".into(),
        ))
    } else if prompt::is_interactive() {
        prompt::run(options, reporter)
    } else {
        Job::new(vec![read_source(Path::new("-"))?], options, reporter).run(|_| {})
    }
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
    run_lines("eval", &arguments.lines, options, reporter)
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
    prompt::run(options, reporter)
}

fn run_lines(
    command: &str,
    lines: &[OsString],
    options: Options,
    reporter: &Reporter,
) -> CommandResult {
    let lines: Vec<&[u8]> = lines.iter().map(|line| hyphens::restored(line)).collect();
    let text = [lines.join(&b'\n'), b"\n".into()].concat();
    let source = Source::new(format!("<{command}>"), text)
        .map_err(|error| Failure::Usage(error.to_string()))?;
    let advice = advice_to_quote(command, &lines, &options);
    // With `--each`, the code runs once for each input row, so it is worth optimising. Its inputs
    // are unknown, so constant folding cannot remove the work.
    let level = (!options.calc.inputs.is_empty()).then_some(Optimisation::Full);
    Job { advice, level, ..Job::new(vec![source], options, reporter) }.run(|_| {})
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

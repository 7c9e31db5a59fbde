//! The command `man`. It prints a single manual page, with a section for each command.

use std::io;

use clap::{Arg, ArgAction, Command, CommandFactory};
use clap_mangen::Man;
use clap_mangen::roff::{Inline, Roff, bold, italic, roman};

use super::arguments::Arguments;
use super::output::print;
use super::prompt::help::COMMANDS;
use super::{CommandResult, Failure};

const DESCRIPTION: [&str; 3] = [
    "advcalc compiles the programmer's calculator bits, the course calculators AdvCalc++ and \
     AdvCalc, and two larger course languages: IFJ20, a subset of Go, and UDF, which is C-like and \
     has tensors. It compiles a program to machine code and runs it at once, or writes LLVM IR, an \
     executable, or the output that the language's course asks for. It also interprets IFJcode20, \
     checks and runs the LLVM IR that a student's compiler writes, \
     shows the stages of compilation on a web page, formats source files, runs as a language \
     server for editors, and finds the bugs in a student's compiler.",
    "Errors and warnings are printed on standard error. Each has a code, such as E0201, which \
     advcalc explain describes. A run-time error also lists the calls that led to it.",
    "With no command, advcalc opens the prompt of AdvCalc.",
];

const EXIT_STATUSES: [(&str, &str); 8] = [
    ("0", "Success. This includes output to a pipe that its reader has closed."),
    (
        "1",
        "The program has an error, a warning was given with --warnings deny, linking failed, judge \
         found a bug or did not finish, or fmt --check found an unformatted file. For errors, \
         IFJ20 uses its course's statuses 1 to 9 and 99, and IFJcode20 uses 51 to 60.",
    ),
    (
        "2",
        "A program in UDF or LLVM IR stopped with a run-time error. A program that ends normally sets its own status.",
    ),
    ("3, 4", "equiv or compare found a difference (3), or equiv could not decide (4)."),
    ("64", "The command line is invalid, or the output would overwrite an input."),
    ("69", "A .ll file is outside the subset of LLVM IR that advcalc reads."),
    (
        "74",
        "A file cannot be read or written, a tool such as cc is missing, or there is not enough memory to compile.",
    ),
    ("130", "A shell reports this after Ctrl-C has killed a command."),
];

const ENVIRONMENT: [(&str, &str); 8] = [
    (
        "ADVCALC_GC_STRESS",
        "If set and not empty, programs run the garbage collector at every allocation. This is for testing.",
    ),
    (
        "ADVCALC_HISTORY",
        "The file in which the prompt saves its history. If set to an empty string, no history is saved.",
    ),
    (
        "XDG_STATE_HOME",
        "If ADVCALC_HISTORY is not set, the history is saved as advcalc/history in this folder.",
    ),
    (
        "HOME",
        "If neither of the above is set, the history is saved as .local/state/advcalc/history in this folder.",
    ),
    ("NO_COLOR", "If set and not empty, the output has no colour unless --color always is given."),
    ("TERM", "If set to dumb, advcalc shows no colours and no progress line."),
    ("PATH", "The folders in which advcalc looks for cc, ar, yasm, ld and lli."),
    ("TMPDIR", "The folder in which build and judge keep their temporary files."),
];

pub(super) fn print_page() -> CommandResult {
    let mut command = Arguments::command().disable_help_subcommand(true);
    command.build();
    print(page(&command).map_err(Failure::standard_output)?).map(|()| 0)
}

fn page(command: &Command) -> io::Result<Vec<u8>> {
    let mut page = Vec::new();
    let whole = Man::new(command.clone());
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    let mut opening = Roff::new();
    opening.control("SH", ["SYNOPSIS"]);
    synopsis(&mut opening, "advcalc", command);
    opening.control("SH", ["DESCRIPTION"]);
    for paragraph in DESCRIPTION {
        opening.control("PP", []).text([roman(paragraph)]);
    }
    opening.to_writer(&mut page)?;
    whole.render_options_section(&mut page)?;
    for subcommand in command.get_subcommands() {
        command_section(subcommand, &mut page)?;
    }

    let mut closing = Roff::new();
    let prompt_commands =
        COMMANDS.map(|(name, argument, purpose)| (format!(":{name} {argument}"), purpose));
    list(&mut closing, "PROMPT COMMANDS", &prompt_commands);
    list(&mut closing, "EXIT STATUS", &EXIT_STATUSES);
    list(&mut closing, "ENVIRONMENT", &ENVIRONMENT);
    closing.control("SH", ["EXAMPLES"]);
    examples(&mut closing, command);
    closing.to_writer(&mut page)?;
    Ok(page)
}

fn command_section(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let is_common = |flag: &Arg| flag.is_global_set() || flag.get_id() == "help";
    let command =
        command.clone().mut_args(|flag| if is_common(&flag) { flag.hide(true) } else { flag });
    let name = format!("advcalc {}", command.get_name());
    let mut opening = Roff::new();
    opening.control("SH", [name.to_uppercase().as_str()]);
    synopsis(&mut opening, &name, &command);
    opening.to_writer(page)?;

    // clap_mangen starts the description and the options with headings, which become paragraph
    // breaks here.
    let mut body = Vec::new();
    let part = Man::new(command.clone());
    part.render_description_section(&mut body)?;
    part.render_options_section(&mut body)?;
    let lines = body.split_inclusive(|&byte| byte == b'\n');
    page.extend(lines.flat_map(|line| if line.starts_with(b".SH") { b".PP\n" } else { line }));
    let mut closing = Roff::new();
    examples(&mut closing, &command);
    closing.to_writer(page)
}

/// Writes a command's synopsis. The one that clap_mangen writes leaves out the values of flags.
fn synopsis(roff: &mut Roff, name: &str, command: &Command) {
    let (operands, flags): (Vec<&Arg>, Vec<&Arg>) = command
        .get_arguments()
        .filter(|each| !each.is_hide_set())
        .partition(|each| each.is_positional());
    let mut line = vec![bold(name)];
    for argument in flags.into_iter().chain(operands) {
        let (opening, closing) = if argument.is_required_set() { (" ", "") } else { (" [", "]") };
        line.push(roman(opening));
        line.extend(usage(argument));
        line.push(roman(closing));
    }
    if command.has_subcommands() {
        line.extend([roman(" ["), italic("COMMAND"), roman("]")]);
    }
    // Hyphenation and justification are switched off, because they would garble a command line.
    roff.control("nh", [])
        .control("na", [])
        .text(line)
        .control("br", [])
        .control("ad", [])
        .control("hy", []);
}

fn usage(argument: &Arg) -> Vec<Inline> {
    let long = argument.get_long().map(|long| format!("--{long}"));
    let flag = long.or(argument.get_short().map(|short| format!("-{short}")));
    let flag = flag.or(argument.is_last_set().then(|| "--".into()));
    let mut words = Vec::from_iter(flag.map(bold));
    if argument.get_action().takes_values() {
        let names = argument.get_value_names().unwrap_or_default();
        let value =
            names.first().map_or(argument.get_id().as_str().to_uppercase(), ToString::to_string);
        let is_list =
            argument.is_positional() && matches!(argument.get_action(), ArgAction::Append);
        words.extend((!words.is_empty()).then(|| roman(" ")));
        words.extend([italic(value), roman(if is_list { "..." } else { "" })]);
    }
    words
}

fn list(roff: &mut Roff, heading: &str, entries: &[(impl AsRef<str>, &str)]) {
    roff.control("SH", [heading]);
    for (term, meaning) in entries {
        roff.control("TP", []).text([bold(term.as_ref().trim_end())]).text([roman(*meaning)]);
    }
}

/// Writes the examples that `--help` ends with, keeping their line breaks.
fn examples(roff: &mut Roff, command: &Command) {
    let Some(text) = command.get_after_help() else { return };
    roff.control("PP", []).control("nf", []);
    // The top-level examples already have a section heading, so their first line, "Examples:", is
    // skipped.
    for line in text.to_string().lines().skip(usize::from(command.has_subcommands())) {
        roff.text([roman(line)]);
    }
    roff.control("fi", []);
}

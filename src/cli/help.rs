//! The commands `explain` and `completions`.

use clap::CommandFactory;

use super::arguments::Arguments;
use super::output::print;
use super::{CommandResult, Failure};
use crate::diagnostics::Code;

/// Prints every diagnostic code with its title.
pub(super) fn list_codes() -> CommandResult {
    let headings = Code::ALL.iter().filter_map(|code| code.explanation()?.lines().next());
    let lines =
        headings.map(|heading| heading.trim_start_matches("### ").replacen(": ", "  ", 1) + "\n");
    print(String::from_iter(lines) + "\n`advcalc explain CODE` says more about one.\n").map(|()| 0)
}

pub(super) fn explain(name: &str) -> CommandResult {
    let explanation = Code::named(name).and_then(Code::explanation).ok_or_else(|| {
        Failure::Usage(format!("there is no code `{name}`; `advcalc explain` lists them"))
    })?;
    let mut text = String::new();
    let mut is_example = false;
    for line in explanation.trim_start_matches("### ").lines() {
        if line.starts_with("```") {
            is_example = !is_example;
        } else {
            text.extend([if is_example { "    " } else { "" }, line, "\n"]);
        }
    }
    print(text).map(|()| 0)
}

pub(super) fn completions(shell: clap_complete::Shell) -> CommandResult {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "advcalc", &mut script);
    print(script).map(|()| 0)
}

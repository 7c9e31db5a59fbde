//! The calculator prompt: the course's interpreter on a pipe, and a line editor on a terminal.

mod commands;
mod editing;
mod history;
mod piped;
mod terminal;

use std::io::{self, IsTerminal};

use super::Outcome;
use super::reporter::Reporter;
use crate::Language;

const PROMPT: &str = "> ";

pub(super) fn run(language: Language, reporter: &Reporter) -> Outcome {
    if io::stdin().is_terminal() && io::stdout().is_terminal() {
        terminal::run(language, reporter)
    } else {
        piped::run(language)
    }
    .map(|()| 0)
}

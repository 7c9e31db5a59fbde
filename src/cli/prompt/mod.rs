//! The calculator prompt: a line editor on a terminal, and otherwise an imitation of the course's
//! interpreter.

mod commands;
mod editing;
pub(super) mod help;
mod history;
mod piped;
mod terminal;

use std::io::{self, IsTerminal};

use super::CommandResult;
use super::reporter::Reporter;
use crate::Options;
use crate::lang::calc::Calculator;

const PROMPT: &str = "> ";

pub(super) fn is_interactive() -> bool {
    io::stdin().is_terminal() && io::stdout().is_terminal()
}

pub(super) fn run(calculator: Calculator, options: Options, reporter: &Reporter) -> CommandResult {
    if is_interactive() {
        terminal::run(calculator, options, reporter)
    } else {
        piped::run(calculator)
    }
    .map(|()| 0)
}

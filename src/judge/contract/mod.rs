//! Each course's contract: how its grader calls a compiler, where it looks for the generated code,
//! and how it runs that code. This is the only part of the judge that starts processes.

mod attempt;
mod breach;
mod candidate;
mod command;
mod process;
mod runner;
mod stage;

pub(crate) use candidate::Candidate;
pub(crate) use command::{Command, for_shell, printing};
pub(crate) use runner::Runner;

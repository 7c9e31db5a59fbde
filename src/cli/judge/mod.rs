//! `judge`: the processes, files and reports round [`crate::tools::judge`].

mod attempt;
mod breach;
mod candidate;
mod command;
mod process;
mod runner;
mod stage;

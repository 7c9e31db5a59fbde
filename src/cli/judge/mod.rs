//! `judge`: the processes, files and reports round [`crate::tools::judge`].

mod command;
mod process;
mod runner;
mod stage;

//! `judge`: the processes, files and reports round [`crate::tools::judge`].

mod process;
mod stage;

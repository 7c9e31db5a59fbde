//! Each course's contract: how its grader calls a compiler, where it looks for the generated code,
//! and how it runs that code. This is the only part of the judge that starts processes.

mod attempt;
mod build;
mod case_folder;
mod command;
mod external_compiler;
mod llvm_runner;
mod process;
mod runner;
mod violation;

pub(crate) use build::{BuildFailure, build};
pub(crate) use command::{CompilerCommand, for_shell, printf_command};
pub(crate) use external_compiler::ExternalCompiler;
pub(crate) use llvm_runner::LlvmRunner;
pub(crate) use runner::Runner;
pub(crate) use violation::VIOLATION_IDS;

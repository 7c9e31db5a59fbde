//! A compiler for AdvCalc++, AdvCalc, bits, IFJ20 and UDF, and an interpreter for IFJcode20.
//!
//! [`compile`] takes source text, and returns [`Diagnostic`]s and, if the text is valid, a
//! [`Program`]. You can [run](Program::run) a program directly, or [write it out](Program::emit) in
//! a [`Format`] such as LLVM IR or an object file. A [`Formula`] is a calculator expression that is
//! compiled once and then called from Rust.
//!
//! ```
//! use advcalc::{Environment, Language, Options, Source};
//!
//! let sources = [Source::new("shift.adv", "mask = ls(1, 4) - 1\nmask & 250\n")?];
//! let compilation = advcalc::compile(&sources, &Options::new(Language::AdvCalcPlusPlus))?;
//! let program = compilation.program().ok_or("the program has errors")?;
//!
//! let mut output = Vec::new();
//! let exit = program.run(Environment::new(&mut std::io::empty(), &mut output))?;
//! assert_eq!((exit.status, &output[..]), (0, &b"10\n"[..]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs, clippy::undocumented_unsafe_blocks, clippy::wildcard_imports)]
#![deny(unsafe_code)]

mod backend;
#[doc(hidden)]
pub mod cli;
mod diagnostics;
mod driver;
#[allow(unsafe_code)]
mod interruption;
mod judge;
mod lang;
mod listing;
mod mir;
mod opt;
mod parallel;
#[allow(unsafe_code)]
mod runtime;
mod source;
mod tools;
mod vm;

pub use diagnostics::{Diagnostic, Severity, Warnings};
pub use driver::{
    CallError, Compilation, Cpu, Environment, Error, Exit, Format, Formula, FormulaError, Integer,
    Language, Options, Program, compile,
};
pub use lang::calc::IntegerType;
pub use lang::udf::Architecture;
pub use mir::Optimisation;
pub use source::{MAX_SOURCE_BYTES, Source, SourceTooLarge};
// This module is public only so that the integration tests can call it.
#[doc(hidden)]
pub use judge::generate::differential as random_programs;

//! The flags of `judge` and `gen`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, ValueHint, value_parser};

use super::ExtensionsFlag;
use super::values::{CourseName, ReportFormat};

pub(super) const JUDGE_EXAMPLES: &str = "\
Examples:
  advcalc judge --lang ifj20 -- ./ifj20
  advcalc judge --lang advcalc++ --tests tests --out findings -- ./advcalc2ir
  advcalc judge --lang udf -- python3 udf.py {in} -o {out}

The compiler is called as its course does, in a new folder each time; {in} and {out} stand
for the names of its files. IFJ20's extensions default to those in the file `rozsireni`,
beside the command or in this folder, and otherwise to none.

The status is 0 for no finding, and 1 for findings. This is no sandbox: the compiler and
its code run with your rights.";

pub(super) const GENERATE_EXAMPLES: &str = "\
Examples:
  advcalc gen --lang ifj20 --extensions all --seed 7
  advcalc gen --lang advcalc++ --faulty --programs 50 -o tests

IFJ20's extensions default to those in the file `rozsireni`, and otherwise to none.";

// These flags decide which programs are generated. This is not a doc comment, because clap would
// use one as the summary of both commands.
#[derive(Args)]
pub(crate) struct CaseFlags {
    /// The course's language
    #[arg(long, value_name = "LANGUAGE", ignore_case = true)]
    pub lang: CourseName,
    #[command(flatten)]
    pub extensions: ExtensionsFlag,
    /// The same seed gives the same programs on every machine
    #[arg(long, value_name = "S", default_value = "0")]
    pub seed: u64,
}

#[derive(Args)]
pub(crate) struct JudgeArguments {
    #[command(flatten)]
    pub cases: CaseFlags,
    /// Also run the tests in this folder, or this one test
    #[arg(long, value_name = "DIR", value_hint = ValueHint::AnyPath)]
    pub tests: Vec<PathBuf>,
    /// How many random programs to try; 0 with --tests runs only those tests
    #[arg(long, value_name = "N", default_value = "300")]
    pub programs: usize,
    /// Save the findings in this folder, which --tests can read
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub out: Option<PathBuf>,
    /// How to print the report
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub format: ReportFormat,
    /// How long a process may take before it is said to hang [default: 10; for advcalc 30]
    #[arg(long, value_name = "SECONDS", value_parser = value_parser!(u64).range(1..=3600))]
    pub timeout: Option<u64>,
    /// For UDF, link with the librts.a in this folder instead of advcalc's own
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub rts: Option<PathBuf>,
    /// The compiler, and its arguments
    #[arg(last = true, required = true, value_name = "COMMAND")]
    pub command: Vec<OsString>,
}

#[derive(Args)]
pub(crate) struct GenerateArguments {
    #[command(flatten)]
    pub cases: CaseFlags,
    /// Write programs that a compiler must refuse
    #[arg(long)]
    pub faulty: bool,
    /// How many to write [default: 100 with -o]
    #[arg(long, value_name = "N")]
    pub programs: Option<usize>,
    /// The folder for the programs and their .in, .out and .code; without it, one is printed
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub output: Option<PathBuf>,
}

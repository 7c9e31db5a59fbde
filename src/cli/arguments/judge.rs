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
  advcalc judge --lang ifj20 --baseline old.json --fail-fast -- ./ifj20
  advcalc judge --lang advcalc --class submissions --build make --out feedback -- ./advcalc

The judge runs the compiler in the way that the course's grader does, in a new folder for
each program. In the command, {in} is replaced by the name of the source file, and {out}
by the name of the output file.

Without --extensions, the IFJ20 extensions are read from the file `rozsireni`, beside the
compiler or in the current folder. If there is no such file, no extension is tested.

The exit status is 0 if every program ran and no bug was found, and otherwise 1. The judge
is not a sandbox: the compiler and the code that it generates run with your permissions.";

pub(super) const GENERATE_EXAMPLES: &str = "\
Examples:
  advcalc gen --lang ifj20 --extensions all --seed 7
  advcalc gen --lang advcalc++ --faulty --programs 50 -o tests

Without --extensions, the IFJ20 extensions are read from the file `rozsireni` in the
current folder. If there is no such file, the programs use no extension.";

// These flags decide which programs are generated. This is not a doc comment, because clap would
// use one as the summary of both commands.
#[derive(Args)]
pub(crate) struct CaseFlags {
    /// The language that the compiler implements
    #[arg(long, value_name = "LANGUAGE", ignore_case = true)]
    pub lang: CourseName,
    #[command(flatten)]
    pub extensions: ExtensionsFlag,
    /// The seed for random programs; a seed gives the same programs on every machine
    #[arg(long, value_name = "S", default_value = "0")]
    pub seed: u64,
}

#[derive(Args)]
pub(crate) struct JudgeArguments {
    #[command(flatten)]
    pub cases: CaseFlags,
    /// Also run your own tests, from this folder or this one file
    #[arg(long, value_name = "DIR", value_hint = ValueHint::AnyPath)]
    pub tests: Vec<PathBuf>,
    /// Count your own tests even where the course is silent or advcalc expects another result
    #[arg(long, requires = "tests")]
    pub trust_tests: bool,
    /// A CSV file of `topic,weight` rows, which replace those topics' weights in the score
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub weights: Option<PathBuf>,
    /// Leave out the finding with this id, and the programs that test for it
    #[arg(long, value_name = "ID", value_delimiter = ',')]
    pub waive: Vec<String>,
    /// The number of random programs to try; with --tests, 0 runs only your own tests
    #[arg(long, value_name = "N", default_value = "300")]
    pub programs: usize,
    /// Compare the findings with those in an earlier JSON report
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, conflicts_with = "class")]
    pub baseline: Option<PathBuf>,
    /// Stop at the first finding
    #[arg(long, conflicts_with = "class")]
    pub fail_fast: bool,
    /// Grade each folder in this folder as one submission; COMMAND is relative to the submission
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub class: Option<PathBuf>,
    /// With --class, a shell command that builds each submission in its folder
    #[arg(long, value_name = "COMMAND", requires = "class")]
    pub build: Option<String>,
    /// Save each finding as a test in this folder, to run again with --tests; with --class, save
    /// the marks and the feedback there
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub out: Option<PathBuf>,
    /// The format of the report
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub format: ReportFormat,
    /// The time limit for each process [default: 10, or 30 for --lang advcalc]
    #[arg(long, value_name = "SECONDS", value_parser = value_parser!(u64).range(1..=3600))]
    pub timeout: Option<u64>,
    /// Link with the librts.a in this folder instead of advcalc's own (UDF only)
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub rts: Option<PathBuf>,
    /// Run all generated code with LLVM's lli, instead of only the code that fails in advcalc
    /// (AdvCalc++ only)
    #[arg(long)]
    pub lli: bool,
    /// The command that runs the compiler, with its arguments
    #[arg(last = true, required = true, value_name = "COMMAND")]
    pub command: Vec<OsString>,
}

#[derive(Args)]
pub(crate) struct GenerateArguments {
    #[command(flatten)]
    pub cases: CaseFlags,
    /// Generate invalid programs, which a compiler must reject
    #[arg(long)]
    pub faulty: bool,
    /// The number of programs to generate [default: 100 with -o, otherwise 1]
    #[arg(long, value_name = "N")]
    pub programs: Option<usize>,
    /// The folder for the programs, their inputs (.in), and their expected outputs (.out) and exit
    /// statuses (.code); without it, one program is printed
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub output: Option<PathBuf>,
}

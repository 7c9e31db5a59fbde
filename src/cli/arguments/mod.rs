//! The commands and their flags. clap uses the doc comments of the commands and the flags as the
//! text of `--help`.

mod bits;
mod editing;
pub(super) mod hyphens;
mod judge;
mod values;

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueHint};

use super::Failure;
use super::reporter::Reporter;
use crate::lang::ifj20::Extensions;
use crate::{IntegerType, Language};
use bits::type_parser;
pub(super) use bits::{BitsFlags, IncludeFlag, TypeFlag, source_of_lines};
pub(super) use editing::{FormatArguments, ServerArguments};
pub(super) use judge::{CaseFlags, GenerateArguments, JudgeArguments};
pub(super) use values::{
    BaseName, IntBits, LanguageName, Level, ReportFormat, StageName, TargetName,
};
use values::{CpuName, DialectName};

const EXAMPLES: &str = "\
Examples:
  advcalc run program.adv                  compile to machine code and run
  advcalc ir program.adv                   write LLVM IR to program.ll
  advcalc compare program.adv mine.ll      find where your own LLVM IR goes wrong
  advcalc explain E0201                    explain an error or a warning
  advcalc                                  open the course's calculator
  advcalc bits                             open the programmer's calculator
  advcalc bits --base hex '0xff << 8'      print 0xff00
  advcalc equiv 'x * 8' 'x << 3'           compare them for every value of x
  advcalc emit ifjcode program.go          compile IFJ20 to IFJcode20
  advcalc emit postfix program.udf         compile UDF to the course's stack code
  advcalc explore program.udf              write every stage to program.html
  advcalc fmt program.go                   format a source file
  advcalc build main.udf lib.udf -o app    build an executable
  advcalc judge --lang ifj20 -- ./ifj20    find the bugs in your own compiler

A file's extension chooses its language: .adv is AdvCalc++, .calc is AdvCalc, .go and
.ifj20 are IFJ20, .udf is UDF, .ifjcode is IFJcode20, and .ll is LLVM IR. Any other file
is read as IFJcode20 if it starts with the header .IFJcode20, and otherwise as AdvCalc++.
The file name - means standard input.";

const COMPARE_EXAMPLES: &str = "\
Example:
  ./advcalc2ir program.adv && advcalc compare program.adv program.ll

The exit status is 0 if both do the same, 3 if they differ, 1 if a file is invalid, and 69
if the IR is outside the subset that advcalc reads.";

const BITS_EXAMPLES: &str = "\
Examples:
  advcalc bits 'r = 0xdead_beef' 'r[15:8]'
  advcalc bits --type u8 --base bin '~5 >> 1'
  advcalc bits --each x,y 'x[15:8]' 'popcount(x ^ y)' < dump.txt
  advcalc bits --each size --begin 'sum = 0' 'sum += size' --end sum < files.csv";

const EQUIV_EXAMPLES: &str = "\
Examples:
  advcalc equiv 'x & (x - 1)' 'x - (x & -x)'
  advcalc equiv --type i16 --where 'x >= 0' 'x / 4' 'x >> 2'
  advcalc equiv --type u64 'mulhi(x, 0xcccccccccccccccd) >> 3' 'x / 10'
  advcalc equiv --smtlib 'x * 3' '(x << 1) + x' | z3 -in

The exit status is 0 if the expressions are equal, 3 if they differ, and 4 if neither a
proof nor a counterexample was found.";

/// Compile and run AdvCalc++, bits, AdvCalc, IFJ20, UDF, IFJcode20 and LLVM IR
#[derive(Parser)]
#[command(name = "advcalc", version, after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub reporter: Reporter,
}

// With `defer`, clap builds the arguments only of the command that is used, which shortens
// start-up.
#[derive(Subcommand)]
#[command(defer = true)]
pub(super) enum Command {
    /// Compile a program to machine code and run it
    #[command(after_help = "Example:\n  advcalc run main.udf lib.udf -- first second")]
    Run(RunArguments),
    /// Compile a program to LLVM IR, in a .ll file beside the first source file
    #[command(after_help = "Example:\n  advcalc ir program.adv && lli program.ll")]
    Ir(OutputArguments),
    /// Report errors and warnings, without running or generating code
    Check(Inputs),
    /// Check that your LLVM IR does what an AdvCalc++ program says, and show where it goes wrong
    #[command(after_help = COMPARE_EXAMPLES)]
    Compare(CompareArguments),
    /// Compile a program to a native executable or an object file
    #[command(after_help = "Example:\n  advcalc build -c lib.udf && advcalc build main.udf lib.o")]
    Build(BuildArguments),
    /// Print one stage of the compilation, such as the syntax tree or the assembly
    #[command(after_help = "Example:\n  advcalc emit ifjcode - < program.go")]
    Emit(EmitArguments),
    /// Write a web page that links each source line to every stage of the compilation
    #[command(after_help = "Example:\n  advcalc explore program.udf && xdg-open program.html")]
    Explore(OutputArguments),
    /// Format source files in the standard style of their language
    #[command(name = "fmt", after_help = editing::FORMAT_EXAMPLES)]
    Format(FormatArguments),
    /// Run the language server for an editor, on standard input and output
    Lsp(ServerArguments),
    /// Test a student's compiler and show each bug with a small program, or grade a class
    #[command(after_help = judge::JUDGE_EXAMPLES)]
    Judge(JudgeArguments),
    /// Generate test programs for a student's compiler
    #[command(name = "gen", after_help = judge::GENERATE_EXAMPLES)]
    Generate(GenerateArguments),
    /// Run lines in the programmer's calculator, or open its prompt
    #[command(after_help = BITS_EXAMPLES)]
    Bits(BitsArguments),
    /// Check whether two bits expressions are equal for all values of their variables
    #[command(after_help = EQUIV_EXAMPLES)]
    Equiv(EquivArguments),
    /// Run lines in the course's calculator
    #[command(after_help = "Example:\n  advcalc eval --base bin 'x = 12' 'x & (x - 1)'")]
    Eval(EvalArguments),
    /// Open the prompt of the course's calculator (the default if no command is given)
    Repl(PromptArguments),
    /// Write the runtime library that generated LLVM IR needs, or UDF's 32-bit library
    Runtime(RuntimeArguments),
    /// Explain an error or warning code with examples, or list all codes
    Explain {
        /// The code to explain, such as E0201
        code: Option<String>,
    },
    /// Print a completion script for a shell
    Completions {
        /// The shell to write the script for
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    Man,
}

#[derive(Args)]
pub(super) struct Inputs {
    /// The source file, or - for standard input; a UDF program may have several files
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// The language of the source [default: chosen by the file's extension]
    #[arg(long, value_name = "LANGUAGE", ignore_case = true)]
    pub lang: Option<LanguageName>,
    #[command(flatten)]
    pub bits: BitsFlags,
    #[command(flatten)]
    pub extensions: ExtensionsFlag,
    /// The optimisation level: 0 is off, and 1 is on [default: 0 for the calculators, LLVM IR,
    /// explore and build -g, otherwise 1]
    #[arg(short = 'O', value_name = "LEVEL", overrides_with = "level")]
    pub level: Option<Level>,
}

impl Inputs {
    /// Returns every file that is read, starting with the program.
    pub fn all_files(&self) -> Vec<PathBuf> {
        [&self.files[..], &self.bits.include.files].concat()
    }
}

#[derive(Args)]
pub(crate) struct ExtensionsFlag {
    /// The IFJ20 extensions that programs may use: all, none, or a comma-separated list from
    /// BOOLTHEN, BASE, FUNEXP, MULTIVAL and UNARY
    #[arg(long = "extensions", value_name = "LIST")]
    allowed: Option<Extensions>,
}

impl ExtensionsFlag {
    /// Returns the extensions, or `None` if the flag is absent. `all` and `none` are accepted for
    /// every language, so that a script can always pass them.
    pub(super) fn for_language(&self, language: Language) -> Result<Option<Extensions>, Failure> {
        let names_some = |list| list != Extensions::ALL && list != Extensions::NONE;
        if language != Language::Ifj20 && self.allowed.is_some_and(names_some) {
            return Err(Failure::Usage(format!(
                "{language} has no extensions; only IFJ20 has them"
            )));
        }
        Ok(self.allowed)
    }
}

#[derive(Args)]
pub(super) struct RunArguments {
    #[command(flatten)]
    pub inputs: Inputs,
    /// Print how many IFJcode20 instructions were executed
    #[arg(long)]
    pub stats: bool,
    /// Print each instruction of IFJcode20 or LLVM IR as it runs
    #[arg(long)]
    pub trace: bool,
    /// The width of IFJcode20's integers [default: 64]
    #[arg(long, value_name = "BITS")]
    pub int_bits: Option<IntBits>,
    /// The command-line arguments to pass to a UDF program
    #[arg(last = true, value_name = "ARG")]
    pub arguments: Vec<OsString>,
}

#[derive(Args)]
pub(super) struct CompareArguments {
    /// The AdvCalc++ program
    #[arg(value_hint = ValueHint::FilePath)]
    pub program: PathBuf,
    /// The LLVM IR that your compiler wrote for it, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub ir: PathBuf,
}

#[derive(Args)]
pub(super) struct OutputArguments {
    #[command(flatten)]
    pub inputs: Inputs,
    /// The output file, or - for standard output
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct BuildArguments {
    #[command(flatten)]
    pub common: OutputArguments,
    /// Write an object file to link later, instead of an executable
    #[arg(short = 'c')]
    pub object_only: bool,
    /// Add debugging information for gdb; this also makes -O0 the default
    #[arg(short = 'g')]
    pub debug: bool,
    /// The processors on which the executable must be able to run
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub cpu: CpuName,
    /// The machine to build for; i386 needs yasm and ld, and also cc and ar unless --rts is given
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub target: TargetName,
    /// Link with the librts.a in this folder instead of advcalc's own (i386 only)
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub rts: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct RuntimeArguments {
    /// The folder in which to write libadvcalc_rt.so and advcalc_rt.o, or librts.a for i386
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub output: PathBuf,
    /// The machine to write the library for
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub target: TargetName,
    /// Imitate the pitfalls of the course's library, such as memory that is not zeroed, to test
    /// whether your compiler's code copes with them (i386 only)
    #[arg(long)]
    pub traps: bool,
}

#[derive(Args)]
pub(super) struct EmitArguments {
    /// The stage to print
    pub kind: StageName,
    #[command(flatten)]
    pub common: OutputArguments,
    /// Print only the function with this name
    #[arg(long, value_name = "NAME")]
    pub function: Option<String>,
    /// Show what each optimisation pass changed, as a diff (mir only)
    #[arg(long)]
    pub passes: bool,
}

#[derive(Args, Default)]
pub(super) struct BitsArguments {
    /// The lines to run, each in quotes; if there are none, they are read from standard input
    #[arg(value_name = "LINE")]
    pub lines: Vec<OsString>,
    #[command(flatten)]
    pub bits: BitsFlags,
}

#[derive(Args)]
pub(super) struct EquivArguments {
    /// The first expression; assignments that end in ; may come before it
    pub first: OsString,
    /// The second expression
    pub second: OsString,
    /// The integer type of inputs and of plain literals
    #[arg(long = "type", value_name = "TYPE", default_value = "i32")]
    #[arg(ignore_case = true, value_parser = type_parser())]
    pub integer: IntegerType,
    /// Compare only the inputs for which this condition is true (not zero)
    #[arg(long = "where", value_name = "EXPR")]
    pub condition: Option<OsString>,
    #[command(flatten)]
    pub include: IncludeFlag,
    /// Stop looking for a proof after this time; 0 only samples and tries every input
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = parse_timeout)]
    pub timeout: Duration,
    /// Without a proof, try every input if there are at most 2^N (N is up to 64)
    #[arg(long, value_name = "N", default_value = "32")]
    #[arg(value_parser = clap::value_parser!(u32).range(..=64))]
    pub bits: u32,
    /// Print the question in SMT-LIB 2 for another solver, instead of answering it
    #[arg(long)]
    pub smtlib: bool,
}

fn parse_timeout(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.0..=1e9).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("expected a number of seconds, such as 60 or 0.5")
}

#[derive(Args)]
pub(super) struct EvalArguments {
    /// The lines to run, each in quotes
    #[arg(required = true, value_name = "LINE", allow_negative_numbers = true)]
    pub lines: Vec<OsString>,
    /// The bases in which to print each value, separated by commas
    #[arg(long, default_value = "dec", value_delimiter = ',')]
    pub base: Vec<BaseName>,
    /// The calculator's dialect
    #[arg(long, default_value = "advcalc++", value_name = "LANGUAGE", ignore_case = true)]
    pub lang: DialectName,
    #[command(flatten)]
    pub integer: TypeFlag,
}

#[derive(Args, Default)]
pub(super) struct PromptArguments {
    /// The calculator's dialect
    #[arg(long, default_value = "advcalc", value_name = "LANGUAGE", ignore_case = true)]
    pub lang: DialectName,
    #[command(flatten)]
    pub integer: TypeFlag,
}

//! The commands and their flags. clap uses the doc comments of the commands and the flags as the
//! text of `--help`.

mod editing;
pub(super) mod hyphens;
mod judge;
mod values;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueHint};

use super::Failure;
use super::reporter::Reporter;
use crate::lang::ifj20::Extensions;
use crate::{IntegerType, Language, Options};
pub(super) use editing::{FormatArguments, ServerArguments};
pub(super) use judge::{CaseFlags, GenerateArguments, JudgeArguments};
pub(super) use values::{
    BaseName, IntBits, LanguageName, Level, ReportFormat, StageName, TargetName,
};
use values::{CpuName, DialectName};

const EXAMPLES: &str = "\
Examples:
  advcalc bits                             open the programmer's calculator
  advcalc bits --base hex '0xff << 8'      print 0xff00
  advcalc equiv 'x * 8' 'x << 3'           try both on every value of x
  advcalc                                  open the course's calculator
  advcalc run program.adv                  compile to machine code and run
  advcalc ir program.adv                   write LLVM IR to program.ll
  advcalc emit ifjcode program.go          compile IFJ20 to IFJcode20
  advcalc emit postfix program.udf         compile UDF to the course's stack code
  advcalc explore program.udf              show each stage on a page, program.html
  advcalc fmt program.go                   lay out a file in the one style
  advcalc build main.udf lib.udf -o app    make an executable
  advcalc judge --lang ifj20 -- ./ifj20    find the bugs in your own compiler
  advcalc explain E0201                    say what a diagnostic means

The extension chooses the language: .adv AdvCalc++, .calc AdvCalc, .go and .ifj20 IFJ20,
.udf UDF, .ifjcode IFJcode20. Any other file is IFJcode20 if it has that header, and
otherwise AdvCalc++. The file - is standard input.";

const BITS_EXAMPLES: &str = "\
Examples:
  advcalc bits 'r = 0xdead_beef' 'r[15:8]'
  advcalc bits --type u8 --base bin '~5 >> 1'
  advcalc bits --each x,y 'x[15:8]' 'popcount(x ^ y)' < dump.txt";

const EQUIV_EXAMPLES: &str = "\
Examples:
  advcalc equiv 'x & (x - 1)' 'x - (x & -x)'
  advcalc equiv --type i16 --where 'x >= 0' 'x / 4' 'x >> 2'

The status is 0 for equal, 3 for differ, and 4 if there are too many inputs to decide.";

/// Compile and run AdvCalc++, bits, AdvCalc, IFJ20, UDF and IFJcode20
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
    /// Compile to machine code and run at once
    #[command(after_help = "Example:\n  advcalc run main.udf lib.udf -- first second")]
    Run(RunArguments),
    /// Write LLVM IR beside the first file
    #[command(after_help = "Example:\n  advcalc ir program.adv && lli program.ll")]
    Ir(OutputArguments),
    /// Only report faults
    Check(Inputs),
    /// Make a native executable, or an object file
    #[command(after_help = "Example:\n  advcalc build -c lib.udf && advcalc build main.udf lib.o")]
    Build(BuildArguments),
    /// Print one stage of the compiler's work
    #[command(after_help = "Example:\n  advcalc emit ifjcode - < program.go")]
    Emit(EmitArguments),
    /// Write a web page that shows the source beside each stage, linked line by line
    #[command(after_help = "Example:\n  advcalc explore program.udf && xdg-open program.html")]
    Explore(OutputArguments),
    /// Lay out source files in their language's one style
    #[command(name = "fmt", after_help = editing::FORMAT_EXAMPLES)]
    Format(FormatArguments),
    /// Serve an editor, as a language server on the standard streams
    Lsp(ServerArguments),
    /// Find the bugs in a student's compiler, and show each in a few lines
    #[command(after_help = judge::JUDGE_EXAMPLES)]
    Judge(JudgeArguments),
    /// Write test programs for a student's compiler
    #[command(name = "gen", after_help = judge::GENERATE_EXAMPLES)]
    Generate(GenerateArguments),
    /// The programmer's calculator: run the given lines, or open its prompt
    #[command(after_help = BITS_EXAMPLES)]
    Bits(BitsArguments),
    /// Say whether two expressions of bits agree for all values of their free names
    #[command(after_help = EQUIV_EXAMPLES)]
    Equiv(EquivArguments),
    /// Run the given lines of the course's calculator
    #[command(after_help = "Example:\n  advcalc eval --base bin 'x = 12' 'x & (x - 1)'")]
    Eval(EvalArguments),
    /// Open the prompt of the course's calculator, as with no command
    Repl(PromptArguments),
    /// Write the runtime that LLVM IR for IFJ20 and UDF needs, or UDF's 32-bit library
    Runtime(RuntimeArguments),
    /// Explain a diagnostic code, with examples, or list the codes
    Explain {
        /// A code such as E0201
        code: Option<String>,
    },
    /// Print a completion script for a shell
    Completions {
        /// The shell that will read it
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    Man,
}

#[derive(Args)]
pub(super) struct Inputs {
    /// The source; UDF may have several
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// The language, instead of the one that the extension says
    #[arg(long, value_name = "LANGUAGE", ignore_case = true)]
    pub lang: Option<LanguageName>,
    #[command(flatten)]
    pub integer: TypeFlag,
    #[command(flatten)]
    pub each: EachFlag,
    #[command(flatten)]
    pub extensions: ExtensionsFlag,
    /// 0 compiles each operation as written, 1 optimises [default: 0 for LLVM IR, explore, build -g and the
    /// calculators, otherwise 1]
    #[arg(short = 'O', value_name = "LEVEL", overrides_with = "level")]
    pub level: Option<Level>,
}

#[derive(Args, Default)]
pub(super) struct TypeFlag {
    /// For bits, the type of all values [default: i64]
    #[arg(long = "type", value_name = "TYPE", ignore_case = true, value_parser = type_parser())]
    chosen: Option<IntegerType>,
}

fn type_parser() -> impl TypedValueParser<Value = IntegerType> {
    PossibleValuesParser::new(IntegerType::ALL.map(IntegerType::name))
        .try_map(|name| IntegerType::named(&name).ok_or("there is no such type"))
}

impl TypeFlag {
    pub fn apply(&self, options: &mut Options) -> Result<(), Failure> {
        if self.chosen.is_some() && options.language != Language::Bits {
            return Err(Failure::Usage("--type is for the dialect bits; add `--lang bits`".into()));
        }
        options.integer_type = self.chosen.unwrap_or(options.integer_type);
        Ok(())
    }
}

#[derive(Args, Default)]
pub(super) struct EachFlag {
    /// For bits, run once for each row of standard input, with its fields under these names
    #[arg(long = "each", value_name = "NAMES", value_delimiter = ',')]
    names: Vec<String>,
}

impl EachFlag {
    pub fn apply(&self, options: &mut Options) -> Result<(), Failure> {
        if !self.names.is_empty() && options.language != Language::Bits {
            return Err(Failure::Usage("--each is for the dialect bits; add `--lang bits`".into()));
        }
        options.inputs = self.names.iter().map(|name| name.trim().into()).collect();
        Ok(())
    }
}

#[derive(Args)]
pub(crate) struct ExtensionsFlag {
    /// For IFJ20, the extensions that may be used: all, none, or some of
    /// BOOLTHEN,BASE,FUNEXP,MULTIVAL,UNARY
    #[arg(long = "extensions", value_name = "LIST")]
    allowed: Option<Extensions>,
}

impl ExtensionsFlag {
    /// Returns the extensions, or `None` if the flag is absent. `all` and `none` are accepted for
    /// every language, so that a script can always pass them.
    pub(super) fn for_language(&self, language: Language) -> Result<Option<Extensions>, Failure> {
        let names_some = |list| list != Extensions::ALL && list != Extensions::NONE;
        if language != Language::Ifj20 && self.allowed.is_some_and(names_some) {
            return Err(Failure::Usage(format!("{language} has no extensions; IFJ20 has")));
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
    /// Print each IFJcode20 instruction as it runs
    #[arg(long)]
    pub trace: bool,
    /// The size of IFJcode20's ints [default: 64]
    #[arg(long, value_name = "BITS")]
    pub int_bits: Option<IntBits>,
    /// Arguments for a UDF program's argv
    #[arg(last = true, value_name = "ARG")]
    pub arguments: Vec<OsString>,
}

#[derive(Args)]
pub(super) struct OutputArguments {
    #[command(flatten)]
    pub inputs: Inputs,
    /// Where to write; - is standard output
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct BuildArguments {
    #[command(flatten)]
    pub common: OutputArguments,
    /// Stop at an object file, to be linked later
    #[arg(short = 'c')]
    pub object_only: bool,
    /// Add debugging information for gdb; the default level becomes -O0
    #[arg(short = 'g')]
    pub debug: bool,
    /// The processors that it must run on
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub cpu: CpuName,
    /// The machine to build for; i386 needs yasm and ld
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub target: TargetName,
    /// For i386, link with the librts.a in this folder instead of advcalc's own
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub rts: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct RuntimeArguments {
    /// The folder for libadvcalc_rt.so and advcalc_rt.o, or for librts.a
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub output: PathBuf,
    /// The machine that it is for
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub target: TargetName,
    /// For i386, copy the traps of the course's library, to test the code that calls it
    #[arg(long)]
    pub traps: bool,
}

#[derive(Args)]
pub(super) struct EmitArguments {
    /// What to print
    pub kind: StageName,
    #[command(flatten)]
    pub common: OutputArguments,
    /// Keep only this function
    #[arg(long, value_name = "NAME")]
    pub function: Option<String>,
    /// For mir, show each pass of -O1 that changed something, as a diff
    #[arg(long)]
    pub passes: bool,
}

#[derive(Args, Default)]
pub(super) struct BitsArguments {
    /// The program, with each line in quotes. Without any, standard input is read
    #[arg(value_name = "LINE")]
    pub lines: Vec<OsString>,
    #[command(flatten)]
    pub integer: TypeFlag,
    #[command(flatten)]
    pub each: EachFlag,
    /// How to print values [default: all on a terminal without --each, otherwise dec]
    #[arg(long, ignore_case = true)]
    pub base: Option<BaseName>,
}

#[derive(Args)]
pub(super) struct EquivArguments {
    /// An expression, which statements may come before
    pub first: OsString,
    /// The one to compare it with
    pub second: OsString,
    /// The type of all values
    #[arg(long = "type", value_name = "TYPE", default_value = "i32")]
    #[arg(ignore_case = true, value_parser = type_parser())]
    pub integer: IntegerType,
    /// Compare only the inputs for which this is not zero
    #[arg(long = "where", value_name = "EXPR")]
    pub condition: Option<OsString>,
    /// Try every input if they have at most this many bits in all, up to 64
    #[arg(long, value_name = "N", default_value = "32")]
    #[arg(value_parser = clap::value_parser!(u32).range(..=64))]
    pub bits: u32,
}

#[derive(Args)]
pub(super) struct EvalArguments {
    /// One statement each
    #[arg(required = true, value_name = "LINE", allow_negative_numbers = true)]
    pub lines: Vec<OsString>,
    /// How to print values
    #[arg(long, default_value = "dec")]
    pub base: BaseName,
    /// The dialect
    #[arg(long, default_value = "advcalc++", value_name = "LANGUAGE", ignore_case = true)]
    pub lang: DialectName,
    #[command(flatten)]
    pub integer: TypeFlag,
}

#[derive(Args, Default)]
pub(super) struct PromptArguments {
    /// The dialect
    #[arg(long, default_value = "advcalc", value_name = "LANGUAGE", ignore_case = true)]
    pub lang: DialectName,
    #[command(flatten)]
    pub integer: TypeFlag,
}

//! The flags that apply only to the language `bits`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueHint};

use super::hyphens;
use super::values::{BaseName, InputBase};
use crate::cli::Failure;
use crate::cli::input::{is_standard_stream, read_source};
use crate::runtime::style::Base;
use crate::{IntegerType, Language, Options, Source};

#[derive(Args, Default)]
pub(crate) struct TypeFlag {
    /// The integer type of inputs and of plain literals (bits only) [default: i64]
    #[arg(long = "type", value_name = "TYPE", ignore_case = true, value_parser = type_parser())]
    chosen: Option<IntegerType>,
}

pub(super) fn type_parser() -> impl TypedValueParser<Value = IntegerType> {
    PossibleValuesParser::new(IntegerType::ALL.map(IntegerType::name))
        .try_map(|name| IntegerType::named(&name).ok_or("there is no such type"))
}

impl TypeFlag {
    pub(in crate::cli) fn apply(&self, options: &mut Options) -> Result<(), Failure> {
        require_bits(&[("--type", self.chosen.is_some())], options)?;
        options.integer_type = self.chosen.unwrap_or(options.integer_type);
        Ok(())
    }
}

#[derive(Args, Default)]
pub(crate) struct IncludeFlag {
    /// Run the assignments and definitions of this file first (bits only)
    #[arg(id = "include", long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
}

impl IncludeFlag {
    pub(in crate::cli) fn read(&self) -> Result<Vec<Source>, Failure> {
        self.files.iter().map(|file| read_source(file)).collect()
    }
}

#[derive(Args, Default)]
pub(crate) struct BitsFlags {
    #[command(flatten)]
    pub integer: TypeFlag,
    #[command(flatten)]
    pub include: IncludeFlag,
    /// The bases in which to print each value, separated by commas (bits only) [default: dec, but
    /// all for `advcalc bits` on a terminal]
    #[arg(long = "base", value_name = "BASE", value_delimiter = ',', ignore_case = true)]
    pub bases: Vec<BaseName>,
    /// Print the text of each expression beside its value (bits only)
    #[arg(long)]
    pub label: bool,
    /// Run once for each row of standard input, with the row's fields in these variables (bits
    /// only)
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    each: Vec<String>,
    /// The column of each variable of --each, counted from 1, if the rows have no header
    #[arg(long, value_name = "NUMBERS", value_delimiter = ',', requires = "each")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    columns: Vec<u32>,
    /// The base of the numbers in the rows that have no prefix such as 0x [default: dec]
    #[arg(long, value_name = "BASE", ignore_case = true, requires = "each")]
    input_base: Option<InputBase>,
    /// Go on after an invalid row, and count such rows on standard error
    #[arg(long, requires = "each")]
    skip_bad_rows: bool,
    /// Run this line before the first row; its variables keep their values from row to row
    #[arg(long, value_name = "LINE", requires = "each")]
    begin: Vec<OsString>,
    /// Run this line after the last row
    #[arg(long, value_name = "LINE", requires = "each")]
    end: Vec<OsString>,
}

impl BitsFlags {
    pub fn of_type(integer: TypeFlag) -> Self {
        Self { integer, ..Self::default() }
    }

    pub(in crate::cli) fn apply(&self, options: &mut Options) -> Result<(), Failure> {
        self.integer.apply(options)?;
        let used = [
            ("--base", !self.bases.is_empty()),
            ("--label", self.label),
            ("--include", !self.include.files.is_empty()),
            ("--each", !self.each.is_empty()),
        ];
        require_bits(&used, options)?;
        let settings = &mut options.calc;
        if !self.bases.is_empty() {
            settings.output.bases = self.bases.iter().copied().map(Base::from).collect();
        }
        settings.output.has_labels = self.label;
        settings.inputs = self.each.iter().map(|name| name.trim().into()).collect();
        if !self.columns.is_empty() && self.columns.len() != self.each.len() {
            return Err(Failure::Usage(
                "--columns needs one number for each name of --each".into(),
            ));
        }
        settings.columns = self.columns.iter().map(|column| column - 1).collect();
        settings.input_radix = self.input_base.map(|base| base as i32);
        settings.skips_bad_rows = self.skip_bad_rows;
        Ok(())
    }

    /// Adds the included files and the lines of `--begin` and `--end` after the program's source.
    pub(in crate::cli) fn add_sources(
        &self,
        sources: &mut Vec<Source>,
        options: &mut Options,
    ) -> Result<(), Failure> {
        let settings = &mut options.calc;
        settings.includes = sources.len()..sources.len() + self.include.files.len();
        sources.extend(self.include.read()?);
        for (name, lines, file) in
            [("begin", &self.begin, &mut settings.begin), ("end", &self.end, &mut settings.end)]
        {
            if !lines.is_empty() {
                *file = Some(sources.len());
                sources.push(source_of_lines(name, lines)?);
            }
        }
        Ok(())
    }

    /// Fails if the rows and one of `files` would both be read from standard input.
    pub(in crate::cli) fn leave_input_for_rows(&self, files: &[PathBuf]) -> Result<(), Failure> {
        let is_standard_input =
            |file: &PathBuf| is_standard_stream(file) || file.as_os_str() == "/dev/stdin";
        if !self.each.is_empty() && files.iter().any(is_standard_input) {
            let reason =
                "--each reads its rows from standard input, so name a file for the program";
            return Err(Failure::Usage(reason.into()));
        }
        Ok(())
    }
}

/// Makes a source named `<name>` from arguments, each of which is one line.
pub(in crate::cli) fn source_of_lines(name: &str, lines: &[OsString]) -> Result<Source, Failure> {
    let text =
        lines.iter().flat_map(|line| [hyphens::restored(line), b"\n"]).collect::<Vec<_>>().concat();
    Source::new(format!("<{name}>"), text).map_err(|error| Failure::Usage(error.to_string()))
}

/// Fails if the language is not `bits`, and one of the flags is paired with `true`.
fn require_bits(flags: &[(&str, bool)], options: &Options) -> Result<(), Failure> {
    match flags.iter().find(|&&(_, is_used)| is_used && options.language != Language::Bits) {
        Some((flag, _)) => Err(Failure::Usage(format!(
            "{flag} applies only to the language bits; add `--lang bits`"
        ))),
        None => Ok(()),
    }
}

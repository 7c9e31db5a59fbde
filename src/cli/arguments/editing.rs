//! The flags of the commands that help with editing.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::LanguageName;

pub(super) const FORMAT_EXAMPLES: &str = "\
Examples:
  advcalc fmt *.udf
  advcalc fmt --check program.go
  advcalc fmt --lang udf - < program.udf

The status is 1 if a file does not parse, or if --check finds one that is not formatted.";

#[derive(Args)]
pub(crate) struct FormatArguments {
    /// The files to rewrite; - formats standard input to standard output
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// Change nothing, and print a diff of what would change
    #[arg(long)]
    pub check: bool,
    /// The language, instead of the one that each extension says
    #[arg(long, value_name = "LANGUAGE", ignore_case = true)]
    pub lang: Option<LanguageName>,
}

//! The flags of `fmt` and `lsp`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::{ExtensionsFlag, LanguageName, TypeFlag};
use crate::cli::Failure;
use crate::cli::reporter::Reporter;
use crate::{Language, Options};

pub(super) const FORMAT_EXAMPLES: &str = "\
Examples:
  advcalc fmt *.udf
  advcalc fmt --check program.go tests/
  advcalc fmt --lang udf - < program.udf

The exit status is 1 if a file has a syntax error, or if --check finds a file that is
not formatted.";

#[derive(Args)]
pub(crate) struct FormatArguments {
    /// The files to format in place, or folders to search for them; with -, standard input is
    /// formatted to standard output
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub files: Vec<PathBuf>,
    /// Print a diff of the changes instead of making them
    #[arg(long)]
    pub check: bool,
    /// The language of the files [default: chosen by each file's extension]
    #[arg(long, value_name = "LANGUAGE", ignore_case = true)]
    pub lang: Option<LanguageName>,
}

#[derive(Args)]
pub(crate) struct ServerArguments {
    #[command(flatten)]
    integer: TypeFlag,
    #[command(flatten)]
    extensions: ExtensionsFlag,
    /// Has no effect; it is accepted because some editors pass it
    #[arg(long)]
    stdio: bool,
}

impl ServerArguments {
    /// Returns the options for all documents. Each document sets its own language.
    pub(in crate::cli) fn options(&self, reporter: &Reporter) -> Result<Options, Failure> {
        // An editor shows each diagnostic at its own line, so its limit is higher than a
        // terminal's.
        const MAX_REPORTS: usize = 200;
        let mut options = Options::new(Language::Bits);
        self.integer.apply(&mut options)?;
        options.extensions =
            self.extensions.for_language(Language::Ifj20)?.unwrap_or(options.extensions);
        options.warnings = reporter.warnings();
        options.max_reports = NonZeroUsize::new(MAX_REPORTS);
        Ok(options)
    }
}

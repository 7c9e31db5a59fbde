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

The status is 1 if a file does not parse, or if --check finds one that is not formatted.";

#[derive(Args)]
pub(crate) struct FormatArguments {
    /// The files to rewrite, or folders to search for them; - formats standard input to standard output
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub files: Vec<PathBuf>,
    /// Change nothing, and print a diff of what would change
    #[arg(long)]
    pub check: bool,
    /// The language, instead of the one that each extension says
    #[arg(long, value_name = "LANGUAGE", ignore_case = true)]
    pub lang: Option<LanguageName>,
}

#[derive(Args)]
pub(crate) struct ServerArguments {
    #[command(flatten)]
    integer: TypeFlag,
    #[command(flatten)]
    extensions: ExtensionsFlag,
    /// Changes nothing; some editors pass it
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

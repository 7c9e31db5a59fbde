//! Shows diagnostics on standard error.

use std::ffi::OsString;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::num::NonZeroUsize;

use clap::{Args, ColorChoice, ValueEnum};

use crate::diagnostics::{Code, Diagnostics, count_of};
use crate::runtime::Descriptor;
use crate::{Diagnostic, Source, Warnings};

#[derive(Args)]
#[command(next_help_heading = "Diagnostics")]
pub(super) struct Reporter {
    /// The format of errors and warnings, which go to standard error
    #[arg(long, global = true, default_value = "human", value_name = "FORMAT")]
    message_format: MessageFormat,
    /// Show at most this many errors and warnings; 0 shows all
    #[arg(long, global = true, default_value = "20", value_name = "N")]
    max_reports: usize,
    /// What to do with warnings [default: warn]
    #[arg(long, global = true, value_name = "LEVEL")]
    warnings: Option<WarningLevel>,
    /// When to use colour; auto uses it on a terminal, unless NO_COLOR is set
    #[arg(long, global = true, default_value = "auto", value_name = "WHEN")]
    color: ColorChoice,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum MessageFormat {
    /// Text with snippets of the source
    Human,
    /// One JSON object on each line; --max-reports does not apply
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
enum WarningLevel {
    /// Do not show warnings
    Allow,
    /// Show warnings, and continue
    Warn,
    /// Treat warnings as errors, and exit with the status 1
    Deny,
}

/// Returns whether the stream is a terminal that understands colours and cursor movements.
pub(super) fn supports_escape_codes(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Returns the value of the last `--color`. The help and the usage errors need it before clap has
/// finished, because clap stops at `--help` or at the first error without returning any flags.
pub(super) fn color_choice(arguments: &[OsString]) -> ColorChoice {
    let words = arguments.iter().map(|word| word.to_str().unwrap_or_default());
    let words = Vec::from_iter(words.take_while(|&word| word != "--"));
    let value = words.windows(2).rev().find_map(|pair| match *pair {
        ["--color", value] => Some(value),
        _ => pair[1].strip_prefix("--color="),
    });
    value.and_then(|value| value.parse().ok()).unwrap_or_default()
}

impl Reporter {
    pub fn limit(&self) -> Option<NonZeroUsize> {
        NonZeroUsize::new(self.max_reports).filter(|_| self.is_human_readable())
    }

    pub fn is_human_readable(&self) -> bool {
        self.message_format == MessageFormat::Human
    }

    pub fn warnings(&self) -> Warnings {
        match self.warnings {
            Some(WarningLevel::Allow) => Warnings::Allow,
            Some(WarningLevel::Warn) | None => Warnings::Warn,
            Some(WarningLevel::Deny) => Warnings::Deny,
        }
    }

    pub fn has_warning_level(&self) -> bool {
        self.warnings.is_some()
    }

    /// Returns a collector with the flags' settings, for a command that does not call
    /// [`crate::compile`].
    pub fn collector(&self) -> Diagnostics {
        Diagnostics::new(self.limit().map(usize::from)).with_policy(self.warnings())
    }

    pub fn uses_color(&self, stream: &impl IsTerminal) -> bool {
        match self.color {
            ColorChoice::Auto => {
                supports_escape_codes(stream)
                    && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            }
            choice => choice == ColorChoice::Always,
        }
    }

    /// Prints the diagnostics. A failure to write is ignored, because there is nowhere left to
    /// report it.
    pub fn show(&self, diagnostics: &[Diagnostic], sources: &[Source]) {
        if diagnostics.is_empty() {
            return;
        }
        let color = self.uses_color(&io::stderr());
        let mut stream = BufWriter::with_capacity(64 << 10, Descriptor::errors());
        let _ = diagnostics.iter().try_for_each(|diagnostic| match self.message_format {
            MessageFormat::Human => stream.write_all(diagnostic.render(sources, color).as_bytes()),
            MessageFormat::Json => writeln!(stream, "{}", diagnostic.to_json(sources)),
        });
    }

    /// Prints all that a [collector](Self::collector) has to say.
    pub fn show_collected(&self, collector: Diagnostics, sources: &[Source]) {
        let (diagnostics, omitted_errors, omitted_warnings) = collector.finish();
        self.show(&diagnostics, sources);
        self.show_omitted(omitted_errors, omitted_warnings);
        self.mention_explain(&diagnostics);
    }

    /// Prints the line that recommends `advcalc explain`, after the last diagnostic.
    pub fn mention_explain(&self, diagnostics: &[Diagnostic]) {
        let first_error = diagnostics.iter().find(|diagnostic| diagnostic.is_error());
        if let Some(first) = first_error.or(diagnostics.first())
            && self.is_human_readable()
            // The error for a binary file needs no further explanation.
            && first.code() != Code::BinaryFile.name()
        {
            let code = first.code();
            let _ =
                writeln!(Descriptor::errors(), "For an explanation, run `advcalc explain {code}`.");
        }
    }

    pub fn show_omitted(&self, errors: usize, warnings: usize) {
        let omitted = [(errors, "more error"), (warnings, "more warning")];
        let counts: Vec<_> = omitted
            .into_iter()
            .filter(|&(count, _)| count > 0)
            .map(|(count, noun)| count_of(count, noun))
            .collect();
        if !counts.is_empty() {
            let _ = writeln!(
                Descriptor::errors(),
                "… and {}; `--max-reports 0` shows all",
                counts.join(" and ")
            );
        }
    }
}

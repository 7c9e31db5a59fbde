//! Reports for what a better-known language has, and this one lacks.

use crate::diagnostics::{Code, Diagnostic};
use crate::source::Span;

/// How one language words those reports.
pub(crate) struct Foreign {
    pub language: &'static str,
    pub label: &'static str,
}

impl Foreign {
    /// `help` says what to write instead.
    pub fn report(&self, what: &str, span: Span, help: &str) -> Diagnostic {
        Diagnostic::new(Code::ForeignSyntax, format!("{} has no {what}", self.language))
            .label(span, self.label)
            .help(help)
    }
}

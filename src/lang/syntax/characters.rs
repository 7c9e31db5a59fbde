//! Diagnostics for unclosed strings and comments.

use crate::diagnostics::{Code, Diagnostic, unexpected_character};
use crate::source::Span;

/// Returns the error for an unclosed string. `token` runs from the quote to where lexing stopped.
pub(crate) fn unclosed_string(text: &[u8], token: Span) -> Diagnostic {
    let curly_quote = ["”", "“"]
        .into_iter()
        .find_map(|quote| memchr::memmem::find(token.of(text), quote.as_bytes()));
    if let Some(index) = curly_quote {
        return unexpected_character(text, token.start + index as u32);
    }
    Diagnostic::new(Code::UnclosedString, "unclosed string")
        .label(Span::from(0..1).shifted(token.start), "the string starts here")
        .help("end it with `\"`")
}

pub(crate) fn unclosed_comment(token: Span) -> Diagnostic {
    Diagnostic::new(Code::UnclosedComment, "unclosed comment")
        .label(Span::from(0..2).shifted(token.start), "the comment starts here")
        .help("end it with `*/`")
}

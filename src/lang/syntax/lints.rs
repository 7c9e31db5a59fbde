//! The warnings that IFJ20 and UDF have in common.

use super::builder::Name;
use crate::diagnostics::{Code, Diagnostic, quoted};
use crate::source::Span;

/// Whether a valid program is checked for likely mistakes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Lints {
    On,
    Off,
}

pub(crate) fn unused_variable(name: Name, help: &str) -> Diagnostic {
    Diagnostic::new(
        Code::UnusedVariable,
        format!("the variable {} is never read", quoted(name.text)),
    )
    .label(name.span, "nothing uses its value")
    .help(help)
}

/// Returns the warning for a missing `return`. `outcome` says what happens if the end is reached.
pub(crate) fn path_without_result(
    function: Name,
    closing_brace: Span,
    outcome: &str,
) -> Diagnostic {
    let message = format!("{} can end without a result", quoted(function.text));
    Diagnostic::new(Code::PathWithoutResult, message)
        .label(closing_brace, outcome)
        .label(function.span, "this function has a result")
        .help("end every path with `return`")
}

/// Returns a warning if the body of `statement` is empty. The caller checks that the header has no
/// side effects. A comment in the body suppresses the warning.
pub(crate) fn empty_body(keyword: &str, statement: Span, text: &[u8]) -> Option<Diagnostic> {
    let before_closing = statement.of(text).strip_suffix(b"}")?.trim_ascii_end();
    let opening = statement.start + before_closing.strip_suffix(b"{")?.len() as u32;
    let diagnostic = Diagnostic::new(Code::EmptyBody, format!("this `{keyword}` does nothing"))
        .label(Span { start: opening, end: opening + 1 }, "its body is empty")
        .help("put the statements that it controls between the braces, or remove it");
    Some(diagnostic)
}

/// Returns the span of `symbol` if it comes directly before `value`, with only whitespace between.
pub(crate) fn symbol_before(value: Span, symbol: &str, text: &[u8]) -> Option<Span> {
    let before = text[..value.start as usize].trim_ascii_end();
    let start = before.strip_suffix(symbol.as_bytes())?.len();
    Some(Span::from(start..before.len()))
}

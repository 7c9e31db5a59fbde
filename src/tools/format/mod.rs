//! The formatter. It changes only the whitespace between tokens and comments, and only in a text
//! that parses.
//!
//! The module for each language decides where lines start and how far they are indented. `spacing`
//! decides the spaces within a line, and `page` places the comments and produces the edits.

mod by_line;
mod ifj20;
mod page;
mod spacing;
mod udf;

use crate::diagnostics::Edit;
use crate::lang::reader::Reader;
use crate::lang::syntax::lexemes::Lexeme;
use crate::{Language, Options, Source};
use page::{LayoutStyle, Page};

/// The reason why a text is not formatted.
#[derive(Debug, PartialEq)]
pub(crate) enum FormatError {
    SyntaxError,
    /// The language has no standard style.
    NoStyle,
    /// Formatting would change the tokens, which indicates a bug in the formatter.
    WouldChangeTokens,
}

impl std::fmt::Display for FormatError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            FormatError::SyntaxError => "it does not parse",
            FormatError::NoStyle => "advcalc has no style for LLVM IR",
            FormatError::WouldChangeTokens => "its tokens would change, which is a bug in advcalc",
        })
    }
}

/// Returns the edits that format `source`, sorted by offset. Each edit replaces only whitespace.
pub(crate) fn edits(source: &Source, options: &Options) -> Result<Vec<Edit>, FormatError> {
    let text = source.text();
    let reader = &*options.reader();
    let (style, lay_out): (LayoutStyle, fn(&mut Page)) = match options.language {
        Language::AdvCalcPlusPlus | Language::AdvCalc | Language::Bits => {
            (by_line::STYLE, by_line::calculator)
        }
        Language::IfjCode20 => (by_line::STYLE, by_line::ifjcode),
        Language::Ifj20 => (ifj20::STYLE, ifj20::lay_out),
        Language::Udf => (udf::STYLE, udf::lay_out),
        Language::Llvm => return Err(FormatError::NoStyle),
    };
    if !reader.parses(text) {
        return Err(FormatError::SyntaxError);
    }
    let lexemes = &reader.lexemes(text);
    let mut page = Page::new(text, lexemes, style);
    lay_out(&mut page);
    verified(page.finish(), text, lexemes, reader)
}

/// Returns `edits` after checking that they leave the tokens and comments unchanged.
fn verified(
    edits: Vec<Edit>,
    text: &[u8],
    lexemes: &[Lexeme],
    reader: &dyn Reader,
) -> Result<Vec<Edit>, FormatError> {
    if edits.is_empty() {
        return Ok(edits);
    }
    let formatted = &Edit::apply_all(&edits, text);
    let is_same = spellings(text, lexemes) == spellings(formatted, &reader.lexemes(formatted));
    is_same.then_some(edits).ok_or(FormatError::WouldChangeTokens)
}

/// Returns the kind and the text of each token and comment. Line-ending tokens are included only if
/// more code follows them.
fn spellings<'a>(text: &'a [u8], lexemes: &'a [Lexeme]) -> Vec<(Option<&'a str>, &'a [u8])> {
    let mut spellings = Vec::new();
    let mut pending_line_ends = 0;
    for lexeme in lexemes {
        if is_line_end(lexeme, text) {
            pending_line_ends += 1;
            continue;
        }
        if lexeme.kind.is_some() {
            spellings
                .resize(spellings.len() + std::mem::take(&mut pending_line_ends), (None, &[][..]));
        }
        spellings.push((lexeme.kind.as_deref(), lexeme.span.of(text)));
    }
    spellings
}

/// Returns whether `lexeme` is a line ending, which is a token in some languages. The lexer of such
/// a language adds an empty one at the end of the text.
fn is_line_end(lexeme: &Lexeme, text: &[u8]) -> bool {
    matches!(lexeme.span.of(text), b"\n" | b"")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Span;

    #[test]
    fn edits_that_change_a_token_a_comment_or_a_line_ending_are_rejected() {
        let reader = &*Options::new(Language::Ifj20).reader();
        let text = b"a b /* c */\nd";
        let error_of = |range, replacement| {
            let edit = Edit::replace(Span::from(range), replacement);
            verified(vec![edit], text, &reader.lexemes(text), reader).err()
        };
        assert_eq!(error_of(1..2, "\t"), None);
        assert_eq!(error_of(1..2, ""), Some(FormatError::WouldChangeTokens));
        assert_eq!(error_of(1..2, "\n"), Some(FormatError::WouldChangeTokens));
        assert_eq!(error_of(6..7, ""), Some(FormatError::WouldChangeTokens));
        assert_eq!(error_of(11..12, " "), Some(FormatError::WouldChangeTokens));
    }
}

//! The formatter. It decides only the blanks between the tokens and comments of a text that parses.
//!
//! Each language says where its lines start, and how far in. `spacing` puts the spaces within a
//! line, and `page` fits the comments in.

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

/// Why a text is left as it is.
#[derive(Debug, PartialEq)]
pub(crate) enum Refusal {
    SyntaxError,
    /// A fault of the formatter itself.
    WouldChangeTokens,
}

impl std::fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Refusal::SyntaxError => "it does not parse",
            Refusal::WouldChangeTokens => "its tokens would change, which is a bug in advcalc",
        })
    }
}

/// The changes that format a source, in the order of its text. Each replaces only blanks.
pub(crate) fn edits(source: &Source, options: &Options) -> Result<Vec<Edit>, Refusal> {
    let text = source.text();
    let reader = &*options.reader();
    if !reader.parses(text) {
        return Err(Refusal::SyntaxError);
    }
    let (style, lay_out): (LayoutStyle, fn(&mut Page)) = match options.language {
        Language::AdvCalcPlusPlus | Language::AdvCalc | Language::Bits => {
            (by_line::STYLE, by_line::calculator)
        }
        Language::IfjCode20 => (by_line::STYLE, by_line::ifjcode),
        Language::Ifj20 => (ifj20::STYLE, ifj20::lay_out),
        Language::Udf => (udf::STYLE, udf::lay_out),
    };
    let lexemes = &reader.lexemes(text);
    let mut page = Page::new(text, lexemes, style);
    lay_out(&mut page);
    verified(page.finish(), text, lexemes, reader)
}

fn verified(
    edits: Vec<Edit>,
    text: &[u8],
    lexemes: &[Lexeme],
    reader: &dyn Reader,
) -> Result<Vec<Edit>, Refusal> {
    if edits.is_empty() {
        return Ok(edits);
    }
    let formatted = &Edit::apply_all(&edits, text);
    let is_same = spellings(text, lexemes) == spellings(formatted, &reader.lexemes(formatted));
    is_same.then_some(edits).ok_or(Refusal::WouldChangeTokens)
}

/// The kind and the text of each token and comment. Line ends that no code follows do not count.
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

/// In some languages it is a token, which the lexer supplies at the end of the text.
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
        assert_eq!(error_of(1..2, ""), Some(Refusal::WouldChangeTokens));
        assert_eq!(error_of(1..2, "\n"), Some(Refusal::WouldChangeTokens));
        assert_eq!(error_of(6..7, ""), Some(Refusal::WouldChangeTokens));
        assert_eq!(error_of(11..12, " "), Some(Refusal::WouldChangeTokens));
    }
}

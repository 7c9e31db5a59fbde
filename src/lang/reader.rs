//! What the tools for editing ask about a text, which may be half typed.

use super::index::Index;
use super::syntax::lexemes::Lexeme;

/// Every language has one, even IFJcode20, which has no front end.
pub(crate) trait Reader {
    /// The tokens and comments.
    fn lexemes(&self, text: &[u8]) -> Vec<Lexeme>;

    /// Whether the text has no syntax error.
    fn parses(&self, text: &[u8]) -> bool;

    fn index(&self, text: &[u8]) -> Index;

    fn keywords(&self) -> Vec<&'static str>;
}

//! What the tools for editing ask about a text, which may be half typed.

use std::fmt::Debug;

use bumpalo::Bump;

use super::index::{self, Index};
use super::syntax::lexemes::{self, Lexeme};
use super::syntax::repair::{Parsed, Syntax};

/// Every language has one, even IFJcode20, which has no front end.
pub(crate) trait Reader {
    /// The tokens and comments.
    fn lexemes(&self, text: &[u8]) -> Vec<Lexeme>;

    /// Whether the text has no syntax error.
    fn parses(&self, text: &[u8]) -> bool;

    fn index(&self, text: &[u8]) -> Index;

    fn keywords(&self) -> Vec<&'static str>;
}

/// A language with C's tokens and blocks. Its [`Syntax`] has the rest of what a reader needs.
pub(super) struct LikeC<Kind: Syntax> {
    /// The tree may have any faults.
    pub index_tree: fn(&Parsed<Kind>) -> Index,
}

impl<Kind: Syntax + Debug> Reader for LikeC<Kind> {
    fn lexemes(&self, text: &[u8]) -> Vec<Lexeme> {
        lexemes::highlight_like_c(&Kind::lex(text))
    }

    fn parses(&self, text: &[u8]) -> bool {
        Kind::parse(&Kind::lex(text), &Bump::new()).failures.is_empty()
    }

    fn index(&self, text: &[u8]) -> Index {
        index::of_repaired(text, self.index_tree)
    }

    fn keywords(&self) -> Vec<&'static str> {
        Kind::KEYWORDS.into()
    }
}

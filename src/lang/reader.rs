//! The interface through which editor tools query a source text, which may be incomplete.

use std::fmt::Debug;

use bumpalo::Bump;

use super::index::{self, Index};
use super::syntax::lexemes::{self, Lexeme};
use super::syntax::repair::{Parsed, Syntax};

/// The queries that editor tools need. Every language has a reader, even IFJcode20, which has no
/// front end.
pub(crate) trait Reader {
    /// Returns the tokens and comments.
    fn lexemes(&self, text: &[u8]) -> Vec<Lexeme>;

    /// Returns whether the text is free of syntax errors.
    fn parses(&self, text: &[u8]) -> bool;

    fn index(&self, text: &[u8]) -> Index;

    fn keywords(&self) -> Vec<&'static str>;
}

/// The reader for a language with C-like tokens and blocks, built on the language's [`Syntax`].
pub(super) struct CLikeReader<Kind: Syntax> {
    /// The function that indexes a syntax tree, which may contain errors of any kind.
    pub index_tree: fn(&Parsed<Kind>) -> Index,
}

impl<Kind: Syntax + Debug> Reader for CLikeReader<Kind> {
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

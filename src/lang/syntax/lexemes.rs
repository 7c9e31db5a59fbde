//! The tokens and comments of a text, classified for listings, syntax highlighting and formatting.

use std::fmt::Debug;
use std::rc::Rc;

use super::repair::Syntax;
use super::tokens::{TokenKind, Tokens};
use crate::listing::snake_case;
use crate::source::Span;

/// The syntax highlighting class of a lexeme.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Highlight {
    Plain,
    Keyword,
    Name,
    Function,
    Number,
    String,
    Bracket,
    Comment,
    Invalid,
}

impl Highlight {
    pub fn is_name(self) -> bool {
        matches!(self, Highlight::Name | Highlight::Function)
    }
}

pub(crate) struct Lexeme {
    /// The name of the token kind, such as `shift_left`, or `None` for a comment.
    pub kind: Option<Rc<str>>,
    pub highlight: Highlight,
    pub span: Span,
}

impl Lexeme {
    pub fn comment(span: Span) -> Self {
        Self { kind: None, highlight: Highlight::Comment, span }
    }
}

impl<Kind: TokenKind + Debug> Tokens<'_, Kind> {
    /// Returns the tokens and comments. `highlight` classifies a token from its index and kind.
    pub fn lexemes(&self, highlight: impl Fn(usize, Kind) -> Highlight) -> Vec<Lexeme> {
        let mut lexemes: Vec<Lexeme> = Vec::with_capacity(self.kinds.len());
        let mut names: [Option<Rc<str>>; 128] = [const { None }; _];
        for (index, &kind) in self.kinds.iter().enumerate() {
            lexemes.extend(self.comments_before(index).into_iter().map(Lexeme::comment));
            let span = self.span(index);
            let continues_character = matches!(self.word(index), [0x80..0xC0]);
            match lexemes.last_mut() {
                // An invalid multi-byte character is lexed byte by byte, so its bytes are merged.
                Some(last) if continues_character && last.span.end == span.start => {
                    last.span.end = span.end
                }
                _ => {
                    let highlight = highlight(index, kind);
                    let name = names[usize::from(kind.number())]
                        .get_or_insert_with(|| snake_case(&kind).into());
                    lexemes.push(Lexeme { kind: Some(name.clone()), highlight, span });
                }
            }
        }
        lexemes.extend(self.comments_before(self.kinds.len()).into_iter().map(Lexeme::comment));
        lexemes
    }
}

/// Returns the lexemes of a language whose tokens look like those of C.
pub(crate) fn highlight_like_c<Kind: Syntax + Debug>(tokens: &Tokens<Kind>) -> Vec<Lexeme> {
    tokens.lexemes(|index, kind| match tokens.word(index) {
        _ if kind == Kind::INVALID => Highlight::Invalid,
        _ if kind == Kind::NAME && tokens.word(index + 1) == b"(" => Highlight::Function,
        _ if kind == Kind::NAME => Highlight::Name,
        [first, ..] if first.is_ascii_alphabetic() => Highlight::Keyword,
        [b'0'..=b'9', ..] | [b'.', _, ..] => Highlight::Number,
        [b'"', ..] => Highlight::String,
        _ => Highlight::Plain,
    })
}

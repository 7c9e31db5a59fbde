//! Tokens. What people often type by mistake gets a token of its own, so that the report can say
//! what to write instead.

use logos::Logos;

use super::Dialect;
use crate::lang::syntax::nesting::Role;
use crate::lang::syntax::tokens::{TokenKind, Tokens};
use crate::source::Span;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(source = [u8], skip r"[ \t\r]+")]
pub(super) enum Token {
    #[regex("[0-9]+")]
    Number,
    #[regex("[a-zA-Z]+")]
    Name,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("%")]
    Percent,
    #[token("&")]
    Ampersand,
    #[token("|")]
    Bar,
    #[token("=")]
    Equals,
    #[token(",")]
    Comma,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("\n")]
    LineEnd,

    #[regex("([a-zA-Z]+[0-9_]|_)[a-zA-Z0-9_]*")]
    InvalidName,
    #[regex("[0-9]+[a-zA-Z_.][a-zA-Z0-9_.]*")]
    InvalidNumber,
    #[regex(r"\^|~|<<|>>")]
    ForeignOperator,
    Unknown,
}

impl TokenKind for Token {
    fn number(self) -> u8 {
        self as u8
    }

    fn role(self) -> Role {
        match self {
            Token::Open => Role::OpenBracket,
            Token::Close => Role::CloseBracket,
            Token::LineEnd => Role::StatementEnd,
            // A line is an expression, so even the brackets of a call at its start count.
            _ => Role::Other,
        }
    }
}

/// The tokens of one piece of the text. The last is always a line end.
pub(super) fn lex(text: &[u8], piece: Span, dialect: Dialect) -> Tokens<'_, Token> {
    let mut tokens = Tokens::with_capacity(text, piece.of(text).len() / 2);
    let mut lexer = Token::lexer(piece.of(text));
    while let Some(token) = lexer.next() {
        let token = match token.unwrap_or(Token::Unknown) {
            Token::Slash if !dialect.has_division => Token::ForeignOperator,
            Token::Percent if !dialect.has_division => {
                let rest = lexer.remainder();
                lexer.bump(memchr::memchr(b'\n', rest).unwrap_or(rest.len()));
                continue;
            }
            token => token,
        };
        tokens.push(token, Span::from(lexer.span()).shifted(piece.start));
    }
    if !piece.of(text).ends_with(b"\n") {
        tokens.push(Token::LineEnd, Span::empty(piece.end));
    }
    tokens
}

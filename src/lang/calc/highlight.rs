//! Syntax highlighting of calculator text, for the prompt, the explorer and the language server.

use super::lexer::{Token, lex};
use super::{Dialect, functions};
use crate::lang::syntax::lexemes::{Highlight, Lexeme};
use crate::source::Span;

pub(super) fn lexemes(text: &[u8], dialect: Dialect) -> Vec<Lexeme> {
    let tokens = lex(text, Span::from(0..text.len()), dialect);
    tokens.lexemes(|index, token| match token {
        Token::Number => Highlight::Number,
        // In `bits`, a program can define functions, and give their names to variables.
        Token::Name if dialect.is_bits && tokens.kind(index + 1) == Some(Token::Open) => {
            Highlight::Function
        }
        Token::Name if functions::is_reserved(tokens.word(index)) => Highlight::Function,
        Token::Name => Highlight::Name,
        Token::TypeWord | Token::As => Highlight::Keyword,
        Token::Open | Token::Close | Token::OpenSquare | Token::CloseSquare => Highlight::Bracket,
        Token::InvalidName
        | Token::InvalidNumber
        | Token::ForeignOperator
        | Token::UnclosedComment
        | Token::Unknown => Highlight::Invalid,
        _ => Highlight::Plain,
    })
}

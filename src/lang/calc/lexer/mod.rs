//! The lexer. One logos lexer finds the tokens of all dialects, and each token is then reclassified
//! for the current dialect. Common mistakes have their own token kinds, so that a diagnostic can
//! say what to write instead.

mod bits;
mod keywords;

use logos::{Lexer, Logos};

use super::Dialect;
use crate::lang::syntax::nesting::TokenRole;
use crate::lang::syntax::tokens::{TokenKind, Tokens};
use crate::source::Span;
use bits::classify_for_bits;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(source = [u8], skip r"[ \t\r]+")]
pub(crate) enum Token {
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

    // These tokens are valid only in `bits`.
    #[token(";")]
    Semicolon,
    #[token("#")]
    Hash,
    #[token("^")]
    Caret,
    #[token("~")]
    Tilde,
    #[token("<<")]
    ShiftLeft,
    #[token(">>")]
    ShiftRight,
    #[token("!")]
    Bang,
    #[token("<")]
    Less,
    #[token(">")]
    Greater,
    #[token("?")]
    Question,
    #[token(":")]
    Colon,
    #[token("[")]
    OpenSquare,
    #[token("]")]
    CloseSquare,
    /// The `:` of `x[7:4]` or of `let x: u8`, which does not close a `?`.
    Through,
    // Only `classify_for_bits` makes these. In AdvCalc++ and AdvCalc, `==` is two tokens.
    Equal,
    NotEqual,
    LessOrEqual,
    GreaterOrEqual,
    DoubleAmpersand,
    DoubleBar,
    DoubleStar,
    /// `++` at the end of a statement. Anywhere else it is two tokens, and so is `--`.
    Increment,
    Decrement,
    /// The `=` of a compound assignment such as `+=`.
    Updates,
    /// One word of a type, such as `unsigned` or `u8`, in a place where it cannot be a variable.
    TypeWord,
    As,

    // No grammar rule accepts the remaining kinds, so they always cause a syntax error.
    #[regex("([a-zA-Z]+[0-9_]|_)[a-zA-Z0-9_]*")]
    InvalidName,
    #[regex("[0-9]+[a-zA-Z_.][a-zA-Z0-9_.]*")]
    InvalidNumber,
    ForeignOperator,
    UnclosedComment,
    Unknown,
}

impl Token {
    pub fn is_relation(self) -> bool {
        use Token::*;
        matches!(self, Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual)
    }

    /// Returns whether this operator has a compound assignment form, as `+` has `+=`.
    pub fn can_update(self) -> bool {
        use Token::*;
        [
            DoubleStar, Star, Slash, Percent, Plus, Minus, ShiftLeft, ShiftRight, Ampersand, Caret,
            Bar,
        ]
        .contains(&self)
    }
}

impl TokenKind for Token {
    fn number(self) -> u8 {
        self as u8
    }

    fn role(self) -> TokenRole {
        match self {
            // The operand between `?` and `:` is nested, just as if it were between brackets.
            Token::Open | Token::OpenSquare | Token::Question => TokenRole::OpenBracket,
            Token::Close | Token::CloseSquare | Token::Colon => TokenRole::CloseBracket,
            Token::LineEnd | Token::Semicolon => TokenRole::StatementEnd,
            // No token is an `Operand`, so even the brackets of a call that starts a line count.
            _ => TokenRole::Other,
        }
    }

    /// A text is split into batches at line endings, so a comment must end on its own line.
    fn block_comment_length(text: &[u8]) -> Option<usize> {
        let mut pairs = text.strip_prefix(b"/*")?.windows(2).take_while(|pair| pair[0] != b'\n');
        Some(pairs.position(|pair| pair == b"*/")? + b"/**/".len())
    }
}

/// Returns the tokens of `lines`, which may also be part of one line. The last is a `LineEnd`.
pub(crate) fn lex(text: &[u8], lines: Span, dialect: Dialect) -> Tokens<'_, Token> {
    let mut tokens = Tokens::with_capacity(text, lines.of(text).len() / 2);
    let mut lexer = Token::lexer(lines.of(text));
    while let Some(token) = lexer.next() {
        let token = token.unwrap_or(Token::Unknown);
        let classified = if dialect.is_bits {
            classify_for_bits(token, &mut lexer, &tokens)
        } else {
            classify_for_course(token, dialect)
        };
        match classified {
            Some(token) => tokens.push(token, Span::from(lexer.span()).shifted(lines.start)),
            None => {
                // A comment is skipped, and so is a `\` with the line ending after it.
                match Token::block_comment_length(&lexer.source()[lexer.span().start..]) {
                    Some(length) => lexer.bump(length - 1),
                    None if lexer.slice() == b"\\" => {
                        skip_line(&mut lexer);
                        lexer.bump(1);
                    }
                    None => skip_line(&mut lexer),
                }
            }
        }
    }
    if !lines.of(text).ends_with(b"\n") || tokens.kinds.last() != Some(&Token::LineEnd) {
        tokens.push(Token::LineEnd, Span::empty(lines.end));
    }
    if dialect.is_bits {
        keywords::reclassify(&mut tokens, dialect);
    }
    tokens
}

fn skip_line(lexer: &mut Lexer<Token>) {
    let rest = lexer.remainder();
    lexer.bump(memchr::memchr(b'\n', rest).unwrap_or(rest.len()));
}

/// Returns the token's kind in AdvCalc++ or AdvCalc, or `None` if the token starts a comment.
#[inline]
fn classify_for_course(token: Token, dialect: Dialect) -> Option<Token> {
    Some(match token {
        Token::Percent if !dialect.has_division => return None,
        Token::Slash if !dialect.has_division => Token::ForeignOperator,
        Token::Caret | Token::Tilde | Token::ShiftLeft | Token::ShiftRight => {
            Token::ForeignOperator
        }
        Token::Semicolon
        | Token::Hash
        | Token::Bang
        | Token::Less
        | Token::Greater
        | Token::Question
        | Token::Colon
        | Token::OpenSquare
        | Token::CloseSquare => Token::Unknown,
        _ => token,
    })
}

/// Returns the names to which the statements in `tokens` give a value.
pub(super) fn assigned_names(tokens: &Tokens<Token>) -> impl Iterator<Item = Span> {
    use Token::{Equals, Name, Through, TypeWord};
    let is_assigned = |&index: &usize| {
        matches!(tokens.kinds[index..], [Name, Equals, ..] | [Name, Through, TypeWord, ..])
    };
    (0..tokens.kinds.len()).filter(is_assigned).map(|index| tokens.span(index))
}

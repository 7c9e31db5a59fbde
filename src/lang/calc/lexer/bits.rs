//! Classifies the tokens of `bits`, some of which are longer than the shared lexer makes them.

use logos::Lexer;

use super::{Token, skip_line};
use crate::lang::calc::{IntegerType, literals};
use crate::lang::syntax::tokens::{TokenKind, Tokens};
use crate::runtime::number_parse::LiteralError;

/// Returns the token's kind in `bits`, or `None` if it starts a comment or continues the line. For
/// an operator such as `==`, it also consumes the second character. `earlier` contains the
/// preceding tokens.
pub(super) fn classify_for_bits(
    token: Token,
    lexer: &mut Lexer<Token>,
    earlier: &Tokens<Token>,
) -> Option<Token> {
    let follows_space =
        lexer.source()[..lexer.span().start].last().is_none_or(u8::is_ascii_whitespace);
    let touches_operator =
        !follows_space && earlier.kinds.last().is_some_and(|last| last.can_update());
    let (from_here, rest) = (&lexer.source()[lexer.span().start..], lexer.remainder());
    let mut joined = |token| {
        lexer.bump(1);
        token
    };
    Some(match (token, rest) {
        (Token::Hash, _) | (Token::Slash, [b'/', ..]) => return None,
        (Token::Slash, [b'*', ..]) if Token::block_comment_length(from_here).is_some() => {
            return None;
        }
        (Token::Slash, [b'*', ..]) => {
            skip_line(lexer);
            Token::UnclosedComment
        }
        (Token::Unknown, [b'\n', ..] | [b'\r', b'\n', ..]) if from_here[0] == b'\\' => {
            return None;
        }
        (Token::Star, [b'*', ..]) => joined(Token::DoubleStar),
        (Token::Plus, [b'+', after @ ..]) if ends_statement(after) => joined(Token::Increment),
        (Token::Minus, [b'-', after @ ..]) if ends_statement(after) => joined(Token::Decrement),
        (Token::Equals, [b'=', ..]) => joined(Token::Equal),
        (Token::Bang, [b'=', ..]) => joined(Token::NotEqual),
        (Token::Less, [b'=', ..]) => joined(Token::LessOrEqual),
        (Token::Greater, [b'=', ..]) => joined(Token::GreaterOrEqual),
        (Token::Ampersand, [b'&', ..]) => joined(Token::DoubleAmpersand),
        (Token::Bar, [b'|', ..]) => joined(Token::DoubleBar),
        (Token::Equals, _) if touches_operator => Token::Updates,
        (Token::Name | Token::InvalidName, [b':', b':', name @ ..]) => {
            literal(lexer, 2 + name.iter().take_while(|byte| byte.is_ascii_alphabetic()).count())
        }
        (Token::InvalidName, _) => Token::Name,
        (Token::Number | Token::InvalidNumber | Token::Unknown, _)
            if let Some(length) = float_argument(earlier, from_here) =>
        {
            lexer.bump(length - lexer.slice().len());
            Token::Number
        }
        (Token::InvalidNumber, _) => literal(lexer, 0),
        (Token::Unknown, _)
            if from_here[0] == b'\''
                && let Some(length) = rest_of_character(rest) =>
        {
            literal(lexer, length)
        }
        _ => token,
    })
}

/// Returns whether `text` starts with anything that can follow a statement's last token. A
/// statement that is lexed again by itself, to explain its error, must get the same tokens.
fn ends_statement(text: &[u8]) -> bool {
    let spaces = text.iter().take_while(|byte| b" \t\r".contains(byte)).count();
    matches!(text[spaces..], [] | [b'\n' | b';' | b'#' | b'\\', ..] | [b'/', b'/' | b'*', ..])
}

/// Returns the length of the float at the start of `text`, if it is the argument of `f32` or `f64`.
/// That is the only place where a float is a token.
fn float_argument(earlier: &Tokens<Token>, text: &[u8]) -> Option<usize> {
    let kinds = earlier.kinds.strip_suffix(&[Token::Minus]).unwrap_or(&earlier.kinds);
    let function = earlier.word(kinds.strip_suffix(&[Token::Name, Token::Open])?.len());
    let is_in_float = |byte: &&u8| byte.is_ascii_alphanumeric() || b"._+-".contains(byte);
    let length =
        matches!(function, b"f32" | b"f64").then(|| text.iter().take_while(is_in_float).count())?;
    literals::float_bits(&text[..length], IntegerType::U64).map(|_| length)
}

/// Adds `length` bytes to the current token, and returns its kind as a literal.
fn literal(lexer: &mut Lexer<Token>, length: usize) -> Token {
    lexer.bump(length);
    match literals::parse(lexer.slice()) {
        Err(LiteralError::Malformed) => Token::InvalidNumber,
        _ => Token::Number,
    }
}

/// Returns the length of a character literal after its opening quote, if it ends on this line.
fn rest_of_character(text: &[u8]) -> Option<usize> {
    let start = usize::from(text.starts_with(b"\\'")) * 2;
    let end = start + memchr::memchr2(b'\'', b'\n', &text[start..])?;
    (text[end] == b'\'').then_some(end + 1)
}

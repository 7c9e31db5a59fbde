//! The lexer. One logos lexer finds the tokens of all dialects, and each token is then reclassified
//! for the current dialect. Common mistakes have their own token kinds, so that a diagnostic can
//! say what to write instead.

mod keywords;

use logos::{Lexer, Logos};

use super::{Dialect, IntegerType, literals};
use crate::lang::syntax::nesting::TokenRole;
use crate::lang::syntax::tokens::{TokenKind, Tokens};
use crate::runtime::number_parse::LiteralError;
use crate::source::Span;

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
                        lexer.bump(lexer.remainder().len().min(1));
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

/// Returns the token's kind in `bits`, or `None` if it starts a comment or continues the line. For an operator
/// such as `==`, it also consumes the second character. `earlier` contains the preceding tokens.
fn classify_for_bits(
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
        (Token::Unknown, [] | [b'\n', ..] | [b'\r', b'\n', ..]) if from_here[0] == b'\\' => {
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

/// Returns whether `text` has no more tokens of the current statement.
fn ends_statement(text: &[u8]) -> bool {
    let spaces = text.iter().take_while(|byte| b" \t\r".contains(byte)).count();
    matches!(text[spaces..], [] | [b'\n' | b';' | b'#', ..] | [b'/', b'/' | b'*', ..])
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

/// Returns the names to which the statements in `tokens` give a value.
pub(super) fn assigned_names(tokens: &Tokens<Token>) -> impl Iterator<Item = Span> {
    use Token::{Equals, Name, Through, TypeWord};
    let is_assigned = |&index: &usize| {
        matches!(tokens.kinds[index..], [Name, Equals, ..] | [Name, Through, TypeWord, ..])
    };
    (0..tokens.kinds.len()).filter(is_assigned).map(|index| tokens.span(index))
}

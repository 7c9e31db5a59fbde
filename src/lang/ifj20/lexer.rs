//! The lexer for IFJ20. A malformed token becomes [`Token::Invalid`], which is reported only if the
//! parser reaches it.

use logos::{Lexer, Logos};

use super::literals;
use crate::lang::syntax::nesting::TokenRole;
use crate::lang::syntax::tokens::{TokenKind, Tokens, skip_comment};
use crate::source::Span;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(source = [u8], skip r"[ \t\r]+", skip br"//[^\n]*")]
#[rustfmt::skip]
pub(crate) enum Token {
    #[regex("[A-Za-z_][A-Za-z0-9_]*")] Name,
    // These patterns also match malformed numbers, which `lex` then makes invalid tokens.
    #[regex(r"[0-9][0-9_]*(\.[0-9_]*)?([eE][+-]?[0-9_]*)?")]
    #[regex("0[xX][0-9a-fA-F_]*|0[bBoO][0-9_]*")] Number,
    #[token("\"", rest_of_string)] String,

    #[token("bool")] Bool,
    #[token("else")] Else,
    #[token("false")] False,
    #[token("float64")] Float64,
    #[token("for")] For,
    #[token("func")] Func,
    #[token("if")] If,
    #[token("int")] Int,
    #[token("package")] Package,
    #[token("return")] Return,
    #[token("string")] StringType,
    #[token("true")] True,

    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("<")] Less,
    #[token("<=")] LessOrEqual,
    #[token(">")] Greater,
    #[token(">=")] GreaterOrEqual,
    #[token("==")] Equal,
    #[token("!=")] NotEqual,
    #[token("&&")] And,
    #[token("||")] Or,
    #[token("!")] Not,
    #[token("=")] Assign,
    #[token(":=")] Define,
    #[token("+=")] PlusAssign,
    #[token("-=")] MinusAssign,
    #[token("*=")] StarAssign,
    #[token("/=")] SlashAssign,
    #[token("(")] Open,
    #[token(")")] Close,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token(",")] Comma,
    #[token(";")] Semicolon,
    #[token("\n")] LineEnd,

    /// The name `main` directly after `package`.
    MainPackage,
    /// An indented `func` inside a block. An unindented one probably follows a forgotten `}`.
    NestedFunc,
    #[token("/*", skip_comment)] Invalid,
}

/// Consumes the text up to and including the closing quote, or else up to the end of the line.
fn rest_of_string(lexer: &mut Lexer<Token>) {
    let rest = lexer.remainder();
    let mut length = 0;
    loop {
        match rest[length..] {
            [] | [b'\n', ..] | [b'\r', b'\n', ..] => return lexer.bump(length),
            [b'"', ..] => return lexer.bump(length + 1),
            [b'\\', b'"' | b'\\', ..] => length += 2,
            _ => length += 1,
        }
    }
}

impl Token {
    pub fn is_binary_operator(self) -> bool {
        use Token::*;
        matches!(self, Plus | Minus | Star | Slash | And | Or)
            || matches!(self, Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual)
    }

    /// Returns whether a line ending after this token is treated as whitespace.
    fn continues_line(self) -> bool {
        use Token::*;
        self.is_binary_operator()
            || matches!(self, Assign | Define | PlusAssign | MinusAssign | StarAssign | SlashAssign)
            || matches!(self, Not | Open | Comma | Package | If | For | Semicolon | LineEnd)
    }
}

impl TokenKind for Token {
    fn number(self) -> u8 {
        self as u8
    }

    fn role(self) -> TokenRole {
        match self {
            Token::Open => TokenRole::OpenBracket,
            Token::Close => TokenRole::CloseBracket,
            Token::OpenBrace => TokenRole::OpenBlock,
            Token::CloseBrace => TokenRole::CloseBlock,
            Token::Plus | Token::Minus | Token::Not => TokenRole::Prefix,
            Token::Name | Token::Number | Token::String | Token::True | Token::False => {
                TokenRole::Operand
            }
            Token::LineEnd => TokenRole::StatementEnd,
            _ => TokenRole::Other,
        }
    }

    fn block_comment_length(text: &[u8]) -> Option<usize> {
        Some(memchr::memmem::find(text.strip_prefix(b"/*")?, b"*/")? + "/**/".len())
    }
}

/// Lexes `text`. Keeps only the line endings that the grammar needs, and always ends with one.
pub(crate) fn lex(text: &[u8]) -> Tokens<'_, Token> {
    use Token::*;
    let mut tokens = Tokens::with_capacity(text, text.len() / 4);
    let mut depth = 0usize;
    for (token, range) in Token::lexer(text).spanned() {
        let written = &text[range.clone()];
        let is_at_margin = text[..range.start].ends_with(b"\n");
        let token = match (token.unwrap_or(Invalid), &tokens.kinds[..]) {
            // Go's `x++` is an error in IFJ20, but its `+` must not join it to the next line.
            (LineEnd, [.., LineEnd, Name, Plus, Plus] | [.., LineEnd, Name, Minus, Minus]) => {
                LineEnd
            }
            (LineEnd, before) if before.last().is_none_or(|previous| previous.continues_line()) => {
                continue;
            }
            (Name, [.., Package]) if written == b"main" => MainPackage,
            (Number, _) if literals::number(written).is_err() => Invalid,
            (String, _) if literals::string(written).is_err() => Invalid,
            (Func, _) if depth > 0 && !is_at_margin => NestedFunc,
            (token, _) => token,
        };
        // Track the brace depth of the next token. An unindented `func` resets it.
        depth = match token {
            OpenBrace => depth + 1,
            CloseBrace => depth.saturating_sub(1),
            Func => 0,
            _ => depth,
        };
        tokens.push(token, range.into());
    }
    if tokens.kinds.last() != Some(&LineEnd) {
        tokens.push(LineEnd, Span::empty(text.len() as u32));
    }
    tokens
}

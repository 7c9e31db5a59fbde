//! Tokens. A malformed one becomes [`Token::Invalid`], and is explained when the parser meets it.

use logos::{Lexer, Logos};

use super::literals;
use crate::diagnostics::Diagnostic;
use crate::lang::syntax::nesting::{self, Role};
use crate::lang::syntax::tokens::{TokenKind, Tokens, skip_comment};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(source = [u8], skip r"[ \t\r\n]+", skip br"//[^\n]*")]
#[rustfmt::skip]
pub(crate) enum Token {
    #[regex("[A-Za-z_][A-Za-z0-9_]*")] Name,
    #[regex("[0-9]|\\.[0-9]", rest_of_number)] Integer,
    Real,
    #[token("\"", rest_of_string)] String,

    #[token("int")] Int,
    #[token("real")] RealType,
    #[token("string")] StringType,
    #[token("ptr")] Ptr,
    #[token("tensor")] Tensor,
    #[token("void")] Void,
    #[token("auto")] Auto,
    #[token("public")] Public,
    #[token("forward")] Forward,
    #[token("if")] If,
    #[token("elif")] Elif,
    #[token("else")] Else,
    #[token("for")] For,
    #[token("break")] Break,
    #[token("continue")] Continue,
    #[token("return")] Return,
    #[token("write")] Write,
    #[token("writeln")] Writeln,
    #[token("input")] Input,
    #[token("nullptr")] Nullptr,
    #[token("objects")] Objects,
    #[token("sizeof")] Sizeof,
    #[token("capacity")] Capacity,
    #[token("rank")] Rank,
    #[token("dims")] Dims,
    #[token("dim")] Dim,
    #[token("reshape")] Reshape,

    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("%")] Percent,
    #[token("**")] StarStar,
    #[token("<")] Less,
    #[token(">")] Greater,
    #[token("<=")] LessOrEqual,
    #[token(">=")] GreaterOrEqual,
    #[token("==")] Equal,
    #[token("!=")] NotEqual,
    #[token("~")] Tilde,
    #[token("&&")] And,
    #[token("||")] Or,
    #[token("=")] Assign,
    #[token("?")] Question,
    #[token("@")] At,
    #[token(".")] Dot,
    #[token(",")] Comma,
    #[token(";")] Semicolon,
    #[token("(")] Open,
    #[token(")")] Close,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,

    /// A `;` in the header of a `for`, where recovery must not take it for a statement's end.
    ClauseEnd,
    #[token("/*", skip_comment)] Invalid,
}

fn rest_of_number(lexer: &mut Lexer<Token>) {
    lexer
        .bump(literals::number_length(&lexer.source()[lexer.span().start..]) - lexer.slice().len());
}

fn rest_of_string(lexer: &mut Lexer<Token>) -> bool {
    loop {
        match lexer.remainder() {
            [] => return false,
            [b'"', ..] => {
                lexer.bump(1);
                return true;
            }
            [b'\\', _, ..] => lexer.bump(2),
            _ => lexer.bump(1),
        }
    }
}

impl Token {
    pub fn starts_type(self) -> bool {
        use Token::*;
        matches!(self, Int | RealType | StringType | Ptr | Tensor | Void | Auto)
    }
}

impl TokenKind for Token {
    fn number(self) -> u8 {
        self as u8
    }

    fn role(self) -> Role {
        use Token::*;
        match self {
            Open | OpenBracket => Role::OpenBracket,
            Close | CloseBracket => Role::CloseBracket,
            OpenBrace => Role::OpenBlock,
            CloseBrace => Role::CloseBlock,
            Plus | Minus | Tilde => Role::Prefix,
            Ptr => Role::TypeWrapper,
            Less => Role::Joiner,
            If | Elif | For => Role::Header,
            Name | Integer | Real | String | Input | Nullptr => Role::Operand,
            Semicolon => Role::StatementEnd,
            _ => Role::Other,
        }
    }

    /// Comments nest.
    fn block_comment_length(text: &[u8]) -> Option<usize> {
        let mut rest = text.strip_prefix(b"/*")?;
        let mut depth = 1usize;
        while depth > 0 {
            let (length, change) = match rest {
                [] => return None,
                [b'/', b'*', ..] => (2, 1),
                [b'*', b'/', ..] => (2, -1),
                _ => (1, 0),
            };
            rest = &rest[length..];
            depth = depth.saturating_add_signed(change);
        }
        Some(text.len() - rest.len())
    }
}

pub(crate) fn lex(text: &[u8]) -> Tokens<'_, Token> {
    use Token::*;
    let mut tokens = Tokens::with_capacity(text, text.len() / 4);
    // In the header of a `for`: how many `;` are still to come, and how many brackets are open.
    let mut clause_ends = 0;
    let mut depth = 0usize;
    for (token, range) in Token::lexer(text).spanned() {
        let written = &text[range.clone()];
        let token = match token.unwrap_or(Invalid) {
            Name if written[0] == b'_' => Invalid,
            // The lexer takes any number for an integer, and here they are told apart.
            Integer if literals::is_real(written) => {
                literals::real(written).map_or(Invalid, |_| Real)
            }
            Integer if literals::integer(written).is_none() => Invalid,
            String if written.contains(&0) => Invalid,
            Semicolon if clause_ends > 0 && depth > 0 => ClauseEnd,
            token => token,
        };
        match token {
            For => {
                clause_ends = 2;
                depth = 0;
            }
            Open => depth += 1,
            Close if depth > 1 => depth -= 1,
            ClauseEnd => clause_ends -= 1,
            Close | OpenBrace | CloseBrace | Semicolon => {
                clause_ends = 0;
                depth = 0;
            }
            _ => {}
        }
        tokens.push(token, range.into());
    }
    tokens
}

/// Besides brackets and blocks, `if` and `for` can nest here without braces.
pub(crate) fn check_nesting(tokens: &Tokens<Token>) -> Result<(), Diagnostic> {
    let mut depth = 0;
    for (index, token) in tokens.kinds.iter().enumerate() {
        match token {
            Token::If | Token::For => depth += 1,
            Token::Semicolon
            | Token::OpenBrace
            | Token::CloseBrace
            | Token::Break
            | Token::Continue => depth = 0,
            _ => {}
        }
        if depth > nesting::DEEPEST {
            return Err(nesting::too_deep("statements", tokens.span(index)));
        }
    }
    nesting::check(tokens.roles(0..tokens.kinds.len()))
}

//! Implements [`Syntax`] for UDF, so that the shared code can search for repairs of syntax errors.
//! Also builds the diagnostic for an error that the search cannot repair.

use std::sync::LazyLock;

use bumpalo::Bump;

use super::lexer::Token::{self, *};
use super::{ast, lexer, literals};
use crate::diagnostics::{Code, Diagnostic, quoted, unexpected_character};
use crate::lang::syntax::characters;
use crate::lang::syntax::expectation::{Construct, Expectation};
use crate::lang::syntax::nesting::TokenRole;
use crate::lang::syntax::repair::{ForeignSyntax, Parsed, Syntax};
use crate::lang::syntax::tokens::{TokenKind, Tokens};
use crate::source::Span;

impl Syntax for Token {
    type Item<'a> = ast::Item<'a>;

    const NAME: Self = Name;
    const INVALID: Self = Invalid;
    const KEYWORDS: &[&str] = &[
        "int", "real", "string", "ptr", "tensor", "void", "auto", "public", "forward", "if",
        "elif", "else", "for", "break", "continue", "return", "write", "writeln", "input",
        "nullptr", "objects", "sizeof", "capacity", "rank", "dims", "dim", "reshape",
    ];

    fn is_type(self) -> bool {
        self.starts_type()
    }

    fn lex(text: &[u8]) -> Tokens<'_, Self> {
        lexer::lex(text)
    }

    fn check_nesting(tokens: &Tokens<Self>) -> Result<(), Diagnostic> {
        lexer::check_nesting(tokens)
    }

    fn parse<'a>(tokens: &'a Tokens<'a, Self>, arena: &'a Bump) -> Parsed<'a, Self> {
        super::parse(tokens, arena)
    }

    fn trial_prefix(depth: usize) -> std::string::String {
        let headers = std::iter::once("int f() {").chain(std::iter::repeat("if (1) {"));
        std::iter::once("int x;").chain(headers.take(depth)).collect()
    }

    fn starts_function(kinds: &[Self]) -> bool {
        let is_in_type =
            |kind: &&Token| kind.starts_type() || matches!(kind, Less | Greater | Integer | Comma);
        match kinds {
            [Public | Forward, ..] => true,
            [first, ..] if first.starts_type() => {
                let type_length = kinds.iter().take(64).take_while(is_in_type).count();
                matches!(kinds[type_length..], [Name, Open, ..] | [Forward, ..])
            }
            _ => false,
        }
    }

    fn is_built_in(_name: &[u8]) -> bool {
        false
    }

    fn foreign_syntax() -> &'static ForeignSyntax {
        static FOREIGN_SYNTAX: LazyLock<ForeignSyntax> =
            LazyLock::new(|| ForeignSyntax::parse(include_str!("foreign_syntax.txt")));
        &FOREIGN_SYNTAX
    }

    fn explain(tokens: &Tokens<Self>, expected: Expectation) -> Diagnostic {
        if tokens.kind(expected.index) == Some(Invalid) {
            invalid_token(tokens, expected.index)
        } else {
            unexpected_token(tokens, expected)
        }
    }
}

fn invalid_token(tokens: &Tokens<Token>, index: usize) -> Diagnostic {
    let span = tokens.span(index);
    // The lexer does not record why a token is invalid, so the text is examined again.
    let written = tokens.word(index);
    match written {
        [b'0'..=b'9' | b'.', ..] if literals::is_real(written) => {
            Diagnostic::new(Code::LiteralOutOfRange, "the number is out of range for `real`")
                .label(span, "it would become infinity or zero")
                .help("write a number from 5e-324 to 1.79e308")
        }
        [b'0'..=b'9', ..] => Diagnostic::new(
            Code::LiteralOutOfRange,
            "the number is too large for `int`",
        )
        .label(span, "too large, even after a minus sign")
        .help("write a number up to 2147483647, or a real; the smallest int is `-2147483647 - 1`"),
        [b'"', ..] => match written.iter().position(|&byte| byte == 0) {
            Some(at) => Diagnostic::new(Code::MalformedString, "NUL byte in a string")
                .label(
                    Span::from(at..at + 1).shifted(span.start),
                    "a string cannot contain this byte",
                )
                .help("remove it"),
            None => characters::unclosed_string(tokens.text, span),
        },
        [b'/', b'*', ..] => characters::unclosed_comment(span)
            .note("comments nest, so each `/*` needs its own `*/`"),
        [b'_', ..] => Diagnostic::new(
            Code::InvalidName,
            format!("the name {} starts with `_`", quoted(written)),
        )
        .label(span, "a name starts with a letter")
        .help("start it with a letter"),
        _ => unexpected_character(tokens.text, span.start),
    }
}

const TYPES: &str = "the types are `int`, `real`, `string`, `ptr<…>` and `tensor<…>`";

/// Builds the diagnostic for a parse failure, from what was found and what the parser expected.
fn unexpected_token(tokens: &Tokens<Token>, expected: Expectation) -> Diagnostic {
    let index = expected.index;
    let found = tokens.kind(index);
    // The parser expects `*` only after a complete operand.
    let follows_operand = expected.wants(Star);
    let wants_closer = expected.wants(Close) || expected.wants(CloseBracket);
    match (found, tokens.open_bracket_before(index)) {
        // Unbalanced brackets take priority, then an unknown type and a missing operator.
        // Otherwise, the largest expected construct is named.
        (None, _) if expected.wants(CloseBrace) => tokens.unclosed(tokens.open_block_before(index).unwrap_or(0), index),
        (Some(Close | CloseBracket), None) => tokens.stray(index),
        (Some(CloseBrace), _) if expected.wants_construct(Construct::Declaration) => {
            tokens.stray(index)
        }
        (
            None | Some(Semicolon | ClauseEnd | OpenBrace | CloseBrace | Close | CloseBracket),
            Some(opening),
        ) if wants_closer => tokens.unclosed(opening, index),
        (Some(_), Some(opening)) if wants_closer && follows_operand && Token::is_keyword(tokens.word(index)) => {
            tokens.unclosed(opening, index)
        }
        (Some(Name), _) if index > 0 && tokens.starts_statement(index - 1) && tokens.kind(index - 1) == Some(Name) => {
            Diagnostic::new(Code::UnexpectedToken, format!("{} is not a type", tokens.quoted(index - 1)))
                .label(tokens.span(index - 1), "a declaration starts with a type")
                .help(TYPES)
        }
        // If the operand starts a new line, a missing `;` is more likely than a missing operator.
        (Some(operand), _)
            if follows_operand
                && operand.role() == TokenRole::Operand
                && !(tokens.starts_line(index) && expected.wants(Semicolon)) =>
        {
            tokens.missing_operator(index)
        }
        _ if expected.wants_construct(Construct::Declaration) => tokens
            .unexpected(index, "a declaration")
            .help("write a variable or a function, such as `public int udf() {`"),
        _ if expected.wants_construct(Construct::Statement) => {
            tokens.unexpected(index, "a statement").help(
                "a statement starts with a type, a name, `{`, or a keyword such as `if` or `writeln`",
            )
        }
        _ if expected.wants(Semicolon) || expected.wants(ClauseEnd) => {
            tokens.unexpected(index, "`;`").help("each statement ends with `;`")
        }
        _ if expected.wants_construct(Construct::Expression) => tokens.missing_operand(index),
        _ if expected.wants_construct(Construct::Type) => {
            tokens.unexpected(index, "a type").help("each name is declared with its type, as in `int a`").note(TYPES)
        }
        _ if expected.wants(Rank) => tokens
            .unexpected(index, "a tensor's member")
            .help("write `capacity`, `rank`, `dims`, `dim(i)` or `reshape(…)`"),
        _ if expected.wants(Integer) => tokens
            .unexpected(index, "an integer literal")
            .note("a tensor's shape must be known at compile time"),
        _ => {
            let wanted = [
                (Close, "`)`", "a list has `,` between its items, and ends with `)`"),
                (CloseBracket, "`]`", "an index or a tensor literal ends with `]`"),
                (Greater, "`>`", TYPES),
                (Less, "`<`", TYPES),
                (Open, "`(`", "this keyword must be followed by parentheses"),
            ];
            let name = (Name, "a name", "a name starts with a letter, and is not a keyword");
            let (_, description, rule) =
                wanted.into_iter().find(|&(kind, ..)| expected.wants(kind)).unwrap_or(name);
            tokens.unexpected(index, description).help(rule)
        }
    }
}

//! IFJ20's implementation of [`Syntax`], and the diagnostics for failures that have no repair.

use std::sync::LazyLock;

use bumpalo::Bump;

use super::lexer::Token::{self, *};
use super::literals::{self, NumberError, StringError};
use super::typed::BUILTINS;
use super::{ast, lexer, status};
use crate::diagnostics::{Code, Diagnostic, Edit, quoted, unexpected_character};
use crate::lang::syntax::characters;
use crate::lang::syntax::expectation::{Construct, Expectation};
use crate::lang::syntax::nesting::{self, TokenRole};
use crate::lang::syntax::repair::{ForeignSyntax, Parsed, Syntax};
use crate::lang::syntax::tokens::{TokenKind, Tokens};
use crate::source::Span;

impl Syntax for Token {
    type Item<'a> = ast::Item<'a>;

    const NAME: Self = Name;
    const INVALID: Self = Invalid;
    const KEYWORDS: &[&str] = &[
        "bool", "else", "false", "float64", "for", "func", "if", "int", "package", "return",
        "string", "true",
    ];

    fn is_type(self) -> bool {
        matches!(self, Int | Float64 | StringType | Bool)
    }

    fn lex(text: &[u8]) -> Tokens<'_, Self> {
        lexer::lex(text)
    }

    fn check_nesting(tokens: &Tokens<Self>) -> Result<(), Diagnostic> {
        nesting::check(tokens.roles(0..tokens.kinds.len()))
    }

    fn parse<'a>(tokens: &'a Tokens<'a, Self>, arena: &'a Bump) -> Parsed<'a, Self> {
        super::parse(tokens, arena)
    }

    fn trial_prefix(depth: usize) -> std::string::String {
        let headers = std::iter::once("func f() {\n").chain(std::iter::repeat("if true {\n"));
        std::iter::once("package main\n").chain(headers.take(depth)).collect()
    }

    fn starts_function(kinds: &[Self]) -> bool {
        matches!(kinds, [Func, Name, ..])
    }

    fn is_built_in(name: &[u8]) -> bool {
        BUILTINS.iter().any(|(built_in, ..)| built_in.as_bytes() == name)
    }

    fn foreign_syntax() -> &'static ForeignSyntax {
        static FOREIGN_SYNTAX: LazyLock<ForeignSyntax> =
            LazyLock::new(|| ForeignSyntax::parse(include_str!("foreign_syntax.txt")));
        &FOREIGN_SYNTAX
    }

    fn explain(tokens: &Tokens<Self>, failure: Expectation) -> Diagnostic {
        if tokens.kind(failure.index) == Some(Invalid) {
            invalid_token(tokens, failure.index)
        } else if failure.wants(Package) || failure.wants(MainPackage) {
            prologue(tokens, failure.index)
        } else {
            line_end(tokens, failure).unwrap_or_else(|| general(tokens, failure))
        }
    }

    fn with_exit_status(diagnostic: Diagnostic, found: Option<Self>) -> Diagnostic {
        if found == Some(Invalid) {
            // Another compiler's lexer may split the text differently, or accept Go's symbols.
            diagnostic.with_status(status::LEXICAL).or_statuses(&[status::SYNTAX])
        } else {
            diagnostic.with_status(status::SYNTAX)
        }
    }
}

fn invalid_token(tokens: &Tokens<Token>, index: usize) -> Diagnostic {
    let span = tokens.span(index);
    let written = tokens.word(index);
    // The lexer records only that the token is invalid, so it is scanned again to find out why.
    let part = |range: std::ops::Range<usize>| Span::from(range).shifted(span.start);
    match written {
        [b'0'..=b'9', ..] => match literals::number(written) {
            Err(NumberError::Malformed(problem)) => Diagnostic::new(
                Code::MalformedNumber,
                format!("{} is not a number", quoted(written)),
            )
            .label(span, problem)
            .help("write numbers like `42`, `1_000`, `0x2A`, `0b101`, `0o17`, `1.0` or `2e-3`"),
            _ => Diagnostic::new(Code::LiteralOutOfRange, "the number does not fit in 64 bits")
                .label(span, "too large")
                .help(format!("write an int up to {}, or a float up to 1.79e308", i64::MAX)),
        },
        [b'"', ..] => match literals::string(written) {
            Err(StringError::Escape(range)) => {
                Diagnostic::new(Code::MalformedString, "unknown escape in a string")
                    .label(part(range), "this is not an escape")
                    .help(r#"write one of `\n`, `\t`, `\"`, `\\`, or `\x` and two hex digits"#)
            }
            Err(StringError::ControlByte(at)) => {
                let escape = format!(r"\x{:02x}", written[at]);
                Diagnostic::new(Code::MalformedString, "control character in a string")
                    .label(part(at..at + 1), "this must be escaped")
                    .help_with(format!("write `{escape}`"), Edit::replace(part(at..at + 1), escape))
            }
            _ => characters::unclosed_string(tokens.text, span),
        },
        [b'/', b'*', ..] => characters::unclosed_comment(span),
        b"." if tokens.kind(index + 1) == Some(Number) => {
            Diagnostic::new(Code::MalformedNumber, "a float must start with a digit")
                .label(span, "a digit is missing before this")
                .help_with("write `0` before the point", Edit::insert(span.start, "0"))
        }
        _ => unexpected_character(tokens.text, span.start),
    }
}

fn prologue(tokens: &Tokens<Token>, index: usize) -> Diagnostic {
    let span = tokens.span(index);
    let diagnostic =
        Diagnostic::new(Code::UnexpectedToken, "a program must start with `package main`");
    let help = "make `package main` the first line";
    match (index, tokens.kind(index)) {
        (0, Some(Func)) => diagnostic
            .label(span, "`package main` is missing before this")
            .help_with(help, Edit::insert(0, "package main\n\n")),
        (0, _) => diagnostic.label(span, "`package main` is missing before this").help(help),
        (_, Some(Name)) => diagnostic
            .label(span, "this should be `main`")
            .help_with(help, Edit::replace(span, "main")),
        _ => diagnostic.label(span, "`main` should come first").help(help),
    }
}

fn line_end(tokens: &Tokens<Token>, failure: Expectation) -> Option<Diagnostic> {
    let index = failure.index;
    let message = match (tokens.kind(index.checked_sub(1)?)?, tokens.kind(index)?) {
        _ if !failure.wants(LineEnd) || failure.wants(OpenBrace) => return None,
        (OpenBrace, _) => "a line must end after `{`",
        (CloseBrace, Else) => return None,
        (CloseBrace, _) | (_, CloseBrace) => "each statement and each `}` needs a line of its own",
        _ => return None,
    };
    let gap = tokens.gap_before(index);
    let diagnostic = Diagnostic::new(Code::LineEnd, message).label(gap, "the line should end here");
    Some(diagnostic.help_with("start a new line", Edit::insert(gap.start, "\n")))
}

fn general(tokens: &Tokens<Token>, failure: Expectation) -> Diagnostic {
    let index = failure.index;
    let found = tokens.kind(index);
    // The parser expects `*` only after a complete operand.
    let follows_operand = failure.wants(Star);
    match (found, tokens.open_bracket_before(index)) {
        // Bracket errors take priority. An expected construct is preferred to an expected token.
        (None | Some(Func), _) if failure.wants(CloseBrace) => {
            tokens.unclosed(tokens.open_block_before(index).unwrap_or(0), index)
        }
        (Some(Close), None) => tokens.stray(index),
        (Some(CloseBrace), _) if failure.wants_construct(Construct::Declaration) => {
            tokens.stray(index)
        }
        (Some(LineEnd | OpenBrace), Some(opening)) if failure.wants(Close) => {
            tokens.unclosed(opening, index)
        }
        (Some(found), _) if follows_operand && found.role() == TokenRole::Operand => {
            tokens.missing_operator(index)
        }
        _ if failure.wants_construct(Construct::Expression) && !failure.wants(LineEnd) => {
            tokens.missing_operand(index)
        }
        _ if failure.wants_construct(Construct::Declaration) => tokens
            .unexpected(index, "a function")
            .help("write `func name() {`; statements belong inside functions"),
        _ if failure.wants_construct(Construct::Statement) => {
            tokens.unexpected(index, "a statement").help(STATEMENTS)
        }
        _ if failure.wants_construct(Construct::Type) && !failure.wants(OpenBrace) => tokens
            .unexpected(index, "a type")
            .help("write `int`, `float64`, `string` or `bool`, after the name"),
        _ if failure.wants(Define) && failure.wants(Assign) => {
            tokens.unexpected(index, "`:=`, `=` or a call").help(STATEMENTS)
        }
        _ => {
            let wanted = [
                (Define, "`:=`", LOOP),
                (Assign, "`=`", LOOP),
                (Close, "`)`", "a list has `,` between its items, and ends with `)`"),
                (OpenBrace, "`{`", "a body must be between `{` and `}`, even if it is short"),
                (Semicolon, "`;`", LOOP),
                (LineEnd, "the end of the line", "each statement needs its own line"),
                (Open, "`(`", "a header is written `func name(a int) int {`"),
            ];
            let name = (Name, "a name", "a name starts with a letter or `_`, and is not a keyword");
            let (_, description, rule) =
                wanted.into_iter().find(|&(kind, ..)| failure.wants(kind)).unwrap_or(name);
            tokens.unexpected(index, description).help(rule)
        }
    }
}

const LOOP: &str = "a loop is written `for i := 0; i < n; i += 1 {`";
const STATEMENTS: &str =
    "a statement is a definition, an assignment, a call, `if`, `for` or `return`";

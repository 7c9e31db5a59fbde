//! Words a parse failure, from what was expected and the tokens around it.

use super::lexer::Token::{self, *};
use super::literals;
use crate::diagnostics::{Code, Diagnostic, Reports, quoted};
use crate::lang::syntax::characters;
use crate::lang::syntax::expectation::{Construct, Expectation};
use crate::lang::syntax::foreign::Foreign;
use crate::lang::syntax::nesting::Role;
use crate::lang::syntax::tokens::{TokenKind, Tokens};
use crate::source::Span;

/// Whether a block is still open at the end of the file.
pub(super) fn ends_in_block(tokens: &Tokens<Token>, failures: &[Expectation]) -> bool {
    failures.last().is_some_and(|last| last.index == tokens.kinds.len() && last.wants(CloseBrace))
}

/// Reports each failure that is not the mere result of another.
pub(super) fn report(tokens: &Tokens<Token>, failures: &[Expectation], reports: &mut Reports) {
    let ends_in_block = ends_in_block(tokens, failures);
    // An unclosed comment or string swallows the closing braces too.
    let is_swallowed = tokens.kinds.last() == Some(&Invalid);
    let mut was_at_top_level = false;
    for &failure in failures {
        let is_consequence = if failure.index == tokens.kinds.len() {
            is_swallowed
        } else {
            // After a missing `}`, each later function seems to be inside that block.
            ends_in_block && is_nested_function(tokens, failure)
        };
        // After a stray `}`, each remaining statement of the function is out of place.
        let is_at_top_level = failure.wants_construct(Construct::Declaration);
        let is_rest_of_function =
            was_at_top_level && is_at_top_level && tokens.kind(failure.index) != Some(Invalid);
        if !is_consequence && !is_rest_of_function {
            reports.error(|| explain(tokens, failure));
            was_at_top_level = is_at_top_level;
        }
    }
}

fn is_nested_function(tokens: &Tokens<Token>, failure: Expectation) -> bool {
    match tokens.kinds[failure.index..] {
        [Open, ..] => failure.wants(Assign) && !failure.wants(Star),
        [Public | Forward, ..] => failure.wants_construct(Construct::Statement),
        _ => false,
    }
}

fn explain(tokens: &Tokens<Token>, expected: Expectation) -> Diagnostic {
    if tokens.kind(expected.index) == Some(Invalid) {
        return invalid_token(tokens, expected.index);
    }
    only_in_c(tokens, expected).unwrap_or_else(|| general(tokens, expected))
}

const ONLY_IN_C: Foreign = Foreign { language: "UDF", label: "this is not UDF" };

fn invalid_token(tokens: &Tokens<Token>, index: usize) -> Diagnostic {
    let span = tokens.span(index);
    // The lexer kept only that the token is invalid, so it is read again for the reason.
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
                .label(Span::from(at..at + 1).shifted(span.start), "a string cannot hold this")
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
        .help("remove the `_`"),
        b"!" => ONLY_IN_C.report("`!` operator", span, "for logical negation, write `~`"),
        b"&" => ONLY_IN_C.report(
            "`&` operator",
            span,
            "for the address of `x`, write `x?`; for a logical and, `&&`",
        ),
        b"|" | b"^" => ONLY_IN_C.report("bitwise operators", span, "for a logical or, write `||`"),
        b"'" => {
            ONLY_IN_C.report("character literals", span, "write a string between double quotes")
        }
        b"#" => ONLY_IN_C.report(
            "preprocessor",
            span,
            "declare what other modules define with `forward`",
        ),
        _ => characters::unexpected_character(tokens.text, span.start),
    }
}

fn only_in_c(tokens: &Tokens<Token>, expected: Expectation) -> Option<Diagnostic> {
    let index = expected.index;
    let start = tokens.kinds[..index]
        .iter()
        .rposition(|kind| matches!(kind, Semicolon | OpenBrace | CloseBrace))
        .map_or(0, |end| end + 1);
    let here = tokens.span(index);
    let first = tokens.span(start);
    let pair = |last: usize| tokens.span(last - 1).to(tokens.span(last));
    // Each pattern is the statement's first word, its tokens up to the failure, and those from
    // there on.
    let (what, span, help) =
        match (tokens.word(start), &tokens.kinds[start..index], &tokens.kinds[index..]) {
            (b"while" | b"do", [Name, ..], _) => {
                ("`while` or `do`", first, "write `for (; condition; )`")
            }
            (b"switch", [Name, ..], _) => ("`switch`", first, "write `if` and `elif`"),
            (_, [.., Plus, Plus], _) => ("`++`", pair(index - 1), "write `x = x + 1`"),
            (_, [.., Minus, Minus], _) => ("`--`", pair(index - 1), "write `x = x - 1`"),
            (_, [.., Plus | Minus | Star | Slash | Percent], [Assign, ..]) => {
                ("compound assignment", pair(index), "write it out, as in `x = x + 1`")
            }
            (_, [.., Less], [Less, ..]) | (_, [.., Greater], [Greater, ..])
                if expected.wants_construct(Construct::Expression) =>
            {
                ("shifts", pair(index), "multiply or divide by a power of two")
            }
            (_, _, [Public | Forward, ..]) if !expected.wants_construct(Construct::Declaration) => {
                (
                    "`public` or `forward` here",
                    here,
                    "remove it: only a declaration at the top level has a qualifier",
                )
            }
            _ if is_nested_function(tokens, expected) => (
                "functions inside blocks",
                tokens.span(index - 1),
                "declare the function at the top level",
            ),
            (_, _, [Semicolon, ..])
                if expected.wants_construct(Construct::Statement)
                    || expected.wants_construct(Construct::Declaration) =>
            {
                ("empty statement", here, "remove the `;`")
            }
            (_, [of, .., Name] | [of, Name, Assign, ..], [Comma, ..])
                if of.starts_type() && expected.wants(Semicolon) =>
            {
                (
                    "declarations of several names",
                    here,
                    "declare each name by itself, with its type",
                )
            }
            (_, [.., Sizeof, Open], [of, ..]) if of.starts_type() => {
                ("`sizeof` of a type", here, "give it an expression, as in `sizeof(0)`")
            }
            (_, [.., Open], [of, Close, ..])
                if of.starts_type() && expected.wants_construct(Construct::Expression) =>
            {
                ("casts", here, "remove it: an int becomes a real by itself, and never the reverse")
            }
            (_, [.., of], [Star, ..]) if of.starts_type() => {
                ("`*` in types", here, "write a pointer type as `ptr<int>`")
            }
            (_, _, [Star, ..]) if expected.wants_construct(Construct::Statement) => {
                ("`*` before a pointer", here, "write `p[0]`")
            }
            (b"float" | b"double" | b"char" | b"long" | b"bool", [Name], [Name, ..]) => {
                ("such type", first, TYPES)
            }
            _ => return None,
        };
    Some(ONLY_IN_C.report(what, span, help))
}

const TYPES: &str = "the types are `int`, `real`, `string`, `ptr<…>` and `tensor<…>`";

fn general(tokens: &Tokens<Token>, expected: Expectation) -> Diagnostic {
    let index = expected.index;
    let found = tokens.kind(index);
    // Only behind a complete operand would a `*` have fitted.
    let follows_operand = expected.wants(Star);
    let starts_line = tokens
        .gap_before(index)
        .to(Span::empty(tokens.span(index).start))
        .of(tokens.text)
        .contains(&b'\n');
    let wants_closer = expected.wants(Close) || expected.wants(CloseBracket);
    match (found, tokens.open_bracket_before(index)) {
        // Brackets come first. After them, the largest construct that would have fitted is named.
        (None, _) if expected.wants(CloseBrace) => tokens.unclosed_block(0, index),
        (Some(Close | CloseBracket), None) => tokens.stray(index),
        (Some(CloseBrace), _) if expected.wants_construct(Construct::Declaration) => {
            tokens.stray(index)
        }
        (
            None | Some(Semicolon | ClauseEnd | OpenBrace | CloseBrace | Close | CloseBracket),
            Some(opening),
        ) if wants_closer => tokens.unclosed(opening, index),
        (Some(word), Some(opening)) if wants_closer && word.is_keyword() && follows_operand => {
            tokens.unclosed(opening, index)
        }
        (Some(word), _) if word.is_keyword() && expected.wants(Name) => Diagnostic::new(
            Code::InvalidName,
            format!("{} is a reserved word", tokens.quoted(index)),
        )
        .label(tokens.span(index), "this cannot be a name")
        .help("choose another name"),
        // A value that starts a new line more likely follows a missing `;` than a missing operator.
        (Some(operand), _)
            if follows_operand
                && operand.role() == Role::Operand
                && !(starts_line && expected.wants(Semicolon)) =>
        {
            tokens.missing_operator(index)
        }
        _ if expected.wants_construct(Construct::Declaration) => tokens
            .unexpected(index, "a declaration")
            .help("write a variable or a function, such as `public int udf() {`"),
        _ if expected.wants_construct(Construct::Statement) => {
            tokens.unexpected(index, "a statement")
        }
        _ if expected.wants(Semicolon) || expected.wants(ClauseEnd) => {
            Diagnostic::new(Code::UnexpectedToken, "missing `;`")
                .label(tokens.gap_before(index), "`;` should be here")
                .help("add `;`")
        }
        _ if expected.wants_construct(Construct::Expression) => tokens.missing_operand(index),
        _ if expected.wants_construct(Construct::Type) => {
            tokens.unexpected(index, "a type").help(TYPES)
        }
        _ if expected.wants(Rank) => tokens
            .unexpected(index, "a tensor's member")
            .help("write `capacity`, `rank`, `dims`, `dim(i)` or `reshape(…)`"),
        _ if expected.wants(Integer) => tokens
            .unexpected(index, "an integer literal")
            .note("a tensor's shape must be known when compiling"),
        _ => {
            let wanted = [
                (Close, "`)`"),
                (CloseBracket, "`]`"),
                (Greater, "`>`"),
                (Less, "`<`"),
                (Open, "`(`"),
            ];
            tokens.unexpected(
                index,
                wanted
                    .into_iter()
                    .find(|&(kind, _)| expected.wants(kind))
                    .map_or("a name", |(_, words)| words),
            )
        }
    }
}

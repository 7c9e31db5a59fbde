//! Explains why a statement does not parse, using the tokens around the point of failure. The cases
//! for the current dialect are tried first, and then the cases that all dialects share.

mod bits;
mod course;

use super::lexer::{Token, lex};
use super::{Dialect, IntegerType, functions, parser};
use crate::diagnostics::{Code, Diagnostic, Edit, quoted, unexpected_character};
use crate::lang::syntax::expectation::{Construct, Expectation};
use crate::lang::syntax::nesting;
use crate::lang::syntax::tokens::Tokens;
use crate::source::Span;

pub(super) fn explain(text: &[u8], statement: Span, dialect: Dialect) -> Diagnostic {
    let tokens = &lex(text, statement, dialect);
    if let Err(too_deep) = nesting::check(tokens.roles(0..tokens.kinds.len())) {
        return too_deep;
    }
    // This runs only for errors that are shown, so parsing the statement again costs little.
    let error = parser::first_error(tokens, dialect).unwrap_or(Expectation::of_nothing(0));
    let index = error.index;
    let follows_operand = !error.wants_construct(Construct::Expression);
    let in_any_dialect = || in_any_dialect(tokens, index, follows_operand, dialect);
    if dialect.is_bits {
        return bits::explain(tokens, index, follows_operand).unwrap_or_else(in_any_dialect);
    }
    let diagnostic =
        course::explain(tokens, index, follows_operand, dialect).unwrap_or_else(in_any_dialect);
    if bits_parses_past(text, statement, tokens.span(index)) {
        diagnostic.note("this syntax is available in `advcalc bits`")
    } else {
        diagnostic
    }
}

/// Returns whether the `bits` parser would have accepted the token at `failed_at`.
fn bits_parses_past(text: &[u8], statement: Span, failed_at: Span) -> bool {
    let dialect = Dialect::bits(IntegerType::I64);
    let tokens = &lex(text, statement, dialect);
    parser::first_error(tokens, dialect)
        .is_none_or(|error| tokens.span(error.index).start > failed_at.start)
}

fn in_any_dialect(
    tokens: &Tokens<Token>,
    index: usize,
    follows_operand: bool,
    dialect: Dialect,
) -> Diagnostic {
    match (tokens.kinds[index], tokens.open_bracket_before(index)) {
        (Token::Unknown, _) => unexpected_character(tokens.text, tokens.span(index).start),
        (Token::Close | Token::CloseSquare, None) => tokens.stray(index),
        (Token::LineEnd | Token::Close | Token::CloseSquare, Some(opening)) if follows_operand => {
            unclosed(tokens, opening, index, dialect)
        }
        (Token::Comma, _) if follows_operand => {
            Diagnostic::new(Code::UnexpectedToken, "unexpected `,`")
                .label(tokens.span(index), "this is not between the arguments of a function")
                .help(if dialect.is_bits {
                    "separate statements with `;`, and digits with `_`"
                } else {
                    "write one expression on each line, and numbers without separators"
                })
        }
        _ if follows_operand => missing_operator(tokens, index, dialect),
        (Token::Plus, _) => Diagnostic::new(Code::UnarySign, "there is no unary plus")
            .label(tokens.span(index), "this has no left operand")
            .help("remove the `+`"),
        _ if index == 0 => Diagnostic::new(
            Code::MissingOperand,
            format!("missing operand before {}", tokens.quoted(index)),
        )
        .label(tokens.span(index), "nothing comes before this")
        .help("start the line with a number, a name or `(`"),
        _ => tokens.missing_operand(index),
    }
}

/// Returns the error for a malformed number. `advice` is a label and a help message. Without it,
/// the function guesses whether a fraction or a product such as `2x` was meant.
fn invalid_number(
    tokens: &Tokens<Token>,
    index: usize,
    advice: Option<(&str, String)>,
) -> Diagnostic {
    let span = tokens.span(index);
    let written = span.word(tokens.text);
    let (digits, rest) = written.split_at(written.bytes().take_while(u8::is_ascii_digit).count());
    let (label, help) = if let Some(advice) = advice {
        advice
    } else if rest.contains('.') {
        ("only integers are supported", format!("write {}", quoted(digits)))
    } else if rest.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        (
            "a name starts right after the number",
            format!("to multiply, write {}", quoted(format!("{digits} * {rest}"))),
        )
    } else {
        ("a number can contain only digits", "use only the digits `0` to `9`".into())
    };
    Diagnostic::new(Code::MalformedNumber, format!("{} is not a number", quoted(written)))
        .label(span, label)
        .help(help)
}

fn missing_operator(tokens: &Tokens<Token>, index: usize, dialect: Dialect) -> Diagnostic {
    let function = [index, index - 1]
        .into_iter()
        .find_map(|index| functions::find(tokens.word(index), dialect));
    let is_called = tokens.kind(index + 1) == Some(Token::Open);
    let diagnostic = tokens.missing_operator(index);
    match function.filter(|_| !is_called) {
        Some(function) => diagnostic.help(format!(
            "`{}` is a function: write `{}`",
            function.name,
            function.usage()
        )),
        None if parses_after(&Edit::insert(tokens.span(index).start, " + "), tokens, dialect) => {
            diagnostic.help("put an operator such as `+` or `*` between them")
        }
        None => diagnostic,
    }
}

fn unclosed(tokens: &Tokens<Token>, opening: usize, index: usize, dialect: Dialect) -> Diagnostic {
    let diagnostic = tokens.unclosed(opening, index);
    let closer = tokens.closer_of(opening);
    let edit = Edit::insert(tokens.gap_before(index).start, closer);
    if parses_after(&edit, tokens, dialect) {
        diagnostic.help_with(format!("add `{closer}`"), edit)
    } else {
        diagnostic
    }
}

/// Returns whether the statement in `tokens` parses after `edit` is applied to it.
fn parses_after(edit: &Edit, tokens: &Tokens<Token>, dialect: Dialect) -> bool {
    let statement = tokens.span(0).to(tokens.span(tokens.kinds.len()));
    parser::is_valid(&edit.applied(tokens.text, statement), dialect)
}

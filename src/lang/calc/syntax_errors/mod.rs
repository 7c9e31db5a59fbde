//! Says why a line does not parse, from the tokens around the place where it fails.

mod course;

use super::lexer::{Token, lex};
use super::{Dialect, functions, parser};
use crate::diagnostics::{Code, Diagnostic};
use crate::lang::syntax::tokens::Tokens;
use crate::lang::syntax::{characters, nesting};
use crate::source::Span;

pub(super) fn explain(text: &[u8], line: Span, dialect: Dialect) -> Diagnostic {
    let tokens = &lex(text, line, dialect);
    if let Err(too_deep) = nesting::check(tokens.roles(0..tokens.kinds.len())) {
        return too_deep;
    }
    // The first parse kept no error, so the line is parsed again to find the place.
    let index = parser::failure(tokens, dialect);
    let previous = index.checked_sub(1).map(|previous| tokens.kinds[previous]);
    let follows_operand = matches!(previous, Some(Token::Number | Token::Name | Token::Close));
    let open_bracket = tokens.open_bracket_before(index);
    match (tokens.kinds[index], open_bracket) {
        (Token::Unknown, _) => characters::unexpected_character(text, tokens.span(index).start)
            .maybe_help(course::advice_on_symbol(tokens, index, dialect)),
        (Token::InvalidName, _) => course::invalid_name(tokens, index),
        (Token::InvalidNumber, _) => course::invalid_number(tokens, index),
        (Token::ForeignOperator, _) => course::foreign_operator(tokens, index),
        (Token::Close, None) => tokens.stray(index),
        (Token::LineEnd, Some(opening)) if follows_operand => tokens.unclosed(opening, index),
        (Token::Equals, _) if previous.is_some() => course::misplaced_assignment(tokens, index),
        (Token::Comma, _) if follows_operand => {
            Diagnostic::new(Code::UnexpectedToken, "unexpected `,`")
                .label(tokens.span(index), "this is not between the arguments of a function")
                .help("write one expression on each line, and numbers without separators")
        }
        _ if follows_operand => missing_operator(tokens, index, dialect),
        (Token::Minus | Token::Plus, _) => course::unary_sign(tokens, index),
        _ if previous.is_none() => Diagnostic::new(
            Code::MissingOperand,
            format!("missing operand before {}", tokens.quoted(index)),
        )
        .label(tokens.span(index), "nothing comes before this")
        .help("start the line with a number, a name or `(`"),
        (found, _) => tokens
            .missing_operand(index)
            .maybe_help(course::advice_on_doubled(found).filter(|_| previous == Some(found))),
    }
}

fn missing_operator(tokens: &Tokens<Token>, index: usize, dialect: Dialect) -> Diagnostic {
    let function = [index, index - 1]
        .into_iter()
        .find_map(|index| functions::find(tokens.word(index), dialect));
    let is_called = tokens.kind(index + 1) == Some(Token::Open);
    tokens.missing_operator(index).maybe_help(
        function.filter(|_| !is_called).map(|function| {
            format!("`{}` is a function: write `{}`", function.name, function.usage())
        }),
    )
}

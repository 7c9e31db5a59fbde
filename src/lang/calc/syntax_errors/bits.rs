//! Diagnostics for the syntax errors that are specific to `bits`.

use super::invalid_number;
use crate::diagnostics::{Code, Diagnostic, quoted};
use crate::lang::calc::lexer::Token;
use crate::lang::syntax::tokens::Tokens;
use crate::runtime::number_parse;

/// Explains the syntax error at token `index`. Returns `None` if it is not specific to `bits`.
pub(super) fn explain(
    tokens: &Tokens<Token>,
    index: usize,
    follows_operand: bool,
) -> Option<Diagnostic> {
    let here = tokens.span(index);
    let opening = tokens.open_bracket_before(index);
    let open_kind = opening.and_then(|opening| tokens.kind(opening));
    let unexpected = |message: &str| Diagnostic::new(Code::UnexpectedToken, message);
    Some(match (&tokens.kinds[..index], tokens.kinds[index]) {
        (_, Token::Unknown) => return None,
        (_, Token::InvalidNumber) => {
            invalid_number(tokens, index, advice_on_number(tokens.word(index)))
        }
        ([.., Token::Number], Token::LineEnd | Token::Close)
            if open_kind == Some(Token::OpenSquare) =>
        {
            return None;
        }
        _ if open_kind == Some(Token::OpenSquare) => unexpected("only numbers can choose bits")
            .label(here, "`[7]` and `[7:4]` are the two forms")
            .help("for a bit at a computed place, write `x >> n & 1`"),
        (_, Token::OpenSquare) => unexpected("there is no value to take bits from")
            .label(here, "this must follow a value, as in `x[7:4]`")
            .help("group with `(` and `)`"),
        (_, Token::Colon) if follows_operand && open_kind != Some(Token::Question) => {
            unexpected("`:` without a `?`")
                .label(here, "this separates the two values of `c ? a : b`")
                .help("to take bits, write `x[7:4]`")
        }
        ([.., Token::Equal | Token::NotEqual], Token::Equals) => {
            foreign_operator(tokens, index, "leave out the last `=`")
        }
        ([.., Token::Less], Token::Greater) => foreign_operator(tokens, index, "write `!=`"),
        ([.., Token::ShiftRight], Token::Greater) => foreign_operator(
            tokens,
            index,
            "`>>` shifts zeros in when the type is unsigned, as `u32` is",
        ),
        ([.., Token::Star], Token::Star) => {
            foreign_operator(tokens, index, "for a power of two, write `1 << n`")
        }
        ([_, ..], Token::Equals | Token::Updates) => misplaced_assignment(tokens, index),
        (_, found) if found.is_relation() && follows_operand => {
            unexpected("comparisons do not chain")
                .label(here, "this would compare the result of another comparison")
                .help("write `a < b && b < c`, or put the first comparison in parentheses")
        }
        (_, Token::Tilde | Token::Bang) => {
            unexpected(&format!("{} comes before its operand", tokens.quoted(index)))
                .label(here, "this follows a value")
                .help("exclusive or is `^`, and `!=` has no space in it")
        }
        _ => return None,
    })
}

/// Returns the error for another language's operator, such as `**`, whose second token is `index`.
fn foreign_operator(tokens: &Tokens<Token>, index: usize, help: &str) -> Diagnostic {
    let span = tokens.span(index - 1).to(tokens.span(index));
    Diagnostic::new(
        Code::ForeignOperator,
        format!("{} is not an operator", quoted(span.of(tokens.text))),
    )
    .label(span, "this comes from another language")
    .help(help)
}

fn misplaced_assignment(tokens: &Tokens<Token>, index: usize) -> Diagnostic {
    let diagnostic = Diagnostic::new(
        Code::InvalidTarget,
        "only a name at the start of a statement can be assigned to",
    );
    diagnostic.label(tokens.span(index), "this assigns").help(match tokens.kinds[..index] {
        [Token::Name, Token::Equals] => "to compare, write `==` without a space",
        [Token::Name, operator] if operator.can_update() => {
            "write the operator and `=` without a space"
        }
        [Token::Name, Token::Equals, ..] => {
            "to compare, write `==`; to assign again, start another statement with `;`"
        }
        [Token::Name, Token::OpenSquare, ..] => {
            "to compare, write `==`; to set bits, write as in `x = x & ~0xf0 | 5 << 4`"
        }
        _ => "to compare, write `==`",
    })
}

/// Returns a label and a help message for a number with a wrong `_`, suffix, digit or prefix.
fn advice_on_number(written: &[u8]) -> Option<(&'static str, String)> {
    let is_number = |text: &[u8]| number_parse::literal(text, u64::MAX).is_ok();
    let write = |text: &[u8]| format!("write {}", quoted(text));
    let plain = Vec::from_iter(written.iter().copied().filter(|&byte| byte != b'_'));
    let suffix = written.iter().position(|byte| b"iuUlL".contains(byte)).unwrap_or(written.len());
    let in_hex = [b"0x", plain.strip_suffix(b"h").unwrap_or(&plain)].concat();
    Some(match number_parse::split_radix(written).0 {
        _ if is_number(&plain) => ("`_` goes between two digits", write(&plain)),
        _ if is_number(&written[..suffix]) => {
            ("a number has no suffix; the whole program has one type", write(&written[..suffix]))
        }
        2 => ("this starts as a binary number", "follow `0b` with the digits `0` and `1`".into()),
        8 => ("this starts as an octal number", "follow `0o` with the digits `0` to `7`".into()),
        16 => (
            "this starts as a hex number",
            "follow `0x` with the digits `0` to `9` and `a` to `f`".into(),
        ),
        _ if is_number(&in_hex) => ("a hex number starts with `0x`", write(&in_hex)),
        _ => return None,
    })
}

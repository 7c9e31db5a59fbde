//! Diagnostics for the syntax errors that are specific to the dialect `bits`.

use super::invalid_number;
use crate::diagnostics::{Code, Diagnostic, quoted, unexpected_character};
use crate::lang::calc::foreign_names;
use crate::lang::calc::lexer::Token;
use crate::lang::syntax::tokens::Tokens;
use crate::runtime::number_parse;
use crate::source::Span;

/// Explains the syntax error at token `index`. Returns `None` if it is not specific to `bits`.
pub(super) fn explain(
    tokens: &Tokens<Token>,
    index: usize,
    follows_operand: bool,
) -> Option<Diagnostic> {
    let here = tokens.span(index);
    // A `?` counts as an opening bracket, which its `:` closes.
    let opening = tokens.open_bracket_before(index);
    let open_kind = opening.and_then(|opening| tokens.kind(opening));
    let is_doubled = [index.wrapping_sub(1), index + 1]
        .map(|other| tokens.kind(other))
        .contains(&tokens.kind(index));
    let has_equals = tokens.kinds[..index].contains(&Token::Equals);
    let unexpected = |message: &str| Diagnostic::new(Code::UnexpectedToken, message);
    Some(match (&tokens.kinds[..index], tokens.kinds[index]) {
        _ if let Some(diagnostic) = method_call(tokens, index) => diagnostic,
        ([Token::Name, ..], _) if let word @ (b"if" | b"else" | b"for" | b"while") = tokens.word(0) && !has_equals => {
            unexpected(&format!("there is no {}", quoted(word)))
                .label(tokens.span(0), "every statement runs exactly once")
                .help("choose a value with `?:`, as in `x = x >= m ? x - m : x`, and repeat a step by calling a function")
        }
        ([Token::Name], _) if tokens.word(0) == b"return" => {
            unexpected("there is no `return`").label(tokens.span(0), "an expression is already a result").help("remove the word")
        }
        (_, Token::Unknown) if tokens.word(index) == b"\\" => unexpected_character(tokens.text, here.start)
            .help("to continue a statement, make `\\` the last character of the line"),
        (_, Token::Unknown) => return None,
        (_, Token::InvalidNumber) if let Some(advice) = advice_on_float(&tokens.text[here.start as usize..]) => {
            invalid_number(tokens, index, Some(advice))
        }
        (_, Token::InvalidNumber) => {
            invalid_number(tokens, index, advice_on_number(tokens.word(index)))
        }
        (_, Token::UnclosedComment) => Diagnostic::new(Code::UnclosedComment, "unclosed comment")
            .label(here, "this has no `*/` on its line")
            .help("end the comment on the same line, or start each of its lines with `//`"),
        (_, Token::Increment | Token::Decrement) => misplaced_step(here),
        (_, Token::Plus) if !follows_operand && is_doubled => misplaced_step(here),
        ([Token::TypeWord, .., Token::Name] , Token::LineEnd | Token::Comma) if !has_equals => {
            unexpected("the declaration has no value")
                .label(tokens.gap_before(index), "expected `=` here")
                .help("give the variable a value, as in `int n = 0`, or leave out the declaration of an input")
        }
        ([.., last], Token::LineEnd) if last.can_update() && tokens.text[here.start as usize..].trim_ascii_end().contains(&b'\n') => {
            tokens.missing_operand(index).note("to continue on the next line, end this one with `\\`")
        }
        (_, Token::OpenSquare) => unexpected("missing value before the bit slice")
            .label(here, "this must follow a value, as in `x[7:4]`")
            .help("use `(` and `)` for grouping"),
        (_, Token::Colon) if follows_operand && open_kind != Some(Token::Question) => {
            unexpected("`:` without a `?`")
                .label(here, "`:` is used in a conditional expression, `c ? a : b`")
                .help("for a bit slice, write `x[7:4]`")
        }
        ([.., Token::Equal | Token::NotEqual], Token::Equals) => {
            foreign_operator(tokens, index, "remove the last `=`")
        }
        ([.., Token::Less], Token::Greater) => foreign_operator(tokens, index, "write `!=`"),
        ([.., Token::ShiftRight], Token::Greater) => foreign_operator(
            tokens,
            index,
            "to shift in zeros, use `>>` on an unsigned value, as in `u32(x) >> n`",
        ),
        ([_, ..], Token::Equals | Token::Updates) => misplaced_assignment(tokens, index),
        (_, found) if found.is_relation() && follows_operand => {
            unexpected("comparison operators cannot be chained")
                .label(here, "this would compare the result of another comparison")
                .help("write `a < b && b < c`, or put the first comparison in parentheses")
        }
        (_, Token::Tilde | Token::Bang) => {
            unexpected(&format!("{} must come before its operand", tokens.quoted(index)))
                .label(here, "this follows a value")
                .help("for exclusive or, write `^`; for not equal, write `!=` without a space")
        }
        _ => return None,
    })
}

/// Returns the error for another language's operator, such as `<>`, whose second token is `index`.
fn foreign_operator(tokens: &Tokens<Token>, index: usize, help: &str) -> Diagnostic {
    let span = tokens.span(index - 1).to(tokens.span(index));
    Diagnostic::new(
        Code::ForeignOperator,
        format!("{} is not an operator", quoted(span.of(tokens.text))),
    )
    .label(span, "this comes from another language")
    .help(help)
}

/// Returns the error for Rust's `x.count_ones()`, if the token at `index` contains its dot.
fn method_call(tokens: &Tokens<Token>, index: usize) -> Option<Diagnostic> {
    let span = match tokens.kinds[index..] {
        [Token::Unknown, Token::Name, Token::Open, ..] => {
            tokens.span(index).to(tokens.span(index + 1))
        }
        // The lexer takes the method of a literal for a part of the number.
        [Token::InvalidNumber, Token::Open, ..] => tokens.span(index),
        _ => return None,
    };
    let (_, method) = span.word(tokens.text).split_once('.')?;
    let method = Some(method.trim()).filter(|method| method.starts_with(char::is_alphabetic))?;
    let form = foreign_names::equivalent(method).unwrap_or_else(|| format!("{method}(x)"));
    let diagnostic = Diagnostic::new(Code::UnexpectedCharacter, "there are no methods");
    Some(diagnostic.label(span, "this is a method call").help(format!("write {}", quoted(form))))
}

/// Returns a label and a help message if `text` starts with a float, such as `1e6` or `1.5`.
fn advice_on_float(text: &[u8]) -> Option<(&'static str, String)> {
    let is_in_float = |&index: &usize| match text[index] {
        b'+' | b'-' => matches!(text[..index], [.., b'e' | b'E']),
        byte => byte.is_ascii_alphanumeric() || byte == b'.',
    };
    let written = str::from_utf8(&text[..(0..text.len()).take_while(is_in_float).count()]).ok()?;
    let value = written
        .parse::<f64>()
        .ok()
        .filter(|value| value.is_finite() && written.contains(['.', 'e', 'E']))?;
    // A float is printed with the fewest digits that identify it, so `1e19` is printed exactly.
    let help = if value.fract() == 0.0 && value < u64::MAX as f64 {
        format!("write `{value}`")
    } else {
        format!(
            "write an integer of up to 64 bits, or {} for the bits of the float",
            quoted(format!("f64({written})"))
        )
    };
    Some(("only integers are supported", help))
}

fn misplaced_step(span: Span) -> Diagnostic {
    Diagnostic::new(Code::ForeignOperator, "`++` and `--` are statements, not operators")
        .label(span, "this cannot be part of an expression")
        .help("write `v++` or `v--` as a statement of its own")
}

fn misplaced_assignment(tokens: &Tokens<Token>, index: usize) -> Diagnostic {
    let diagnostic = Diagnostic::new(
        Code::InvalidTarget,
        "only a name or its slice, at the start of a statement, can be assigned to",
    );
    diagnostic.label(tokens.span(index), "this is an assignment").help(
        match tokens.kinds[..index] {
            [Token::Name, Token::Equals] => "to compare, write `==` without a space",
            [Token::Name, operator] if operator.can_update() => {
                "write the operator and `=` without a space"
            }
            [Token::Name, Token::Equals, ..] => {
                "to compare, write `==`; to assign again, start another statement with `;`"
            }
            _ => "to compare, write `==`",
        },
    )
}

/// Returns a label and a help message for a number with a wrong `_`, suffix, digit or prefix.
fn advice_on_number(written: &[u8]) -> Option<(&'static str, String)> {
    let is_number = |text: &[u8]| number_parse::literal(text, u64::MAX).is_ok();
    let write = |text: &[u8]| format!("write {}", quoted(text));
    let plain = Vec::from_iter(written.iter().copied().filter(|&byte| byte != b'_'));
    let suffix = written.iter().position(|byte| b"iuUlL".contains(byte)).unwrap_or(written.len());
    let unit = written[written.iter().take_while(|byte| b".0123456789".contains(byte)).count()..]
        .to_ascii_lowercase();
    let in_hex = [b"0x", plain.strip_suffix(b"h").unwrap_or(&plain)].concat();
    Some(match number_parse::split_radix(written).0 {
        _ if written.starts_with(b"'") => (
            "invalid character literal",
            "write one ASCII character or escape, such as `'A'`, `'\\n'` or `'\\x1b'`".into(),
        ),
        _ if written.contains(&b':') => {
            ("unknown constant", "write a type and `MIN`, `MAX` or `BITS`, as in `u32::MAX`".into())
        }
        10 if let [b'k' | b'm' | b'g' | b't' | b'p', ..] | [b'e', _, ..] = unit[..]
            && matches!(&unit[1..], b"" | b"b" | b"i" | b"ib") =>
        {
            (
                "invalid size",
                "write a whole number of bytes, with a unit as in `4K`, `1.5MB` or `1EiB`".into(),
            )
        }
        _ if is_number(&plain) => ("`_` is allowed only between two digits", write(&plain)),
        _ if is_number(&written[..suffix]) => (
            "unknown suffix",
            "write `U`, `L`, `UL`, `LL` or `ULL` as in C, or a type such as `u8` as in Rust".into(),
        ),
        2 => ("invalid binary number", "follow `0b` with the digits `0` and `1`".into()),
        8 => ("invalid octal number", "follow `0o` with the digits `0` to `7`".into()),
        16 => (
            "invalid hexadecimal number",
            "follow `0x` with the digits `0` to `9` and `a` to `f`".into(),
        ),
        _ if is_number(&in_hex) => ("a hexadecimal number must start with `0x`", write(&in_hex)),
        _ => return None,
    })
}

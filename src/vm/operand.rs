//! The grammar of lines and operands.

use chumsky::prelude::*;

use super::instruction::Frame;
use super::tolerated::Tolerated;
use super::value::Value;
use crate::runtime::number_parse::c_float;

type Input<'a> = &'a [u8];

pub(super) enum ParsedOperand<'a> {
    Variable(Frame, &'a [u8]),
    Constant(Value, Option<Tolerated>),
    /// A label or a type.
    Name(&'a [u8]),
}

/// ```text
/// line = { whitespace } { word { whitespace } } [ "#" { any } ]
/// ```
pub(super) fn words<'a>() -> impl Parser<'a, Input<'a>, Vec<SimpleSpan>> {
    let whitespace = one_of(b" \t\r").repeated();
    let word = none_of(b" \t\r#").repeated().at_least(1).to_span();
    let comment = just(b'#').then(any().repeated());
    whitespace
        .ignore_then(word.then_ignore(whitespace).repeated().collect())
        .then_ignore(comment.or_not())
}

fn run_of<'a>(belongs: fn(&u8) -> bool) -> impl Parser<'a, Input<'a>, Input<'a>> + Copy {
    any().filter(belongs).repeated().at_least(1).to_slice()
}

/// Matches `word` in any letter case.
fn keyword<'a>(word: &'static str) -> impl Parser<'a, Input<'a>, ()> + Copy {
    run_of(u8::is_ascii_alphabetic)
        .filter(move |found| found.eq_ignore_ascii_case(word.as_bytes()))
        .ignored()
}

/// Matches `word` and the `@` after it.
fn prefix<'a>(word: &'static str) -> impl Parser<'a, Input<'a>, ()> + Copy {
    keyword(word).then_ignore(just(b'@'))
}

/// ```text
/// operand = ( "GF" | "LF" | "TF" ) "@" name | constant | string | name
/// ```
pub(super) fn operand<'a>() -> impl Parser<'a, Input<'a>, ParsedOperand<'a>> {
    let name = run_of(|byte| byte.is_ascii_alphanumeric() || b"_-$&%*!?".contains(byte))
        .filter(|name| !name[0].is_ascii_digit());
    let frame = choice((
        prefix("GF").to(Frame::Global),
        prefix("LF").to(Frame::Local),
        prefix("TF").to(Frame::Temporary),
    ));
    let no_digits = prefix("int").then(one_of(b"+-").or_not());
    choice((
        frame.then(name).map(|(frame, name)| ParsedOperand::Variable(frame, name)),
        constant().map(|value| ParsedOperand::Constant(value, None)),
        string(),
        no_digits
            .map(|_| ParsedOperand::Constant(Value::Int(0), Some(Tolerated::IntWithoutDigits))),
        name.map(ParsedOperand::Name),
    ))
}

/// ```text
/// constant = "int@" [sign] digits | "bool@" ( "true" | "false" ) | "float@" float | "nil@nil"
/// ```
fn constant<'a>() -> impl Parser<'a, Input<'a>, Value> {
    let int = group((one_of(b"+-").or_not(), run_of(u8::is_ascii_digit)))
        .to_slice()
        .filter_map(|text| str::from_utf8(text).ok()?.parse().ok());
    let truth = keyword("true").to(true).or(keyword("false").to(false));
    choice((
        prefix("int").ignore_then(int).map(Value::Int),
        prefix("bool").ignore_then(truth).map(Value::Bool),
        prefix("float").ignore_then(float()).map(Value::Float),
        prefix("nil").then(keyword("nil")).to(Value::Nil),
    ))
}

/// ```text
/// float = [sign] "0x" hex [ "." hex ] "p" sign digits
/// ```
fn float<'a>() -> impl Parser<'a, Input<'a>, f64> {
    let sign = one_of(b"+-");
    let hex = run_of(u8::is_ascii_hexdigit);
    let fraction = just(b'.').then(hex);
    let exponent = group((one_of(b"pP"), sign, run_of(u8::is_ascii_digit)));
    group((sign.or_not(), just(b'0'), one_of(b"xX"), hex, fraction.or_not(), exponent))
        .to_slice()
        .filter_map(c_float)
}

/// ```text
/// string = "string@" { byte | "\" digit digit digit }
/// ```
fn string<'a>() -> impl Parser<'a, Input<'a>, ParsedOperand<'a>> {
    let digits = any().filter(u8::is_ascii_digit).repeated();
    let code =
        digits.exactly(3).to_slice().filter_map(|code| str::from_utf8(code).ok()?.parse().ok());
    let plain = any().filter(|&byte: &u8| byte > b' ' && byte != b'\\');
    let bytes = just(b'\\').ignore_then(code).or(plain).repeated().collect::<Vec<u8>>();
    let short_escape = just(b'\\').then(digits.at_most(2)).to(Tolerated::ShortEscape);
    prefix("string")
        .ignore_then(bytes)
        .then(short_escape.or_not())
        .map(|(bytes, tolerated)| ParsedOperand::Constant(Value::text(bytes), tolerated))
}

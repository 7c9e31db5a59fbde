//! The grammar of lines and operands.

use chumsky::prelude::*;

use super::instruction::Frame;
use super::tolerated::Tolerated;
use super::value::Value;
use crate::runtime::number_parse::c_float;

type Input<'a> = &'a [u8];

pub(super) enum Written<'a> {
    Variable(Frame, &'a [u8]),
    Constant(Value, Option<Tolerated>),
    /// A label or a type.
    Name(&'a [u8]),
}

/// ```text
/// line = { blank } { word { blank } } [ "#" { any } ]
/// ```
pub(super) fn words<'a>() -> impl Parser<'a, Input<'a>, Vec<SimpleSpan>> {
    let blanks = one_of(b" \t\r").repeated();
    let word = none_of(b" \t\r#").repeated().at_least(1).to_span();
    let comment = just(b'#').then(any().repeated());
    blanks.ignore_then(word.then_ignore(blanks).repeated().collect()).then_ignore(comment.or_not())
}

fn run_of<'a>(belongs: fn(&u8) -> bool) -> impl Parser<'a, Input<'a>, Input<'a>> + Copy {
    any().filter(belongs).repeated().at_least(1).to_slice()
}

/// A word in any letter case.
fn keyword<'a>(word: &'static str) -> impl Parser<'a, Input<'a>, ()> + Copy {
    run_of(u8::is_ascii_alphabetic)
        .filter(move |found| found.eq_ignore_ascii_case(word.as_bytes()))
        .ignored()
}

/// ```text
/// operand = ( "GF" | "LF" | "TF" ) "@" name | type "@" value | name
/// ```
pub(super) fn operand<'a>() -> impl Parser<'a, Input<'a>, Written<'a>> {
    let prefix = |word| keyword(word).then(just(b'@'));
    let name = run_of(|byte| byte.is_ascii_alphanumeric() || b"_-$&%*!?".contains(byte))
        .filter(|name| !name[0].is_ascii_digit());
    let frame = choice((
        prefix("GF").to(Frame::Global),
        prefix("LF").to(Frame::Local),
        prefix("TF").to(Frame::Temporary),
    ));
    let sign = one_of(b"+-");
    let digits = run_of(u8::is_ascii_digit);
    let hex_digits = run_of(u8::is_ascii_hexdigit);
    let int = sign
        .or_not()
        .then(digits)
        .to_slice()
        .filter_map(|text| str::from_utf8(text).ok()?.parse().ok());
    let fraction = just(b'.').then(hex_digits);
    let float = group((
        sign.or_not(),
        just(b'0'),
        one_of(b"xX"),
        hex_digits,
        fraction.or_not(),
        one_of(b"pP"),
        sign,
        digits,
    ))
    .to_slice()
    .filter_map(c_float);
    let code = any()
        .filter(u8::is_ascii_digit)
        .repeated()
        .exactly(3)
        .to_slice()
        .filter_map(|code| str::from_utf8(code).ok()?.parse::<u8>().ok());
    let string = just(b'\\')
        .ignore_then(code)
        .or(any().filter(|&byte: &u8| byte > b' ' && byte != b'\\'))
        .repeated()
        .collect::<Vec<u8>>();
    let short_escape = just(b'\\').then(any().filter(u8::is_ascii_digit).repeated().at_most(2));
    let text =
        prefix("string").ignore_then(string).then(short_escape.to(Tolerated::ShortEscape).or_not());
    let no_digits = prefix("int").then(sign.or_not());
    let constant = choice((
        prefix("int").ignore_then(int).map(Value::Int),
        prefix("bool")
            .ignore_then(keyword("true").to(true).or(keyword("false").to(false)))
            .map(Value::Bool),
        prefix("float").ignore_then(float).map(Value::Float),
        prefix("nil").then(keyword("nil")).to(Value::Nil),
    ));
    choice((
        frame.then(name).map(|(frame, name)| Written::Variable(frame, name)),
        constant.map(|value| Written::Constant(value, None)),
        text.map(|(bytes, tolerated)| Written::Constant(Value::text(bytes), tolerated)),
        no_digits.map(|_| Written::Constant(Value::Int(0), Some(Tolerated::IntWithoutDigits))),
        name.map(Written::Name),
    ))
}

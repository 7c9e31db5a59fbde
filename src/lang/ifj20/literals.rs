//! Validates number and string literals, and computes their values.

use std::ops::Range;

#[derive(Clone, Copy)]
pub(crate) enum Number {
    Int(i64),
    Float(f64),
}

pub(crate) enum NumberError {
    /// A malformed number, with a description of the problem.
    Malformed(&'static str),
    OutOfRange,
}

pub(super) enum StringError {
    Unclosed,
    /// An unknown escape sequence, with its byte range in the token.
    Escape(Range<usize>),
    ControlByte(usize),
}

pub(crate) fn number(token: &[u8]) -> Result<Number, NumberError> {
    let text = str::from_utf8(token).unwrap_or_default();
    let (radix, digits) = match token {
        [b'0', b'x' | b'X', ..] => (16, &text[2..]),
        [b'0', b'o' | b'O', ..] => (8, &text[2..]),
        [b'0', b'b' | b'B', ..] => (2, &text[2..]),
        _ if text.contains(['.', 'e', 'E']) => return float(text),
        [b'0', _, ..] => (8, &text[1..]),
        _ => (10, text),
    };
    // A `_` is also allowed directly after the base prefix.
    check_digits(digits.strip_prefix('_').unwrap_or(digits), radix)?;
    let mut digits = digits.chars().filter_map(|digit| digit.to_digit(radix));
    let value = digits
        .try_fold(0i64, |value, digit| value.checked_mul(radix.into())?.checked_add(digit.into()));
    value.map(Number::Int).ok_or(NumberError::OutOfRange)
}

fn float(text: &str) -> Result<Number, NumberError> {
    for digits in text.split(['.', 'e', 'E']) {
        check_digits(digits.trim_start_matches(['+', '-']), 10)?;
    }
    if matches!(text.as_bytes(), [b'0', b'0'..=b'9' | b'_', ..]) {
        return Err(NumberError::Malformed("a float cannot have leading zeros"));
    }
    let value = text.replace('_', "").parse().ok().filter(|value: &f64| value.is_finite());
    value.map(Number::Float).ok_or(NumberError::OutOfRange)
}

fn check_digits(digits: &str, radix: u32) -> Result<(), NumberError> {
    Err(NumberError::Malformed(if digits.is_empty() {
        "digits are missing"
    } else if digits.split('_').any(str::is_empty) {
        "`_` is allowed only between digits"
    } else if digits.chars().all(|digit| digit == '_' || digit.is_digit(radix)) {
        return Ok(());
    } else if radix == 2 {
        "a binary number has only the digits 0 and 1"
    } else {
        "this number is octal, so its digits go up to 7"
    }))
}

pub(super) fn string(token: &[u8]) -> Result<Vec<u8>, StringError> {
    let hex = |digit: u8| char::from(digit).to_digit(16).map(|value| value as u8);
    let mut bytes = Vec::new();
    let mut index = 1;
    loop {
        let (byte, length) = match token[index..] {
            [] => return Err(StringError::Unclosed),
            [b'"', ..] => return Ok(bytes),
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', byte @ (b'"' | b'\\'), ..] => (byte, 2),
            [b'\\', b'x', high, low, ..] if let (Some(high), Some(low)) = (hex(high), hex(low)) => {
                (high << 4 | low, 4)
            }
            [b'\\', ..] => return Err(StringError::Escape(index..token.len().min(index + 2))),
            [..32, ..] => return Err(StringError::ControlByte(index)),
            [byte, ..] => (byte, 1),
        };
        bytes.push(byte);
        index += length;
    }
}

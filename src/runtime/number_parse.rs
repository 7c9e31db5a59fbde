//! Parses the numbers in lines of input, and the calculator's integer literals.

use super::system;

/// Calls one of C's `strto…` functions. Returns the value and the rest of the line, or `None` if
/// the line does not start with a number.
fn with_c_parser<T>(
    line: &[u8],
    parse: impl FnOnce(*const std::ffi::c_char, &mut *const std::ffi::c_char) -> T,
) -> Option<(T, &[u8])> {
    let terminated = [line, b"\0"].concat();
    let start = terminated.as_ptr().cast();
    let mut end = start;
    let value = parse(start, &mut end);
    (end != start).then(|| (value, &line[end as usize - start as usize..]))
}

/// Parses an integer as `strtol` does with base 0: it saturates, and ignores what follows.
pub(crate) fn c_integer(line: &[u8]) -> Option<i64> {
    // SAFETY: the text ends in NUL.
    Some(with_c_parser(line, |text, end| unsafe { system::strtoll(text, end, 0) })?.0)
}

/// Parses a float as `strtod` does, but only whitespace or an exponent without digits may follow.
pub(crate) fn c_float(line: &[u8]) -> Option<f64> {
    let line = line.trim_ascii();
    // SAFETY: the text ends in NUL.
    let (value, rest) = with_c_parser(line, |text, end| unsafe { system::strtod(text, end) })?;
    let is_plain_decimal = !line[..line.len() - rest.len()].iter().any(u8::is_ascii_alphabetic);
    let has_dangling_exponent =
        is_plain_decimal && matches!(rest, [b'e' | b'E'] | [b'e' | b'E', b'+' | b'-']);
    (rest.is_empty() || has_dangling_exponent).then_some(value)
}

/// Returns whether the line starts with `true`, in any letter case, or `None` if the line is empty.
pub(crate) fn truth(line: &[u8]) -> Option<bool> {
    (!line.is_empty())
        .then(|| line.get(..4).is_some_and(|start| start.eq_ignore_ascii_case(b"true")))
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LiteralError {
    Malformed,
    TooLarge,
}

/// Returns the radix that the prefix of a calculator literal selects, and the text after the
/// prefix.
#[inline]
pub(crate) fn split_radix(text: &[u8]) -> (u32, &[u8]) {
    match text {
        [b'0', b'x' | b'X', digits @ ..] => (16, digits),
        [b'0', b'o' | b'O', digits @ ..] => (8, digits),
        [b'0', b'b' | b'B', digits @ ..] => (2, digits),
        _ => (10, text),
    }
}

/// Parses a calculator literal: `42`, `0xff`, `0o17` or `0b1010`, with optional `_` between digits.
#[inline]
pub(crate) fn literal(text: &[u8], max: u64) -> Result<u64, LiteralError> {
    let (radix, digits) = split_radix(text);
    match leading_digits(digits, radix, max) {
        (value, []) => value,
        _ => Err(LiteralError::Malformed),
    }
}

/// Parses the digits at the start of `digits`, which may have a `_` between two of them. Also
/// returns the text after them.
#[inline(always)]
pub(crate) fn leading_digits(
    digits: &[u8],
    radix: u32,
    max: u64,
) -> (Result<u64, LiteralError>, &[u8]) {
    /// The value below which appending a digit cannot overflow. A digit adds at most 4 bits.
    const NO_OVERFLOW_LIMIT: u64 = 1 << 60;
    let radix = u64::from(radix);
    let digit_at = |index: usize| {
        let value = u64::from(DIGIT_VALUES[usize::from(*digits.get(index)?)]);
        (value < radix).then_some(value)
    };
    let mut value = 0;
    let mut has_overflowed = false;
    let mut length = 0;
    loop {
        match digit_at(length) {
            Some(digit) if value < NO_OVERFLOW_LIMIT => value = value * radix + digit,
            Some(digit) => {
                match value.checked_mul(radix).and_then(|high| high.checked_add(digit)) {
                    Some(longer) => value = longer,
                    None => has_overflowed = true,
                }
            }
            None if length > 0
                && digits.get(length) == Some(&b'_')
                && digit_at(length + 1).is_some() => {}
            None => break,
        }
        length += 1;
    }
    let value = match length {
        0 => Err(LiteralError::Malformed),
        _ if has_overflowed || value > max => Err(LiteralError::TooLarge),
        _ => Ok(value),
    };
    (value, &digits[length..])
}

/// The value of each byte as a hex digit, or more than 15 if it is not a hex digit.
static DIGIT_VALUES: [u8; 256] = {
    let mut values = [u8::MAX; 256];
    let mut byte = 0;
    while byte < 128 {
        if let Some(value) = (byte as u8 as char).to_digit(16) {
            values[byte] = value as u8;
        }
        byte += 1;
    }
    values
};

/// Skips spaces and a minus sign. Returns whether there was a minus sign, and the rest of the line.
fn after_sign(line: &[u8]) -> (bool, &[u8]) {
    let line = &line[line.iter().take_while(|&&byte| byte == b' ').count()..];
    line.strip_prefix(b"-").map_or((false, line), |rest| (true, rest))
}

fn digit_count(text: &[u8]) -> usize {
    text.iter().take_while(|byte| byte.is_ascii_digit()).count()
}

/// Returns the decimal number at the start of the line, wrapped to 32 bits, or 0 if there is none.
pub(super) fn leading_int(line: &[u8]) -> i32 {
    let (is_negative, text) = after_sign(line);
    let digits = text[..digit_count(text)].iter().map(|digit| i32::from(digit - b'0'));
    let magnitude = digits.fold(0i32, |value, digit| value.wrapping_mul(10).wrapping_add(digit));
    if is_negative { magnitude.wrapping_neg() } else { magnitude }
}

/// Returns the longest decimal real at the start of the line, or 0 if there is none.
pub(super) fn leading_real(line: &[u8]) -> f64 {
    let (is_negative, text) = after_sign(line);
    let mut end = digit_count(text);
    if text.get(end) == Some(&b'.') {
        end += 1 + digit_count(&text[end + 1..]);
    }
    if let [b'e' | b'E', exponent @ ..] = &text[end..] {
        let sign = usize::from(matches!(exponent, [b'+' | b'-', ..]));
        let digits = digit_count(&exponent[sign..]);
        end += if digits > 0 { 1 + sign + digits } else { 0 };
    }
    let magnitude = str::from_utf8(&text[..end]).ok().and_then(|number| number.parse::<f64>().ok());
    magnitude.map_or(0.0, |magnitude| if is_negative { -magnitude } else { magnitude })
}

#[cfg(test)]
mod tests {
    use super::LiteralError::{Malformed, TooLarge};
    use super::literal;

    #[test]
    fn a_literal_has_digits_of_its_base_and_fits() {
        for text in
            ["", "0x", "0b2", "0o8", "1a", "_1", "1_", "1__0", "0x_f", "99999999999999999999x"]
        {
            assert_eq!(literal(text.as_bytes(), u64::MAX), Err(Malformed), "{text}");
        }
        assert_eq!(literal(b"18446744073709551615", u64::MAX), Ok(u64::MAX));
        assert_eq!(literal(b"18446744073709551616", u64::MAX), Err(TooLarge));
        assert_eq!(literal(b"0X0000_0000_0000_0000_fF", 255), Ok(255));
        assert_eq!(literal(b"0o400", 255), Err(TooLarge));
    }
}

//! Finds the length of number tokens, and the values of number and string tokens.

/// Returns the length of the longest number that `text` starts with.
pub(super) fn number_length(text: &[u8]) -> usize {
    let run = |start: usize, is_digit: fn(&u8) -> bool| {
        start + text[start..].iter().take_while(|byte| is_digit(byte)).count()
    };
    if matches!(text, [b'0', b'x', digit, ..] if digit.is_ascii_hexdigit()) {
        return run(2, u8::is_ascii_hexdigit);
    }
    let mut end = run(0, u8::is_ascii_digit);
    if text.get(end) == Some(&b'.') {
        end = run(end + 1, u8::is_ascii_digit);
    }
    match text[end..] {
        [b'e' | b'E', b'0'..=b'9', ..] => run(end + 1, u8::is_ascii_digit),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => run(end + 2, u8::is_ascii_digit),
        _ => end,
    }
}

pub(super) fn is_real(number: &[u8]) -> bool {
    !number.starts_with(b"0x") && !number.iter().all(u8::is_ascii_digit)
}

/// Returns the value of an integer literal, or `None` if it does not fit in an `int`.
pub(super) fn integer(token: &[u8]) -> Option<i32> {
    let text = str::from_utf8(token).ok()?;
    text.strip_prefix("0x")
        .map_or_else(|| text.parse(), |digits| i32::from_str_radix(digits, 16))
        .ok()
}

/// Returns the value of a real literal, or `None` if it overflows, or is not zero but rounds to
/// zero.
pub(super) fn real(token: &[u8]) -> Option<f64> {
    let value: f64 = str::from_utf8(token).ok()?.parse().ok()?;
    let mut mantissa = token.iter().take_while(|byte| !byte.is_ascii_alphabetic());
    (value.is_finite() && (value != 0.0 || mantissa.all(|byte| matches!(byte, b'0' | b'.'))))
        .then_some(value)
}

/// Appends the bytes of one string literal. An escape sequence with the value 0 ends the literal.
pub(super) fn append_string(token: &[u8], bytes: &mut Vec<u8>) {
    let hex = |digit: &u8| char::from(*digit).to_digit(16).map(|value| value as u8);
    let mut rest = &token[1..token.len() - 1];
    loop {
        let (byte, length) = match rest {
            [] => return,
            // CRLF becomes LF, so that the string does not depend on the file's line endings.
            [b'\r', b'\n', ..] => (b'\n', 2),
            [b'\\', b'\r', b'\n', ..] => (b'\n', 3),
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', high, low, ..] if let (Some(high), Some(low)) = (hex(high), hex(low)) => {
                (high << 4 | low, 3)
            }
            [b'\\', other, ..] => (hex(other).unwrap_or(*other), 2),
            [byte, ..] => (*byte, 1),
        };
        if byte == 0 {
            return;
        }
        bytes.push(byte);
        rest = &rest[length..];
    }
}

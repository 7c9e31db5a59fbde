//! Formats numbers as text, without allocating.

/// A buffer that is large enough for any `i64` or `u64` in decimal.
pub(crate) type Digits = [u8; 20];

/// The maximum number of significant digits that [`scientific`] produces.
const MAX_DIGITS: usize = 40;

/// The text of one float. The 8 extra bytes are enough for a sign, a point and `E-324`.
pub(crate) struct FloatText {
    bytes: [u8; MAX_DIGITS + 8],
    length: usize,
}

impl FloatText {
    fn new(is_negative: bool) -> Self {
        Self { bytes: [b'-'; MAX_DIGITS + 8], length: is_negative.into() }
    }

    fn with(mut self, bytes: &[u8]) -> Self {
        self.bytes[self.length..][..bytes.len()].copy_from_slice(bytes);
        self.length += bytes.len();
        self
    }
}

impl std::ops::Deref for FloatText {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..self.length]
    }
}

#[inline]
pub(crate) fn integer(value: i64, digits: &mut Digits) -> &[u8] {
    let mut start = digits.len() - unsigned(value.unsigned_abs(), digits).len();
    if value < 0 {
        start -= 1;
        digits[start] = b'-';
    }
    &digits[start..]
}

/// Writes `value` in decimal at the end of `digits`, and returns that part.
#[inline]
pub(super) fn unsigned(value: u64, digits: &mut Digits) -> &[u8] {
    const PAIRS: [[u8; 2]; 100] = {
        let mut pairs = [[0; 2]; 100];
        let mut number = 0;
        while number < 100 {
            pairs[number as usize] = [b'0' + number / 10, b'0' + number % 10];
            number += 1;
        }
        pairs
    };
    // Write two digits at a time, from the right.
    let mut rest = value;
    let mut start = digits.len();
    loop {
        start -= 2;
        digits[start..start + 2].copy_from_slice(&PAIRS[(rest % 100) as usize]);
        if rest < 100 {
            break;
        }
        rest /= 100;
    }
    // The last pair may start with a zero.
    start += usize::from(rest < 10);
    &digits[start..]
}

/// Formats a float as glibc's `%a` does.
pub(crate) fn hex_float(value: f64) -> FloatText {
    let mut text = FloatText::new(value.is_sign_negative());
    if !value.is_finite() {
        return text.with(if value.is_nan() { b"nan" } else { b"inf" });
    }
    // The bits are a sign, an 11-bit exponent with a bias of 1023, and a 52-bit fraction.
    let biased_exponent = (value.to_bits() >> 52 & 0x7FF) as i64;
    let mut fraction = value.to_bits() << 12;
    text = text.with(if biased_exponent == 0 { b"0x0" } else { b"0x1" });
    text = text.with(if fraction == 0 { b"" } else { b"." });
    while fraction != 0 {
        text = text.with(&[b"0123456789abcdef"[(fraction >> 60) as usize]]);
        fraction <<= 4;
    }
    let exponent = if value == 0.0 { 0 } else { biased_exponent.max(1) - 1023 };
    text.with(if exponent < 0 { b"p" } else { b"p+" })
        .with(integer(exponent, &mut Digits::default()))
}

/// Formats a real as the UDF course's library does. The digits come from repeated float arithmetic,
/// and differ from correctly rounded digits near ties, so the steps here must stay as they are.
pub(crate) fn scientific(value: f64, significant_digits: usize) -> FloatText {
    let text = FloatText::new(value < 0.0);
    if value == 0.0 || !value.is_finite() {
        return text.with(if value == 0.0 {
            b"0"
        } else if value.is_nan() {
            b"0E-324"
        } else {
            b"0E309"
        });
    }
    // Extract the digits one by one, from a value between 1 and 10.
    let (mut rest, mut exponent) = normalise(value.abs());
    let mut digits = [0u8; MAX_DIGITS];
    let mut count = 0;
    while count < significant_digits.clamp(1, MAX_DIGITS) && rest != 0.0 {
        digits[count] = rest as u8;
        rest = (rest - f64::from(digits[count])) * 10.0;
        count += 1;
    }
    // Rounding up turns trailing nines into zeros, and trailing zeros are not shown.
    let dropped_digit = if rest >= 5.0 { 9 } else { 0 };
    count -= digits[1..count].iter().rev().take_while(|&&digit| digit == dropped_digit).count();
    digits[count - 1] += u8::from(rest >= 5.0);
    // All the digits were nines.
    if digits[0] >= 10 {
        digits[0] = 1;
        count = 1;
        exponent += 1;
    }
    digits.iter_mut().for_each(|digit| *digit += b'0');
    let text =
        text.with(&digits[..1]).with(if count > 1 { b"." } else { b"" }).with(&digits[1..count]);
    if exponent == 0 {
        text
    } else {
        text.with(b"E").with(integer(exponent, &mut Digits::default()))
    }
}

/// Splits a positive number into a mantissa from 1 to 10 and a decimal exponent.
fn normalise(magnitude: f64) -> (f64, i64) {
    let (mut power, mut exponent) = if magnitude >= 1.0 { (1.0, 0) } else { (0.1, -1) };
    while magnitude >= 1.0 && power * 10.0 <= magnitude {
        power *= 10.0;
        exponent += 1;
    }
    while power > magnitude {
        power /= 10.0;
        exponent -= 1;
    }
    // The power underflows to zero only for the smallest subnormal, 5E-324.
    (if power == 0.0 { 5.0 } else { magnitude / power }, exponent)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_match_the_standard_library() {
        for value in [0, 9, 10, 99, 100, 101, -1, -10, -100, 1_000_000, i64::MAX, i64::MIN] {
            assert_eq!(integer(value, &mut Digits::default()), value.to_string().as_bytes());
        }
    }

    #[test]
    fn reals_follow_the_original_library() {
        let cases = [
            (-0.0, "0"),
            (10.0, "1E1"),
            (-250.0, "-2.5E2"),
            (12345675.0, "1.234568E7"),
            (12345665.0, "1.234566E7"),
            (97010.785, "9.701078E4"),
            (0.60236875, "6.023687E-1"),
            (99999999.0, "1E8"),
            (0.99999999, "1"),
            (1.9999999, "2"),
            (1e23, "1E23"),
            (1e-100, "1E-100"),
            (f64::MAX, "1.797693E308"),
            (1e-310, "1E-310"),
            (1e-14, "1E-14"),
            (5e-324, "5E-324"),
            (f64::NEG_INFINITY, "-0E309"),
            (f64::NAN, "0E-324"),
        ];
        for (value, expected) in cases {
            assert_eq!(str::from_utf8(&scientific(value, 7)), Ok(expected));
        }
    }
}

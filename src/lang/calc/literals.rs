//! The literals of `bits`: numbers with or without a suffix, characters, and Rust's constants such
//! as `u32::MAX`.

use super::IntegerType::{self, I64, U32, U64};
use super::type_names;
use crate::runtime::number_parse::{self, LiteralError};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Literal {
    /// The number as it is written, which may be too large for the type.
    pub number: i128,
    /// The type, or `None` for a *plain literal*, which takes its type from its context.
    pub ty: Option<IntegerType>,
}

pub(super) fn parse(text: &[u8]) -> Result<Literal, LiteralError> {
    let literal = match text {
        [b'\'', inner @ .., b'\''] => character(inner).map(|byte| plain((byte as i8).into())),
        [b'0'..=b'9', ..] => return number(text),
        _ => associated_constant(text),
    };
    literal.ok_or(LiteralError::Malformed)
}

/// Returns whether `number` fits in `width` bits, as a signed or as an unsigned value.
pub(super) fn fits_in_bits(number: i128, width: u32) -> bool {
    (-1 << (width - 1)..1 << width).contains(&number)
}

/// Returns the bits of a decimal float, in the format that is as wide as `ty`, and whether the
/// number is too large for that format. C's suffix `f` rounds the number to 32 bits first.
pub(super) fn float_bits(text: &[u8], ty: IntegerType) -> Option<(u64, bool)> {
    let text = str::from_utf8(text).ok()?.replace(['_', ' '], "");
    let has_digits = text.contains(|character: char| character.is_ascii_digit());
    let single = text.strip_suffix(['f', 'F']).filter(|_| has_digits);
    let digits = single.unwrap_or(&text);
    let (narrow, wide) = (digits.parse::<f32>().ok()?, digits.parse::<f64>().ok()?);
    let value = if ty == U32 || single.is_some() { narrow.into() } else { wide };
    let bits = if ty == U32 { narrow.to_bits().into() } else { value.to_bits() };
    Some((bits, has_digits && value.is_infinite()))
}

fn plain(number: i128) -> Literal {
    Literal { number, ty: None }
}

fn number(text: &[u8]) -> Result<Literal, LiteralError> {
    let (radix, digits) = number_parse::split_radix(text);
    // Rust allows a `_` after the prefix.
    let digits = digits.strip_prefix(b"_").unwrap_or(digits);
    let (number, suffix) = number_parse::leading_digits(digits, radix, u64::MAX);
    let number = number.map(i128::from);
    if suffix.is_empty() {
        return number.map(plain);
    }
    let is_decimal = radix == 10;
    let suffix = str::from_utf8(suffix).unwrap_or_default();
    let unit =
        suffix.trim_start_matches(|character: char| character == '.' || character.is_ascii_digit());
    if let Some(shift) = size_shift(unit).filter(|_| is_decimal) {
        let fraction = bytes_in_fraction(&suffix[..suffix.len() - unit.len()], shift)
            .ok_or(LiteralError::Malformed)?;
        return number.map(|number| plain((number << shift) + fraction));
    }
    // C gives a literal the first of these types in which it fits.
    let types: &[IntegerType] =
        match &*suffix.to_ascii_lowercase() {
            "u" => &[U32, U64],
            "l" | "ll" if is_decimal => &[I64],
            "l" | "ll" => &[I64, U64],
            "ul" | "lu" | "ull" | "llu" => &[U64],
            _ => &[rust_type(suffix.strip_prefix('_').unwrap_or(suffix))
                .ok_or(LiteralError::Malformed)?],
        };
    let number = number?;
    Ok(Literal {
        number,
        ty: types.iter().find(|ty| ty.contains(number)).or(types.last()).copied(),
    })
}

/// Returns the bytes that the `.5` of `1.5KiB` stands for, if that is a whole number.
fn bytes_in_fraction(fraction: &str, shift: usize) -> Option<i128> {
    let Some(digits) = fraction.strip_prefix('.') else { return Some(0) };
    let scaled = i128::from(digits.parse::<u64>().ok()?) << shift;
    let divisor = 10i128.checked_pow(digits.len().try_into().ok()?)?;
    (scaled % divisor == 0).then_some(scaled / divisor)
}

/// Returns the base-2 logarithm of a unit of size, such as 20 for `M`, `MB` or `MiB`.
fn size_shift(unit: &str) -> Option<usize> {
    let power = match unit.as_bytes() {
        // `E` alone would look like an exponent without its digits.
        b"EiB" => 6,
        [letter] | [letter, b'B'] | [letter, b'i'] | [letter, b'i', b'B'] => {
            b"kKMGTP".iter().position(|known| known == letter)?.max(1)
        }
        _ => return None,
    };
    Some(10 * power)
}

fn rust_type(word: &str) -> Option<IntegerType> {
    type_names::named(word).filter(|ty| ty.name() == word || matches!(word, "usize" | "isize"))
}

fn associated_constant(text: &[u8]) -> Option<Literal> {
    let (ty, name) = str::from_utf8(text).ok()?.split_once("::")?;
    let ty = rust_type(ty)?;
    let (number, ty) = match name {
        "MIN" => (ty.lowest(), ty),
        "MAX" => (ty.highest(), ty),
        "BITS" => (ty.width().into(), U32),
        _ => return None,
    };
    Some(Literal { number, ty: Some(ty) })
}

/// Returns the byte that the text between two single quotes stands for in C.
fn character(text: &[u8]) -> Option<u8> {
    let digits = |digits: &[u8], radix| {
        let digits = str::from_utf8(digits).ok().filter(|digits| !digits.starts_with('+'))?;
        u8::from_str_radix(digits, radix).ok()
    };
    match *text {
        [byte @ (b' '..=b'~' | b'\t')] if byte != b'\\' => Some(byte),
        [b'\\', b'x', ref hexadecimal @ ..] => digits(hexadecimal, 16),
        [b'\\', b'0'..=b'7', ..] if text.len() <= 4 => digits(&text[1..], 8),
        [b'\\', byte @ (b'\\' | b'\'' | b'"' | b'?')] => Some(byte),
        [b'\\', b'e'] => Some(0x1b),
        // These letters stand for the control characters from 7 to 13.
        [b'\\', letter] => Some(7 + b"abtnvfr".iter().position(|&known| known == letter)? as u8),
        _ => None,
    }
}

//! Converts a cell of a table to a number, or finds out why it is not one.

use super::number_parse::{self, LiteralError};

#[derive(Clone, Copy)]
pub(super) struct NumberFormat {
    /// The width of an integer, in bits.
    pub width: u32,
    /// The radix of digits that have no prefix such as `0x`.
    pub radix: u32,
}

/// The characters with which spreadsheets group digits. U+FFFD stands for a no-break space that was
/// saved in a legacy code page.
const GROUP_SEPARATORS: [char; 9] =
    [',', '.', ' ', '\'', '\u{A0}', '\u{2009}', '\u{2019}', '\u{202F}', '\u{FFFD}'];
const WHOLE_NUMBER_HELP: &str =
    "write a whole number such as `42`, `-7`, `0xff`, `0o17` or `0b1010`";

impl NumberFormat {
    /// Parses a number that fits in the width, signed or unsigned. Also returns the text after it.
    #[inline(always)]
    pub fn leading_value(self, text: &[u8]) -> (Result<i64, LiteralError>, &[u8]) {
        let (sign, max, literal) = match text {
            [b'-', literal @ ..] => (-1, 1 << (self.width - 1), literal),
            [b'+', literal @ ..] | literal => (1, u64::MAX >> (64 - self.width), literal),
        };
        let (radix, digits) = match number_parse::split_radix(literal) {
            (10, _) => (self.radix, literal),
            // Among hexadecimal digits, `0b` is not a prefix.
            (2, _) if self.radix == 16 => (16, literal),
            prefixed => prefixed,
        };
        let (magnitude, rest) = number_parse::leading_digits(digits, radix, max);
        (magnitude.map(|magnitude| (magnitude as i64).wrapping_mul(sign)), rest)
    }

    /// Returns the value of a cell, or else the end of a sentence about the cell, and a help text.
    #[inline]
    pub fn value(self, cell: &[u8]) -> Result<i64, [String; 2]> {
        match self.leading_value(cell) {
            (Ok(value), [] | b":") => Ok(value),
            _ => self.unusual_value(&String::from_utf8_lossy(cell)),
        }
    }

    /// Returns whether `cell` is a number, or is made of digits and the marks that numbers have.
    pub fn looks_numeric(self, cell: &[u8]) -> bool {
        let is_malformed =
            !matches!(self.leading_value(cell), (Ok(_) | Err(LiteralError::TooLarge), [] | b":"));
        !is_malformed || fraction_or_groups(&String::from_utf8_lossy(cell)).is_some()
    }

    fn unusual_value(self, cell: &str) -> Result<i64, [String; 2]> {
        let text = &cell.trim().replace('\u{2212}', "-");
        let whole = without_zero_fraction(text).filter(|_| self.radix == 10);
        match self.leading_value(whole.as_ref().unwrap_or(text).as_bytes()) {
            (Ok(value), []) => Ok(value),
            (Err(LiteralError::TooLarge), []) => {
                let spare_bits = 64 - self.width;
                Err([
                    format!("does not fit in {} bits", self.width),
                    format!(
                        "write a number from {} to {}, or choose a wider `--type`",
                        i64::MIN >> spare_bits,
                        u64::MAX >> spare_bits
                    ),
                ])
            }
            _ => Err(self.problem(text)),
        }
    }

    fn problem(self, text: &str) -> [String; 2] {
        let not_a_number = |help: &str| ["is not a number".into(), help.into()];
        let is_hexadecimal = |digits: &str| {
            (1..=16).contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_hexdigit())
        };
        if text.is_empty() {
            ["is empty".into(), "write a number in it, or use `--skip-bad-rows`".into()]
        } else if let Some(cause) = fraction_or_groups(text) {
            [
                format!("is not an integer: {cause}"),
                "save the column as whole numbers, without decimals or separators".into(),
            ]
        } else if let Some(digits) = text.strip_prefix('#').filter(|digits| is_hexadecimal(digits))
        {
            not_a_number(&format!("write `0x{digits}` for a hexadecimal number"))
        } else if text.starts_with('#') || text.starts_with("Err:") {
            [
                "is not a number, but a spreadsheet's error value".into(),
                "correct the cell, or widen its column if it shows `###`".into(),
            ]
        } else if text.parse::<f64>().is_ok_and(f64::is_finite)
            && text.contains(['+', '.'])
            && text.contains(['e', 'E'])
        {
            [
                "is in scientific notation, which may have lost digits".into(),
                "save the column as whole numbers".into(),
            ]
        } else if self.radix != 16 && is_hexadecimal(text.trim_end_matches(':')) {
            not_a_number("start a hexadecimal number with `0x`, or use `--input-base hex`")
        } else {
            not_a_number(WHOLE_NUMBER_HELP)
        }
    }
}

/// Returns `4096` for `4096.0`, `4096,00` or `4.096e+03`. Returns `None` for `4.000`, which may be
/// 4000, and for `4.1e+03`, whose last digits may have been dropped.
fn without_zero_fraction(text: &str) -> Option<String> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) =
        mantissa.split_once(['.', ',']).filter(|_| !mantissa.ends_with(['.', ',']))?;
    let (last_digits, zeros) = fraction.split_at_checked(exponent.parse().ok()?)?;
    let is_decimal =
        unsigned(whole).bytes().chain(last_digits.bytes()).all(|byte| byte.is_ascii_digit());
    let is_whole = is_decimal && zeros.bytes().all(|byte| byte == b'0');
    (is_whole && (mantissa != text || !is_grouped(text))).then(|| [whole, last_digits].concat())
}

/// Says how `text` differs from an integer, if it has only digits and the marks between them.
pub(super) fn fraction_or_groups(text: &str) -> Option<String> {
    let parts = Vec::from_iter(unsigned(text).split(GROUP_SEPARATORS));
    let has_only_digits = parts.iter().all(|part| part.bytes().all(|byte| byte.is_ascii_digit()));
    let has_one_mark = parts.len() == 2 && text.contains(['.', ',']);
    let cause = match parts[..] {
        [_] | [.., ""] => return None,
        _ if !has_only_digits || text.len() > 60 => return None,
        _ if has_one_mark && is_grouped(text) => "grouped digits or a fraction",
        _ if has_one_mark => "a fraction",
        _ => "grouped digits",
    };
    Some(format!("`{text}` has {cause}"))
}

/// Returns whether `text` looks like `1,234` or `12 345 678`.
pub(super) fn is_grouped(text: &str) -> bool {
    let Some((first, rest)) = unsigned(text).split_once(GROUP_SEPARATORS) else { return false };
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && rest.split(GROUP_SEPARATORS).all(|group| group.len() == 3)
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['-', '+']).unwrap_or(text)
}

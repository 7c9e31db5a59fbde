//! Formats a calculator value in any base.

use super::number_format::{self, Digits};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Base {
    Decimal,
    Hexadecimal,
    Octal,
    Binary,
    /// The first four: as a table in [`Style::append_line`], and on one line in [`Style::append`].
    All,
    /// The bytes, highest first, as one of C's character constants.
    Character,
    /// The float that has these bits, in the format of IEEE 754 that has the style's width.
    Float,
    /// A number of bytes, in units that are powers of 1024.
    Size,
}

#[derive(Clone, Copy)]
pub(crate) struct Style {
    pub base: Base,
    /// The width of an integer, in bits.
    pub width: u32,
    pub is_signed: bool,
}

/// The column at which the list of set bits is wrapped, which is where 64 binary digits end.
const MAX_LINE_WIDTH: usize = 76;

impl Style {
    const BASES: [Base; 8] = [
        Base::Decimal,
        Base::Hexadecimal,
        Base::Octal,
        Base::Binary,
        Base::All,
        Base::Character,
        Base::Float,
        Base::Size,
    ];

    /// Encodes the style as compiled code passes it. Stored object files contain these numbers.
    pub fn encode(self) -> i32 {
        i32::from_le_bytes([self.width as u8, self.is_signed.into(), self.base as u8, 0])
    }

    pub fn decode(code: i32) -> Self {
        let [width, is_signed, base, _] = code.to_le_bytes();
        Self {
            base: Self::BASES[usize::from(base)],
            width: width.into(),
            is_signed: is_signed != 0,
        }
    }

    /// Appends `value` and a line feed. The value must be sign-extended from the style's width.
    pub fn append_line(self, value: i64, text: &mut Vec<u8>) {
        if self.base == Base::All {
            text.extend(self.table(value).bytes());
        } else {
            self.append(value, text);
        }
        text.push(b'\n');
    }

    /// Appends `value` without a line feed. Only a decimal and a size have a sign.
    #[inline]
    pub fn append(self, value: i64, text: &mut Vec<u8>) {
        let bits = self.bits(value);
        let digits = &mut Digits::default();
        match self.base {
            Base::Decimal if self.is_signed => text.extend(number_format::integer(value, digits)),
            Base::Decimal => text.extend(number_format::unsigned(bits, digits)),
            Base::Hexadecimal => append_digits("0x", 4, bits, text),
            Base::Octal => append_digits("0o", 3, bits, text),
            Base::Binary => append_digits("0b", 1, bits, text),
            Base::All => {
                for base in [Base::Decimal, Base::Hexadecimal, Base::Octal] {
                    Self { base, ..self }.append(value, text);
                    text.push(b' ');
                }
                Self { base: Base::Binary, ..self }.append(value, text);
            }
            Base::Character => text.extend(characters(bits).bytes()),
            Base::Float => text.extend(float(bits, self.width).bytes()),
            Base::Size if self.is_signed => text.extend(size(value.into()).bytes()),
            Base::Size => text.extend(size(bits.into()).bytes()),
        }
    }

    /// Appends `value` to a line that has several. [`end_fields`] must end that line.
    #[inline]
    pub fn append_field(self, value: i64, line: &mut Vec<u8>) {
        self.append(value, line);
        line.push(b' ');
    }

    fn bits(self, value: i64) -> u64 {
        value as u64 & u64::MAX >> (64 - self.width)
    }

    fn table(self, value: i64) -> String {
        let bits = self.bits(value);
        let decimal = if self.is_signed && value < 0 {
            format!("{value}, or {bits} unsigned")
        } else {
            bits.to_string()
        };
        let mut binary = String::new();
        let mut ruler = String::new();
        for low in (0..self.width).step_by(8).rev() {
            binary += &format!(" {:08b}", (bits >> low) as u8);
            ruler += &format!(" {:<4}{low:>4}", low + 7);
        }
        let digits = self.width as usize / 4;
        let set = set_bits(bits);
        format!(
            "dec  {decimal}\nhex  0x{bits:0digits$x}\noct  {bits:#o}\nbin {binary}\n    {ruler}\n{set}\n"
        )
    }
}

/// Appends the label of the next field. A second space sets it apart from the fields before it.
pub(crate) fn append_label(label: &[u8], line: &mut Vec<u8>) {
    line.extend((!line.is_empty()).then_some(b' '));
    line.extend(label);
}

pub(crate) fn end_fields(line: &mut Vec<u8>) {
    line.pop();
    line.push(b'\n');
}

fn append_digits(prefix: &str, bits_per_digit: u32, bits: u64, text: &mut Vec<u8>) {
    let count = (u64::BITS - bits.leading_zeros()).div_ceil(bits_per_digit).max(1);
    let digit = |place| (bits >> (place * bits_per_digit)) % (1 << bits_per_digit);
    text.extend(prefix.bytes());
    text.extend((0..count).rev().map(|place| b"0123456789abcdef"[digit(place) as usize]));
}

fn characters(bits: u64) -> String {
    let bytes = &bits.to_be_bytes()[(bits.leading_zeros() as usize / 8).min(7)..];
    format!("'{}'", bytes.escape_ascii())
}

fn float(bits: u64, width: u32) -> String {
    match width {
        64 => format!("{:?}", f64::from_bits(bits)),
        32 => format!("{:?}", f32::from_bits(bits as u32)),
        _ => {
            // Half precision is widened by moving its fields, and then correcting the exponent.
            let [sign, rest] = [bits & 0x8000, bits & 0x7fff].map(|part| part as u32);
            let special = if rest >= 0x7c00 { 0x7f80_0000 } else { 0 };
            format!("{:?}", f32::from_bits(sign << 16 | special | rest << 13) * 2f32.powi(127 - 15))
        }
    }
}

/// Formats a size as `4KiB` or `1.5MiB`. If it had to be rounded to two decimals, it starts with
/// `~`.
fn size(bytes: i128) -> String {
    let power = bytes.unsigned_abs().checked_ilog2().unwrap_or(0) / 10;
    let unit = ["B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"][power as usize];
    let number = bytes as f64 / (1u64 << (10 * power)) as f64;
    if 100 * bytes % (1 << (10 * power)) == 0 {
        format!("{number}{unit}")
    } else {
        format!("~{number:.2}{unit}")
    }
}

/// Lists the runs of set bits, highest first, in the syntax of a bit selection, as in `7 5:3 0`.
fn set_bits(mut bits: u64) -> String {
    let mut lines = String::from(if bits == 0 { "set  none" } else { "set " });
    let mut line_start = 0;
    while bits != 0 {
        let high = bits.ilog2();
        let low = high + 1 - (bits << bits.leading_zeros()).leading_ones();
        let run = if high == low { format!(" {high}") } else { format!(" {high}:{low}") };
        if lines.len() - line_start + run.len() > MAX_LINE_WIDTH {
            line_start = lines.len() + 1;
            lines += "\n    ";
        }
        lines += &run;
        bits &= (1 << low) - 1;
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::{Base, MAX_LINE_WIDTH, Style, set_bits};

    fn shown(value: i64, base: Base, width: u32, is_signed: bool) -> String {
        let mut text = Vec::new();
        Style::decode(Style { base, width, is_signed }.encode()).append(value, &mut text);
        String::from_utf8(text).unwrap()
    }

    #[test]
    fn each_base_agrees_with_the_standard_library() {
        for value in [0, 1, 7, 8, 255, 256, -1, -256, i64::MAX, i64::MIN] {
            let expected = format!("{value} {value:#x} {value:#o} {value:#b}");
            assert_eq!(shown(value, Base::All, 64, true), expected);
            assert_eq!(shown(value, Base::Decimal, 64, false), (value as u64).to_string());
        }
        assert_eq!(shown(-2, Base::All, 8, false), "254 0xfe 0o376 0b11111110");
    }

    #[test]
    fn characters_floats_and_sizes() {
        let in_base = |base, width, values: &[i64]| {
            Vec::from_iter(values.iter().map(|&value| shown(value, base, width, true))).join(" ")
        };
        assert_eq!(
            in_base(Base::Character, 32, &[65, 0, 10, 27, 0x5249_4646]),
            r"'A' '\x00' '\n' '\x1b' 'RIFF'"
        );
        assert_eq!(in_base(Base::Float, 32, &[0x3fc0_0000, 1, -1]), "1.5 1e-45 NaN");
        assert_eq!(in_base(Base::Float, 64, &[0x3ff8 << 48, i64::MIN]), "1.5 -0.0");
        assert_eq!(
            in_base(Base::Float, 16, &[0x3e00, 0x7bff, 0xfc00, 1]),
            "1.5 65504.0 -inf 5.9604645e-8"
        );
        assert_eq!(
            in_base(Base::Size, 64, &[0, 1023, 4096, 1536, 4097, i64::MIN]),
            "0B 1023B 4KiB 1.5KiB ~4.00KiB -8EiB"
        );
    }

    #[test]
    fn set_bits_are_listed_as_runs() {
        assert_eq!(set_bits(0), "set  none");
        assert_eq!(set_bits(0b1011_1001), "set  7 5:3 0");
        assert_eq!(set_bits(u64::MAX), "set  63:0");
        let alternating = set_bits(0x5555_5555_5555_5555);
        assert!(alternating.lines().all(|line| line.len() <= MAX_LINE_WIDTH));
        assert_eq!(alternating.split_whitespace().count(), 1 + 32);
    }
}

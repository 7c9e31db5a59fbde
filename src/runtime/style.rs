//! Formats a calculator value in any base.

use super::number_format::{self, Digits};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Base {
    Decimal,
    Hexadecimal,
    Octal,
    Binary,
    /// Every base: as a table in [`Style::append_line`], and on one line in [`Style::append`].
    All,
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
    const BASES: [Base; 5] =
        [Base::Decimal, Base::Hexadecimal, Base::Octal, Base::Binary, Base::All];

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

    /// Appends `value` without a line feed. Only decimal has a sign; the other bases show the bits.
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
        }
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

fn append_digits(prefix: &str, bits_per_digit: u32, bits: u64, text: &mut Vec<u8>) {
    let count = (u64::BITS - bits.leading_zeros()).div_ceil(bits_per_digit).max(1);
    let digit = |place| (bits >> (place * bits_per_digit)) % (1 << bits_per_digit);
    text.extend(prefix.bytes());
    text.extend((0..count).rev().map(|place| b"0123456789abcdef"[digit(place) as usize]));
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
    fn set_bits_are_listed_as_runs() {
        assert_eq!(set_bits(0), "set  none");
        assert_eq!(set_bits(0b1011_1001), "set  7 5:3 0");
        assert_eq!(set_bits(u64::MAX), "set  63:0");
        let alternating = set_bits(0x5555_5555_5555_5555);
        assert!(alternating.lines().all(|line| line.len() <= MAX_LINE_WIDTH));
        assert_eq!(alternating.split_whitespace().count(), 1 + 32);
    }
}

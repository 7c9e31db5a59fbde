//! Calculator values in decimal, hexadecimal and binary.

use clap::ValueEnum;

use crate::driver::Answer;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Base {
    Dec,
    Hex,
    Bin,
}

/// A negative value shows its two's complement.
fn bits(value: i64, width: u32) -> u64 {
    value as u64 & u64::MAX >> (64 - width)
}

impl Base {
    /// Appends an answer's line.
    pub fn append(self, answer: Answer, width: u32, text: &mut String) {
        match (answer, self) {
            (Answer::Fault, _) => text.push_str("Error!"),
            (Answer::Value(value), Base::Dec) => text.push_str(itoa::Buffer::new().format(value)),
            (Answer::Value(value), Base::Hex) => {
                text.push_str(&format!("{:#x}", bits(value, width)))
            }
            (Answer::Value(value), Base::Bin) => {
                text.push_str(&format!("{:#b}", bits(value, width)))
            }
        }
        text.push('\n');
    }
}

/// All three bases at full width, with the binary digits in groups of eight.
pub(super) fn all_bases(value: i64, width: u32) -> String {
    let pattern = bits(value, width);
    let bytes: Vec<_> = pattern.to_be_bytes()[8 - width as usize / 8..]
        .iter()
        .map(|byte| format!("{byte:08b}"))
        .collect();
    format!(
        "dec  {value}\nhex  0x{pattern:0digits$x}\nbin  {}\n",
        bytes.join(" "),
        digits = width as usize / 4
    )
}

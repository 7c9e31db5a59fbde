//! Damaged programs: valid programs in which one token is deleted, replaced or inserted. They can
//! contain errors that the catalogue does not list.

use super::course::{Case, Course, TestProgram, seeds};
use super::text::split_tokens;
use crate::Language;
use crate::judge::reference::{Expectation, ExpectedRejection};

const MAX_ATTEMPTS: usize = 20;

impl Course {
    pub fn damaged_case(self, valid: &TestProgram, seed: u64, number: usize) -> Option<Case> {
        let mut random = seeds(!seed, number);
        let tokens = split_tokens(&valid.text);
        let positions: Vec<usize> =
            (0..tokens.len()).filter(|&position| !tokens[position].ends_with(b"\n")).collect();
        let mut pick = |count: usize| random.u64(..count.max(1) as u64) as usize;
        (0..MAX_ATTEMPTS).find_map(|_| {
            let position = *positions.get(pick(positions.len()))?;
            let other =
                [b" ", tokens[positions[pick(positions.len())]].trim_ascii(), b" "].concat();
            let replacement: &[&[u8]] = match pick(3) {
                0 => &[],
                1 => &[&other],
                _ => &[&other, tokens[position]],
            };
            let text =
                [&tokens[..position], replacement, &tokens[position + 1..]].concat().concat();
            self.malformed_case(TestProgram::without_input(text))
        })
    }

    /// Adds another error to the end of an invalid calculator program, provided that its last line
    /// starts with a complete expression or assignment.
    pub fn with_trailing_error(self, invalid: &TestProgram) -> Option<Case> {
        let text = invalid.text.strip_suffix(b"\n").filter(|_| self.is_calculator())?;
        let line_start = memchr::memrchr(b'\n', text).map_or(0, |end| end + 1);
        let program =
            |start: &[u8], end: &str| TestProgram::without_input([start, end.as_bytes()].concat());
        (line_start + 1..text.len())
            .find_map(|length| self.valid_case(program(&text[..length], "\n")))?;
        self.case(program(text, " + 7 *\n"))
    }

    /// Makes a case from a program that is well defined and has a lexical or syntax error.
    pub fn malformed_case(self, program: TestProgram) -> Option<Case> {
        // The course does not say whether a list may end in a comma, as it may in Go.
        let tokens: Vec<_> = split_tokens(&program.text)
            .into_iter()
            .map(<[u8]>::trim_ascii)
            .filter(|token| !token.is_empty())
            .collect();
        if self.language == Language::Ifj20 && tokens.windows(2).any(|pair| pair == [b",", b")"]) {
            return None;
        }
        let case = self.case(program).filter(Case::is_malformed)?;
        // Damage often causes a second error, which a one-pass compiler may report first. So any
        // non-zero status is accepted.
        let expectation = if self.is_calculator() {
            case.expectation.clone()
        } else {
            Expectation::rejected(ExpectedRejection::Any)
        };
        Some(Case { expectation, ..case })
    }
}

impl Case {
    /// Returns whether the first error is a lexical or syntax error, whose codes are below E0200.
    pub fn is_malformed(&self) -> bool {
        self.error_code.is_some_and(|code| code < "E0200")
    }
}

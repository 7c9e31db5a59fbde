//! Surveys the tokens of an IFJ20 program, and what stands between them.

use std::collections::BTreeSet;

use super::aspect;
use crate::judge::reference::Notes;
use crate::lang::ifj20::lexer::Token;
use crate::lang::ifj20::literals::{self, Number};
use crate::lang::ifj20::typed::BUILTINS;
use crate::lang::syntax::tokens::Tokens;

const KEYWORDS: &str = "else float64 for func if int package return string main print len";
const IFJCODE_WORDS: &str = "gf lf tf nil float label move call exit write end tmp temp ret result";

pub(super) fn survey(tokens: &Tokens<Token>, notes: &mut Notes) {
    notes.lines(tokens.text);
    notes.open_if(tokens.text.contains(&b'\r'), "a carriage return");
    notes.nesting((0..tokens.kinds.len()).map(|index| tokens.word(index)));
    let mut names = BTreeSet::new();
    let mut open_brackets = 0usize;
    for (index, &kind) in tokens.kinds.iter().enumerate() {
        gap(tokens, index, open_brackets, notes);
        let word = tokens.word(index);
        match kind {
            Token::Name => _ = names.insert(word),
            Token::Number => number(word, notes),
            Token::String => string(word, notes),
            Token::Open => open_brackets += 1,
            Token::Close => open_brackets = open_brackets.saturating_sub(1),
            _ => {}
        }
        match tokens.kinds[..=index] {
            [.., Token::Close, Token::Open, Token::Close] => notes.see(aspect::EMPTY_RESULTS),
            [.., Token::Close, Token::Int | Token::Float64 | Token::StringType | Token::Bool] => {
                notes.open("a result type without parentheses")
            }
            _ => {}
        }
    }
    let is_given = |name: &[u8]| BUILTINS.iter().any(|builtin| builtin.0.as_bytes() == name);
    names.retain(|&name| name != b"main" && name != b"_" && !is_given(name));
    for name in &names {
        notes.see_if(name.iter().any(u8::is_ascii_digit), aspect::DIGIT_IN_NAME);
        notes.see_if(name.contains(&b'_'), aspect::UNDERSCORE_IN_NAME);
    }
    notes.names(names, KEYWORDS, IFJCODE_WORDS);
}

fn gap(tokens: &Tokens<Token>, index: usize, open_brackets: usize, notes: &mut Notes) {
    use Token::*;
    let skipped = tokens.skipped_before(index);
    let comments = tokens.comments_before(index);
    let has_line_end = tokens.follows_skipped_line_end(index);
    let previous = index.checked_sub(1).map_or(LineEnd, |previous| tokens.kinds[previous]);
    let next = tokens.kinds[index];
    let is_in_statement = previous != LineEnd && next != LineEnd;
    for comment in &comments {
        survey_comment(comment.of(tokens.text), is_in_statement, notes);
    }
    notes.see_if(skipped.contains(&b'\t'), aspect::TAB);
    notes.see_if(index == 0 && has_line_end, aspect::BEFORE_PROLOGUE);
    if has_line_end {
        let is_allowed = previous.is_binary_operator() || (previous == Comma && open_brackets > 0);
        notes.see(if previous == LineEnd { aspect::BLANK_LINE } else { aspect::LINE_BREAK });
        notes.open_if(previous != LineEnd && !is_allowed, "a line break in a statement");
    }
    let is_tight = skipped.is_empty();
    match (previous, next) {
        // At a line's end, as in Go's `x++`, it is a fault however it is read.
        (Plus, Plus) | (Minus, Minus) => {
            notes.open_if(is_tight && tokens.kind(index + 1) != Some(LineEnd), "`++` or `--`")
        }
        (LineEnd, _) => {}
        (Name, Open) | (Open, _) | (_, Close | Comma | LineEnd) => {
            notes.see_if(!is_tight && comments.is_empty(), aspect::ODD_SPACE)
        }
        (_, Assign | Define | OpenBrace | Else) | (Comma | If | Return, _) => {
            notes.see_if(is_tight, aspect::NO_SPACES)
        }
        _ => notes.see_if(is_tight && next.is_binary_operator(), aspect::NO_SPACES),
    }
}

fn survey_comment(comment: &[u8], is_in_statement: bool, notes: &mut Notes) {
    let block = comment.strip_prefix(b"/*").and_then(|rest| rest.strip_suffix(b"*/"));
    let inside = block.unwrap_or(comment.get(2..).unwrap_or_default());
    notes.see(if block.is_some() { aspect::BLOCK_COMMENT } else { aspect::LINE_COMMENT });
    notes.see_if(is_in_statement, aspect::COMMENT_IN_STATEMENT);
    let is_odd = inside.is_empty() || inside.iter().any(|byte| b"*/\"\\".contains(byte));
    notes.see_if(is_odd, aspect::ODD_COMMENT);
    if inside.contains(&b'\n') {
        notes.see(aspect::LONG_COMMENT);
        notes.open_if(is_in_statement, "a comment of several lines inside a statement");
    }
}

fn number(word: &[u8], notes: &mut Notes) {
    let lower_case = word.to_ascii_lowercase();
    let has_underscore = word.contains(&b'_');
    notes.see_if(has_underscore, aspect::UNDERSCORE_IN_NUMBER);
    match literals::number(word) {
        Ok(Number::Int(value)) => {
            notes.open_if(i32::try_from(value).is_err(), super::WIDE_INT);
            notes.measure(aspect::DIGITS, word.len(), 5);
            match lower_case[..] {
                [b'0', b'b' | b'o' | b'x', b'_', ..] => notes.open("`_` behind a prefix"),
                [b'0', b'b', ..] => notes.see(aspect::BINARY),
                [b'0', b'o', ..] => notes.see(aspect::OCTAL),
                [b'0', b'x', ..] => notes.see(aspect::HEXADECIMAL),
                [b'0', _, ..] => notes.open("an int with a leading zero"),
                _ => {}
            }
        }
        Ok(Number::Float(value)) => {
            let mut parts = lower_case.split(|&byte| byte == b'e');
            let is_zero =
                parts.next().is_some_and(|digits| digits.iter().all(|&byte| byte <= b'0'));
            notes.open_if(has_underscore, "`_` in a float");
            notes.open_if(!value.is_normal() && !is_zero, "a float that underflows");
            notes.see(aspect::FLOAT);
            notes.see_if(f64::from(value as f32) != value, aspect::LONG_FLOAT);
            notes.see_if(word[0] == b'0', aspect::ZERO_POINT);
            if let Some(exponent) = parts.next() {
                notes.see(aspect::EXPONENT);
                notes.see_if(matches!(exponent, [b'+' | b'-' | b'0', _, ..]), aspect::ODD_EXPONENT);
            }
        }
        Err(_) => {}
    }
}

fn string(word: &[u8], notes: &mut Notes) {
    notes.see(aspect::STRING);
    notes.see_if(word.len() == 2, aspect::EMPTY_STRING);
    notes.measure(aspect::STRING_LENGTH, word.len() - 2, 16);
    let mut rest = &word[1..word.len() - 1];
    while let [first, ..] = *rest {
        let (found, length) = match *rest {
            [b'\\', b'x', high, low, ..] => {
                hex_escape([high, low], notes);
                (Some(aspect::HEX_ESCAPE), 4)
            }
            [b'\\', b'n', ..] => (Some(aspect::LINE_FEED_ESCAPE), 2),
            [b'\\', b't', ..] => (Some(aspect::TAB_ESCAPE), 2),
            [b'\\', b'"', ..] => (Some(aspect::QUOTE_ESCAPE), 2),
            [b'\\', _, ..] => (Some(aspect::BACKSLASH_ESCAPE), 2),
            [b' ', ..] => (Some(aspect::SPACE_IN_STRING), 1),
            [b'#', ..] => (Some(aspect::HASH_IN_STRING), 1),
            [0x7F..=0xFF, ..] => (Some(aspect::ACCENT_IN_STRING), 1),
            _ => (first.is_ascii_punctuation().then_some(aspect::PUNCTUATION_IN_STRING), 1),
        };
        notes.see_if(first == b'\\', aspect::ESCAPE);
        found.into_iter().for_each(|aspect| notes.see(aspect));
        rest = &rest[length..];
    }
}

fn hex_escape(digits: [u8; 2], notes: &mut Notes) {
    let byte = u8::from_str_radix(&String::from_utf8_lossy(&digits), 16).unwrap_or_default();
    notes.see_if(digits.iter().any(u8::is_ascii_alphabetic), aspect::HEX_LETTER);
    notes.see_if(matches!(byte, 0..=b' ' | b'#' | b'\\'), aspect::HEX_SPECIAL);
    // A compiler that writes one of these wrongly does so however it was spelt.
    notes.see_if(byte == b' ', aspect::SPACE_IN_STRING);
    notes.see_if(byte == b'#', aspect::HASH_IN_STRING);
    notes.see_if(byte == b'\\', aspect::BACKSLASH_ESCAPE);
    notes.see_if(byte == b'\n', aspect::LINE_FEED_ESCAPE);
    notes.see_if(!byte.is_ascii(), aspect::HEX_HIGH);
    notes.see_if(byte == 0, aspect::HEX_ZERO);
}

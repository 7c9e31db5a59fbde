//! Finds the features and the unspecified behaviour in the tokens, whitespace and comments of an
//! IFJ20 program.

use std::collections::BTreeSet;

use super::feature;
use crate::judge::reference::Notes;
use crate::lang::ifj20::lexer::Token;
use crate::lang::ifj20::literals::{self, Number};
use crate::lang::ifj20::typed::BUILTINS;
use crate::lang::syntax::tokens::Tokens;

const KEYWORDS: &str = "else float64 for func if int package return string main print len";
const IFJCODE_WORDS: &str = "gf lf tf nil float label move call exit write end tmp temp ret result";

pub(super) fn scan(tokens: &Tokens<Token>, notes: &mut Notes) {
    notes.lines(tokens.text);
    notes.unspecified_if(tokens.text.contains(&b'\r'), "a carriage return");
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
            [.., Token::Close, Token::Open, Token::Close] => notes.add(feature::EMPTY_RESULTS),
            [.., Token::CloseBrace, Token::Func] => notes.unspecified("two functions on one line"),
            [.., Token::Close, Token::Int | Token::Float64 | Token::StringType | Token::Bool] => {
                notes.unspecified("a result type without parentheses")
            }
            _ => {}
        }
    }
    let is_builtin = |name: &[u8]| BUILTINS.iter().any(|builtin| builtin.0.as_bytes() == name);
    names.retain(|&name| name != b"main" && name != b"_" && !is_builtin(name));
    for name in &names {
        notes.add_if(name.iter().any(u8::is_ascii_digit), feature::DIGIT_IN_NAME);
        notes.add_if(name.contains(&b'_'), feature::UNDERSCORE_IN_NAME);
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
        scan_comment(comment.of(tokens.text), is_in_statement, notes);
    }
    notes.add_if(skipped.contains(&b'\t'), feature::TAB);
    notes.add_if(index == 0 && has_line_end, feature::BEFORE_PROLOGUE);
    if has_line_end {
        let is_allowed = previous.is_binary_operator() || (previous == Comma && open_brackets > 0);
        // An unfinished statement before `}` is an error whether or not the line break ends it.
        let is_allowed = is_allowed || next == CloseBrace;
        notes.add(if previous == LineEnd { feature::BLANK_LINE } else { feature::LINE_BREAK });
        notes.unspecified_if(previous != LineEnd && !is_allowed, "a line break in a statement");
    }
    let is_tight = skipped.is_empty();
    match (previous, next) {
        // `++` and `--` may be read as one token or as two. At the end of a line, as in Go's `x++`,
        // both readings are errors, so the behaviour is specified.
        (Plus, Plus) | (Minus, Minus) => notes
            .unspecified_if(is_tight && tokens.kind(index + 1) != Some(LineEnd), "`++` or `--`"),
        (LineEnd, _) => {}
        (Name, Open) | (Open, _) | (_, Close | Comma | LineEnd) => {
            notes.add_if(!is_tight && comments.is_empty(), feature::ODD_SPACE)
        }
        (_, Assign | Define | OpenBrace | Else) | (Comma | If | Return, _) => {
            notes.add_if(is_tight, feature::NO_SPACES)
        }
        _ => notes.add_if(is_tight && next.is_binary_operator(), feature::NO_SPACES),
    }
}

fn scan_comment(comment: &[u8], is_in_statement: bool, notes: &mut Notes) {
    let block = comment.strip_prefix(b"/*").and_then(|rest| rest.strip_suffix(b"*/"));
    let inside = block.unwrap_or(comment.get(2..).unwrap_or_default());
    notes.add(if block.is_some() { feature::BLOCK_COMMENT } else { feature::LINE_COMMENT });
    notes.add_if(is_in_statement, feature::COMMENT_IN_STATEMENT);
    let is_odd = inside.is_empty() || inside.iter().any(|byte| b"*/\"\\".contains(byte));
    notes.add_if(is_odd, feature::ODD_COMMENT);
    notes.add_if(block.is_some() && comment.ends_with(b"**/"), feature::STARS_END_COMMENT);
    if inside.contains(&b'\n') {
        notes.add(feature::LONG_COMMENT);
        notes.unspecified_if(is_in_statement, "a comment of several lines inside a statement");
    }
}

fn number(word: &[u8], notes: &mut Notes) {
    let lower_case = word.to_ascii_lowercase();
    let has_underscore = word.contains(&b'_');
    notes.add_if(has_underscore, feature::UNDERSCORE_IN_NUMBER);
    match literals::number(word) {
        Ok(Number::Int(value)) => {
            notes.unspecified_if(i32::try_from(value).is_err(), super::WIDE_INT);
            notes.add_size(feature::DIGITS, word.len(), 5);
            match lower_case[..] {
                [b'0', b'b' | b'o' | b'x', b'_', ..] => {
                    notes.unspecified("`_` after a base prefix")
                }
                [b'0', b'b', ..] => notes.add(feature::BINARY),
                [b'0', b'o', ..] => notes.add(feature::OCTAL),
                [b'0', b'x', ..] => notes.add(feature::HEXADECIMAL),
                [b'0', _, ..] => notes.unspecified("an int with a leading zero"),
                _ => {}
            }
        }
        Ok(Number::Float(value)) => {
            let mut parts = lower_case.split(|&byte| byte == b'e');
            let is_zero =
                parts.next().is_some_and(|digits| digits.iter().all(|&byte| byte <= b'0'));
            notes.unspecified_if(has_underscore, "`_` in a float");
            notes.unspecified_if(!value.is_normal() && !is_zero, "a float that underflows");
            notes.add(feature::FLOAT);
            notes.add_if(f64::from(value as f32) != value, feature::LONG_FLOAT);
            notes.add_if(word[0] == b'0', feature::ZERO_POINT);
            if let Some(exponent) = parts.next() {
                notes.add(feature::EXPONENT);
                notes
                    .add_if(matches!(exponent, [b'+' | b'-' | b'0', _, ..]), feature::ODD_EXPONENT);
            }
        }
        Err(_) => {}
    }
}

fn string(word: &[u8], notes: &mut Notes) {
    notes.add(feature::STRING);
    notes.unspecified_if(!word.is_ascii(), "a byte above 127 in a string literal");
    notes.add_if(word.len() == 2, feature::EMPTY_STRING);
    notes.add_size(feature::STRING_LENGTH, word.len() - 2, 16);
    let mut rest = &word[1..word.len() - 1];
    while let [first, ..] = *rest {
        let (found, length) = match *rest {
            [b'\\', b'x', high, low, ..] => {
                hex_escape([high, low], notes);
                (Some(feature::HEX_ESCAPE), 4)
            }
            [b'\\', b'n', ..] => (Some(feature::LINE_FEED_ESCAPE), 2),
            [b'\\', b't', ..] => (Some(feature::TAB_ESCAPE), 2),
            [b'\\', b'"', ..] => (Some(feature::QUOTE_ESCAPE), 2),
            [b'\\', _, ..] => (Some(feature::BACKSLASH_ESCAPE), 2),
            [b' ', ..] => (Some(feature::SPACE_IN_STRING), 1),
            [b'#', ..] => (Some(feature::HASH_IN_STRING), 1),
            _ => (first.is_ascii_punctuation().then_some(feature::PUNCTUATION_IN_STRING), 1),
        };
        notes.add_if(first == b'\\', feature::ESCAPE);
        found.into_iter().for_each(|feature| notes.add(feature));
        rest = &rest[length..];
    }
}

fn hex_escape(digits: [u8; 2], notes: &mut Notes) {
    let byte = u8::from_str_radix(&String::from_utf8_lossy(&digits), 16).unwrap_or_default();
    notes.add_if(digits.iter().any(u8::is_ascii_alphabetic), feature::HEX_LETTER);
    notes.add_if(matches!(byte, 0..=b' ' | b'#' | b'\\'), feature::HEX_SPECIAL);
    // A compiler that mishandles one of these bytes does so however the source spells it.
    notes.add_if(byte == b' ', feature::SPACE_IN_STRING);
    notes.add_if(byte == b'#', feature::HASH_IN_STRING);
    notes.add_if(byte == b'\\', feature::BACKSLASH_ESCAPE);
    notes.add_if(byte == b'\n', feature::LINE_FEED_ESCAPE);
    notes.add_if(!byte.is_ascii(), feature::HEX_HIGH);
    notes.add_if(byte == 0, feature::HEX_ZERO);
}

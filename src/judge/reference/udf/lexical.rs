//! Finds the features and the unspecified behaviour in the tokens and comments of a UDF program.

use std::collections::BTreeSet;

use super::feature;
use crate::judge::reference::Notes;
use crate::lang::syntax::tokens::Tokens;
use crate::lang::udf::ENTRY_NAME;
use crate::lang::udf::lexer::Token;

const KEYWORDS: &str = "int real string ptr tensor void auto public forward if elif else for break \
    continue return write input nullptr objects sizeof capacity rank dim reshape";
const ASSEMBLY_WORDS: &str = "main";

pub(super) fn scan(tokens: &Tokens<Token>, notes: &mut Notes) {
    notes.lines(tokens.text);
    notes.nesting((0..tokens.kinds.len()).map(|index| tokens.word(index)));
    let mut names = BTreeSet::new();
    for (index, &kind) in tokens.kinds.iter().enumerate() {
        let word = tokens.word(index);
        let next = tokens.kind(index + 1);
        match kind {
            Token::Name if word != ENTRY_NAME.as_bytes() => {
                notes.add_if(word.contains(&b'_'), feature::UNDERSCORE_IN_NAME);
                names.insert(word);
            }
            Token::Integer => {
                notes.add_size(feature::DIGITS, word.len(), 5);
                notes.add_if(word.starts_with(b"0x"), feature::HEXADECIMAL);
                notes.unspecified_if(matches!(word, [b'0', b'0'..=b'9', ..]), "a leading zero");
            }
            Token::Real => {
                notes.add_if(word.starts_with(b".") || word.ends_with(b"."), feature::BARE_POINT);
                notes.add_if(word.iter().any(u8::is_ascii_alphabetic), feature::EXPONENT);
            }
            Token::String => string(word, next == Some(Token::String), notes),
            Token::Break | Token::Continue => notes
                .unspecified_if(next == Some(Token::Semicolon), "`;` after `break` or `continue`"),
            _ => {}
        }
    }
    notes.names(names, KEYWORDS, ASSEMBLY_WORDS);
    for index in 0..=tokens.kinds.len() {
        let count =
            |delimiter| memchr::memmem::find_iter(tokens.skipped_before(index), delimiter).count();
        notes.add_if(count("//") > 0, feature::LINE_COMMENT);
        notes.add_if(count("/*") > 0, feature::BLOCK_COMMENT);
        notes.add_if(count("/*") > 1, feature::NESTED_COMMENT);
    }
}

fn string(word: &[u8], is_joined: bool, notes: &mut Notes) {
    notes.add(feature::STRING);
    notes.add_if(is_joined, feature::JOINED_STRINGS);
    notes.add_if(word.len() == 2, feature::EMPTY_STRING);
    notes.add_size(feature::STRING_LENGTH, word.len() - 2, 16);
    let mut rest = &word[1..];
    while let [first, ..] = rest {
        match rest {
            [b'\n' | b'\r', ..] => notes.unspecified("a line break in a string"),
            [b'/', b'/' | b'*', ..] | [b'*', b'/', ..] => notes.add(feature::COMMENT_IN_STRING),
            [b'\\', b'n' | b'r' | b't' | b'"' | b'\\', ..] => notes.add(feature::ESCAPE),
            [b'\\', b'0', next, ..] if *next == b'0' || !next.is_ascii_hexdigit() => {
                notes.add(feature::ZERO_ESCAPE);
                notes.unspecified_if(is_joined, "`\\0` before an adjacent string");
            }
            [b'\\', digit, ..] if digit.is_ascii_hexdigit() => notes.add(feature::HEX_ESCAPE),
            [b'\\', ..] => notes.unspecified("an unknown escape"),
            _ => {}
        }
        rest = rest.get(if *first == b'\\' { 2 } else { 1 }..).unwrap_or_default();
    }
}

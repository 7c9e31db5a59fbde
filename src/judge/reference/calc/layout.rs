//! Finds the features and the unspecified behaviour in the text and tokens of a calculator program.

use super::feature;
use crate::judge::reference::Notes;
use crate::lang::calc::lexer::{Token, lex};
use crate::lang::calc::{Dialect, functions};
use crate::lang::syntax::tokens::Tokens;
use crate::source::Span;

/// The course's limit, which does not count the line feed.
const MAX_LINE_LENGTH: usize = 256;
/// The course sets no limit on variables, but students' tables often have this size.
const MAX_VARIABLES: usize = 128;

const FUNCTIONS: &str = "xor not ls rs lr rr";
const LLVM_WORDS: &str = "main printf print entry label add mul ret load store call alloca true \
    null void tmp temp reg var result str";

pub(super) fn scan(text: &[u8], dialect: Dialect, notes: &mut Notes) {
    notes.lines(text);
    notes.unspecified_if(text.contains(&b'\t'), "a tab");
    notes.unspecified_if(text.contains(&b'\r'), "a carriage return");
    for line in text.split_inclusive(|&byte| byte == b'\n') {
        scan_line(line.strip_suffix(b"\n").unwrap_or(line), dialect, notes);
    }
    let tokens = lex(text, Span::from(0..text.len()), dialect);
    let indices = 0..tokens.kinds.len();
    let names = indices.filter(|&index| tokens.kinds[index] == Token::Name);
    let mut names: std::collections::BTreeSet<_> = names.map(|index| tokens.word(index)).collect();
    names.retain(|name| !functions::is_reserved(name));
    notes.unspecified_if(names.len() > MAX_VARIABLES, "more than 128 variables");
    notes.unspecified_if(
        tokens.kinds.iter().all(|&kind| kind == Token::LineEnd),
        "an empty program",
    );
    notes.names(names, FUNCTIONS, LLVM_WORDS);
}

fn scan_line(line: &[u8], dialect: Dialect, notes: &mut Notes) {
    notes.unspecified_if(line.len() > MAX_LINE_LENGTH, "a line of more than 256 characters");
    let comment_start = memchr::memchr(b'%', line).filter(|_| !dialect.has_division);
    let (code, comment) = line.split_at(comment_start.unwrap_or(line.len()));
    let is_blank = code.trim_ascii().is_empty();
    if let [_, comment_text @ ..] = comment {
        notes.add(feature::COMMENT);
        notes.add_if(is_blank, feature::COMMENT_LINE);
        notes.add_if(comment_text.iter().any(u8::is_ascii_punctuation), feature::CODE_IN_COMMENT);
        notes.add_if(comment_text.contains(&b'='), feature::EQUALS_IN_COMMENT);
    } else {
        notes.add_if(is_blank, feature::BLANK_LINE);
        notes.add_if(is_blank && !code.is_empty(), feature::LINE_OF_SPACES);
    }
    if is_blank {
        return;
    }
    notes.add_if(code.starts_with(b" "), feature::LEADING_SPACE);
    notes.add_if(code.ends_with(b" "), feature::TRAILING_SPACE);
    let tokens = lex(code, Span::from(0..code.len()), dialect);
    // The last token is the line ending.
    let count = tokens.kinds.len() - 1;
    notes.add_size(feature::TOKEN_COUNT, count, 14);
    notes.nesting((0..count).map(|index| tokens.word(index)));
    (0..count).for_each(|index| scan_token(&tokens, index, notes));
    (1..count).for_each(|index| scan_gap(&tokens, index, notes));
}

fn scan_token(tokens: &Tokens<Token>, index: usize, notes: &mut Notes) {
    let word = tokens.word(index);
    if tokens.kinds[index] == Token::Number {
        notes.add_size(feature::DIGITS, word.len(), 3);
        notes.unspecified_if(matches!(word, [b'0', _, ..]), "a leading zero");
    }
    // After an operand, as in `1 xor 2`, the name is an error even if it is read as a variable.
    let follows_operand =
        matches!(tokens.kinds[..index], [.., Token::Number | Token::Name | Token::Close]);
    let is_call = tokens.kind(index + 1) == Some(Token::Open);
    let is_variable = functions::is_reserved(word) && !is_call && !follows_operand;
    notes.unspecified_if(is_variable, "a function's name as a variable");
}

fn scan_gap(tokens: &Tokens<Token>, index: usize, notes: &mut Notes) {
    let spaces = tokens.skipped_before(index).len();
    notes.add_if(spaces > 0, feature::SPACES);
    notes.add_if(spaces > 1, feature::SEVERAL_SPACES);
    match (tokens.kinds[index - 1], tokens.kinds[index]) {
        (Token::Name, Token::Open) => notes.add_if(spaces > 0, feature::SPACE_BEFORE_CALL),
        (Token::Open, _) | (_, Token::Close | Token::Comma) => {
            notes.add_if(spaces > 0, feature::SPACE_IN_BRACKETS)
        }
        _ => notes.add_if(spaces == 0, feature::NO_SPACES),
    }
}

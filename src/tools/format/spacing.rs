//! Decides the spaces within a statement. One set of rules is enough for all the languages that
//! have expressions, because the text is known to parse.

use super::page::{Spacing, Token};
use crate::lang::syntax::lexemes::Highlight;

/// The class of a token, which determines the spacing of the token that follows it.
#[derive(Clone, Copy, PartialEq)]
enum TokenClass {
    /// A name, or a keyword such as `sizeof`, which an argument list may follow.
    Name,
    /// The last token of any other operand.
    Value,
    /// A word of a type in `bits`.
    TypeWord,
    /// A token that no space follows, such as `(`, `[`, `.` or a prefix operator.
    Prefix,
    /// Any other operator, punctuation or keyword.
    Spaced,
}

/// The meaning of `?` in a language.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum QuestionMark {
    Conditional,
    AddressOf,
}

/// The state that decides spacing. It must be given every token of one statement, in order.
pub(super) struct Spacer<'a> {
    question_mark: QuestionMark,
    /// Whether the language is `bits`, in which every keyword but `as` is part of a type.
    has_casts: bool,
    previous: TokenClass,
    previous_text: &'a [u8],
    /// Whether the previous token is `ptr` or `tensor`, so that a `<` starts a type argument.
    opens_type: bool,
    /// The nesting depth of `ptr<…>` and `tensor<…>`.
    type_depth: usize,
    /// The open brackets, and each `?` that still waits for its `:`.
    open: Vec<&'a [u8]>,
    /// Whether the tokens since the last `(` that is not a call's are all the words of a type.
    may_be_cast: bool,
}

impl<'a> Spacer<'a> {
    pub fn new(question_mark: QuestionMark) -> Self {
        Self {
            question_mark,
            has_casts: false,
            previous: TokenClass::Spaced,
            previous_text: b"",
            opens_type: false,
            type_depth: 0,
            open: Vec::new(),
            may_be_cast: false,
        }
    }

    pub fn for_calculator() -> Self {
        Self { has_casts: true, ..Self::new(QuestionMark::Conditional) }
    }

    /// Returns whether the previous token ends an operand, so that an operator here is binary.
    pub fn follows_operand(&self) -> bool {
        matches!(self.previous, TokenClass::Name | TokenClass::Value | TokenClass::TypeWord)
    }

    /// Consumes `token`, and returns the spacing that goes before it.
    pub fn before(&mut self, token: Token<'a>) -> Spacing {
        let class = self.class(token);
        let spacing = if self.touches(token.text, class) { Spacing::Touch } else { Spacing::Space };
        match token.text {
            b"<" if self.opens_type => self.type_depth += 1,
            b">" => self.type_depth = self.type_depth.saturating_sub(1),
            b"(" | b"[" => self.open.push(token.text),
            b"?" if self.question_mark == QuestionMark::Conditional => self.open.push(token.text),
            b")" | b"]" => _ = self.open.pop(),
            b":" => _ = self.open.pop_if(|last| *last == b"?"),
            _ => {}
        }
        self.may_be_cast = match token.text {
            b"(" => self.previous != TokenClass::Name,
            _ => self.may_be_cast && class == TokenClass::TypeWord,
        };
        self.opens_type =
            token.highlight == Highlight::Keyword && matches!(token.text, b"ptr" | b"tensor");
        self.previous = class;
        self.previous_text = token.text;
        spacing
    }

    fn class(&self, token: Token) -> TokenClass {
        match (token.highlight, token.text) {
            (Highlight::Name | Highlight::Function, _) => TokenClass::Name,
            (Highlight::Keyword, word) if self.has_casts && word != b"as" => TokenClass::TypeWord,
            (_, b")") if self.may_be_cast && self.previous == TokenClass::TypeWord => {
                TokenClass::Prefix
            }
            (_, b"objects" | b"sizeof" | b"dim" | b"reshape") => TokenClass::Name,
            (Highlight::Number | Highlight::String, _) | (_, b")" | b"]") => TokenClass::Value,
            (_, b"true" | b"false" | b"input" | b"nullptr") => TokenClass::Value,
            (_, b"capacity" | b"rank" | b"dims") => TokenClass::Value,
            (_, b"?") if self.question_mark == QuestionMark::AddressOf => TokenClass::Value,
            (_, b"(" | b"[" | b"." | b"@" | b"~" | b"!") => TokenClass::Prefix,
            (_, b"+" | b"-") if !self.follows_operand() => TokenClass::Prefix,
            (_, b":") if self.open.last() == Some(&&b"["[..]) => TokenClass::Prefix,
            _ => TokenClass::Spaced,
        }
    }

    fn touches(&self, text: &[u8], class: TokenClass) -> bool {
        match text {
            _ if self.opens_type || self.type_depth > 0 => true,
            // `--` would look like one operator, and `1.rank` would start with a real literal.
            b"+" | b"-" if text == self.previous_text => false,
            b"." => !matches!(self.previous_text, [b'0'..=b'9' | b'.', ..]),
            b";" => self.previous_text != b"for",
            b")" | b"]" | b"," | b"@" | b"++" | b"--" => true,
            _ if self.previous == TokenClass::Prefix => true,
            b"(" => self.previous == TokenClass::Name,
            b"[" => self.follows_operand(),
            // This is the `:` of `let x: u8`.
            b":" if self.open.is_empty() => true,
            b"?" | b":" => class != TokenClass::Spaced,
            // In `bits`, `+=` and the like are two tokens.
            b"=" => self.previous == TokenClass::Spaced,
            _ => false,
        }
    }
}

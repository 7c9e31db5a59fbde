//! The spaces within a statement. One set of rules serves all the languages that have expressions,
//! since each text is known to parse.

use super::page::{Spacing, Token};
use crate::lang::syntax::lexemes::Highlight;

/// What a token is to the one behind it.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// Arguments may follow.
    Name,
    /// The end of any other operand.
    Value,
    /// An opening bracket or a prefix operator, which nothing is set apart from.
    Tight,
    /// Any other operator, mark or keyword.
    Loose,
}

/// What `?` means in a language.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum QuestionMark {
    Choice,
    Address,
}

/// Is told the tokens of one statement, in their order.
pub(super) struct Spacer<'a> {
    question_mark: QuestionMark,
    previous: Role,
    previous_word: &'a [u8],
    opens_type: bool,
    /// How many `<` of `ptr<…>` and `tensor<…>` are open.
    type_depth: usize,
    is_in_square_brackets: bool,
}

impl<'a> Spacer<'a> {
    pub fn new(question_mark: QuestionMark) -> Self {
        Self {
            question_mark,
            previous: Role::Loose,
            previous_word: b"",
            opens_type: false,
            type_depth: 0,
            is_in_square_brackets: false,
        }
    }

    /// Whether an operator here would stand between two operands.
    pub fn follows_operand(&self) -> bool {
        matches!(self.previous, Role::Name | Role::Value)
    }

    pub fn before(&mut self, token: Token<'a>) -> Spacing {
        let role = self.role(token);
        let spacing = if self.touches(token.word, role) { Spacing::Touch } else { Spacing::Space };
        match token.word {
            b"<" if self.opens_type => self.type_depth += 1,
            b">" => self.type_depth = self.type_depth.saturating_sub(1),
            b"[" | b"]" => self.is_in_square_brackets = token.word == b"[",
            _ => {}
        }
        self.opens_type =
            token.highlight == Highlight::Keyword && matches!(token.word, b"ptr" | b"tensor");
        self.previous = role;
        self.previous_word = token.word;
        spacing
    }

    fn role(&self, token: Token) -> Role {
        match (token.highlight, token.word) {
            (Highlight::Name | Highlight::Function, _) => Role::Name,
            (_, b"objects" | b"sizeof" | b"dim" | b"reshape") => Role::Name,
            (Highlight::Number | Highlight::String, _) | (_, b")" | b"]") => Role::Value,
            (_, b"true" | b"false" | b"input" | b"nullptr") => Role::Value,
            (_, b"capacity" | b"rank" | b"dims") => Role::Value,
            (_, b"?") if self.question_mark == QuestionMark::Address => Role::Value,
            (_, b"(" | b"[" | b"." | b"@" | b"~" | b"!") => Role::Tight,
            (_, b"+" | b"-") if !self.follows_operand() => Role::Tight,
            (_, b":") if self.is_in_square_brackets => Role::Tight,
            _ => Role::Loose,
        }
    }

    fn touches(&self, word: &[u8], role: Role) -> bool {
        match word {
            _ if self.opens_type || self.type_depth > 0 => true,
            // `--` would look like one operator, and `1.rank` would start with a real.
            b"+" | b"-" if word == self.previous_word => false,
            b"." => !matches!(self.previous_word, [b'0'..=b'9' | b'.', ..]),
            b";" => self.previous_word != b"for",
            b")" | b"]" | b"," | b"@" => true,
            _ if self.previous == Role::Tight => true,
            b"(" => self.previous == Role::Name,
            b"[" => self.follows_operand(),
            b"?" | b":" => role != Role::Loose,
            // In `bits`, `+=` and the like are two tokens.
            b"=" => self.previous == Role::Loose,
            _ => false,
        }
    }
}

//! Splits source text into whitespace-separated words and classifies them, even if it has errors.

use chumsky::Parser;

use super::instruction::{Opcode, OperandKind, find_opcode};
use super::operand::{self, ParsedOperand};
use super::value::Value;
use crate::source::Span;

pub(super) const HEADER: &[u8] = b".IFJcode20";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Word {
    Header,
    Opcode,
    LabelDefinition,
    Label,
    Variable,
    String,
    /// A constant that is not a string.
    Constant,
    Type,
    Comment,
    Invalid,
}

/// A line of the text, split into words.
pub(super) struct Line {
    pub words: Vec<Span>,
    /// The span of the line, without its line feed.
    pub span: Span,
}

pub(super) fn lines(text: &[u8]) -> impl Iterator<Item = Line> {
    let parser = operand::words();
    let mut next_start = 0;
    text.split(|&byte| byte == b'\n').map(move |line| {
        let span = Span::from(0..line.len()).shifted(next_start);
        next_start = span.end + 1;
        let words = parser.parse(line).into_output().unwrap_or_default().into_iter();
        let words = words.map(|word| Span::from(word.into_range()).shifted(span.start));
        Line { words: words.collect(), span }
    })
}

/// Returns the kind and span of every word and comment, in source order.
pub(crate) fn words(text: &[u8]) -> Vec<(Word, Span)> {
    let parser = operand::operand();
    let mut words = Vec::new();
    for line in lines(text) {
        if let [first, ref operands @ ..] = line.words[..] {
            let opcode = find_opcode(first.of(text)).map(|(_, opcode)| opcode);
            let word = match opcode {
                Some(_) => Word::Opcode,
                None if first.of(text).eq_ignore_ascii_case(HEADER) => Word::Header,
                None => Word::Invalid,
            };
            words.push((word, first));
            for (position, &span) in operands.iter().enumerate() {
                let parsed = parser.parse(span.of(text)).into_output();
                words.push((operand_word(parsed, opcode, position), span));
            }
        }
        let code = line.span.of(text).trim_ascii_end();
        let comment = memchr::memchr(b'#', code).map(|start| Span::from(start..code.len()));
        words.extend(comment.map(|comment| (Word::Comment, comment.shifted(line.span.start))));
    }
    words
}

fn operand_word(parsed: Option<ParsedOperand>, opcode: Option<Opcode>, position: usize) -> Word {
    match (parsed, opcode.and_then(|opcode| opcode.operands().get(position))) {
        (Some(ParsedOperand::Variable(..)), _) => Word::Variable,
        (Some(ParsedOperand::Constant(Value::Text(_), _)), _) => Word::String,
        (Some(ParsedOperand::Constant(..)), _) => Word::Constant,
        (Some(ParsedOperand::Name(_)), Some(OperandKind::Type)) => Word::Type,
        (Some(ParsedOperand::Name(_)), Some(OperandKind::Label)) => {
            if opcode == Some(Opcode::Label) { Word::LabelDefinition } else { Word::Label }
        }
        _ => Word::Invalid,
    }
}

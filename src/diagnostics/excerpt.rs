//! Extracts the source lines that one diagnostic shows, and makes them safe to print.
//!
//! ariadne, the crate that draws the lines, is never given a whole file. It would scan all of the
//! file, print lines of any length, pass control characters to the terminal, and count form feeds
//! as line endings.

use std::ops::Range;

use super::wording::printable_character;
use crate::source::{Source, Span, first_character};

/// A line longer than this is clipped around its labels.
const MAX_LINE_BYTES: u32 = 160;
/// The number of bytes that a clipped line keeps before and after each end of a label.
const CONTEXT: u32 = 30;

pub(super) struct Excerpt {
    pub text: String,
    /// The source line number of each line of `text`.
    pub line_numbers: Vec<u32>,
    /// The byte offset in the source and the character index in `text` of each character that was
    /// copied from the source, in ascending order.
    positions: Vec<(u32, usize)>,
    /// The length of `text` in characters.
    length: usize,
}

impl Excerpt {
    pub fn new(source: &Source, spans: &[Span]) -> Self {
        let spans: Vec<Span> = spans.iter().map(|&span| first_line_of(source, span)).collect();
        let mut lines: Vec<u32> = spans.iter().map(|span| source.line_number(span.start)).collect();
        lines.sort_unstable();
        lines.dedup();
        let mut excerpt = Self {
            text: String::new(),
            line_numbers: Vec::new(),
            positions: Vec::new(),
            length: 0,
        };
        for line in lines {
            if excerpt.line_numbers.last().is_some_and(|&last| last + 1 < line) {
                // ariadne draws a line without labels as a gap.
                excerpt.line_numbers.push(line - 1);
                excerpt.push('\n');
            }
            excerpt.line_numbers.push(line);
            excerpt.push_line(source.text(), source.line_span(line), &spans);
        }
        excerpt
    }

    /// Returns the range of characters in the excerpt that shows the first line of `span`. The
    /// range is never empty, so that it can be underlined.
    pub fn range(&self, source: &Source, span: Span) -> Range<usize> {
        let index = |offset| {
            let position = self.positions.partition_point(|&(start, _)| start < offset);
            self.positions[position.min(self.positions.len() - 1)].1
        };
        let span = first_line_of(source, span);
        index(span.start)..index(span.end).max(index(span.start) + 1)
    }

    fn push_line(&mut self, text: &[u8], line: Span, spans: &[Span]) {
        let label_ends = spans.iter().flat_map(|span| [span.start, span.end]);
        let mut label_ends: Vec<u32> =
            label_ends.filter(|end| (line.start..=line.end).contains(end)).collect();
        label_ends.sort_unstable();
        let reach = if line.end - line.start > MAX_LINE_BYTES { CONTEXT } else { MAX_LINE_BYTES };
        // Show some context around each end of a label, and an ellipsis for the text in between.
        let mut offset = line.start;
        for label_end in label_ends {
            let mut resume = label_end.saturating_sub(reach);
            // The context must not start inside a UTF-8 sequence.
            while resume > offset && resume < label_end && is_continuation(text[resume as usize]) {
                resume += 1;
            }
            if resume > offset {
                self.push('…');
                offset = resume;
            }
            while offset < line.end.min(label_end + reach) {
                let character = first_character(&text[offset as usize..]);
                self.positions.push((offset, self.length));
                self.push(character.map_or(char::REPLACEMENT_CHARACTER, printable_character));
                offset += character.map_or(1, char::len_utf8) as u32;
            }
        }
        if offset < line.end {
            self.push('…');
        }
        // The extra space gives a position to a label that points just past the end of the line.
        self.positions.push((line.end, self.length));
        self.push(' ');
        self.push('\n');
    }

    fn push(&mut self, character: char) {
        self.text.push(character);
        self.length += 1;
    }
}

fn first_line_of(source: &Source, span: Span) -> Span {
    let end = source.line_span(source.line_number(span.start)).end;
    Span { start: span.start.min(end), end: span.end.min(end) }
}

fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

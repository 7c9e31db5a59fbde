//! Positions in source text.

use std::ops::Range;

/// A range of bytes in one source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn empty(offset: u32) -> Self {
        Self { start: offset, end: offset }
    }

    /// Returns the span from the start of this one to the end of `last`.
    pub fn to(self, last: Span) -> Self {
        Self { start: self.start, end: last.end }
    }

    /// Returns the span of the last byte. This span must not be empty.
    pub fn last_byte(self) -> Self {
        Self { start: self.end - 1, end: self.end }
    }

    pub fn of(self, text: &[u8]) -> &[u8] {
        &text[self.start as usize..self.end as usize]
    }

    /// Returns the text of a token that is known to be ASCII.
    pub fn word(self, text: &[u8]) -> &str {
        str::from_utf8(self.of(text)).unwrap_or_default()
    }

    pub fn shifted(self, distance: u32) -> Self {
        Self { start: self.start + distance, end: self.end + distance }
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }
}

/// A span in one of a program's files, which are numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Location {
    pub file: usize,
    pub span: Span,
}

//! Source files: decoding, spans and line numbers.

mod decode;
mod index;
mod span;

use std::sync::OnceLock;

use decode::Encoding;
pub(crate) use decode::{first_character, first_line_end, is_utf16, line_ends};
use index::LineIndex;
pub(crate) use span::{Location, Span};

/// The largest source that is accepted, in bytes. With this limit, a span fits in two 32-bit
/// offsets.
pub const MAX_SOURCE_BYTES: usize = 1 << 30;

/// One file's name and text.
///
/// The text is bytes rather than a `str`, because comments and string literals may be in any code
/// page.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: Vec<u8>,
    encoding: Encoding,
    /// The number of bytes in the file before `text`: a UTF-8 byte-order mark, or the earlier lines
    /// if the source comes from [`Self::of_line`].
    skipped_bytes: usize,
    skipped_lines: u32,
    index: OnceLock<Box<LineIndex>>,
}

/// A source is larger than [`MAX_SOURCE_BYTES`].
#[derive(Debug)]
#[non_exhaustive]
pub struct SourceTooLarge;

impl std::fmt::Display for SourceTooLarge {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("the source is larger than the limit of 1 GiB")
    }
}

impl std::error::Error for SourceTooLarge {}

impl Source {
    /// Decodes a file's contents. A byte-order mark, UTF-16 with such a mark, and a file whose
    /// lines all end in CR alone are understood. `name` is the file's name in diagnostics.
    pub fn new(
        name: impl Into<String>,
        contents: impl Into<Vec<u8>>,
    ) -> Result<Self, SourceTooLarge> {
        let contents = contents.into();
        if contents.len() > MAX_SOURCE_BYTES {
            return Err(SourceTooLarge);
        }
        let (text, encoding) = decode::decode(contents);
        Ok(Self {
            name: name.into(),
            text,
            encoding,
            skipped_bytes: encoding.skipped_bytes(),
            skipped_lines: 0,
            index: OnceLock::new(),
        })
    }

    /// Makes a source of one line from a stream that is too long to keep in memory. The line's
    /// `number` and byte `offset` let diagnostics give its position in the stream.
    pub(crate) fn of_line(name: &str, text: Vec<u8>, number: u64, offset: u64) -> Self {
        let skipped_lines = (number - 1).min(u64::from(u32::MAX) - 1) as u32;
        Self {
            name: name.into(),
            text,
            encoding: Encoding::default(),
            skipped_bytes: offset as usize,
            skipped_lines,
            index: OnceLock::new(),
        }
    }

    /// Returns the file's name, as diagnostics show it.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn text(&self) -> &[u8] {
        &self.text
    }

    /// Encodes `text` in the way that this source's file was saved.
    pub(crate) fn encode(&self, text: Vec<u8>) -> Vec<u8> {
        self.encoding.encode(text)
    }

    /// Returns whether the file starts with a byte-order mark, as one in UTF-16 always does.
    pub(crate) fn has_byte_order_mark(&self) -> bool {
        !self.encode(Vec::new()).is_empty()
    }

    /// Returns the line ending of the file's first line.
    pub(crate) fn line_end(&self) -> &'static str {
        if self.encoding.has_lone_returns { "\r" } else { first_line_end(&self.text) }
    }

    pub(crate) fn looks_binary(&self) -> bool {
        decode::looks_binary(&self.text)
    }

    /// Converts an offset in the text to an offset in the file as it was saved. For a UTF-16 file,
    /// the result is still an offset in the UTF-8 text.
    pub(crate) fn file_offset(&self, offset: u32) -> usize {
        offset as usize + self.skipped_bytes
    }

    /// Returns the number of the line that contains `offset`, counted from 1. Only a line feed ends
    /// a line.
    pub(crate) fn line_number(&self, offset: u32) -> u32 {
        self.skipped_lines
            + self.index().line_starts.partition_point(|&start| start <= offset) as u32
    }

    /// Returns the number of lines. The text after the last line feed counts as a line, even if it
    /// is empty.
    pub(crate) fn line_count(&self) -> u32 {
        self.index().line_starts.len() as u32
    }

    /// Returns the span of a line, without its line ending.
    pub(crate) fn line_span(&self, line_number: u32) -> Span {
        let starts = &self.index().line_starts;
        let line_number = line_number - self.skipped_lines;
        let start = starts[line_number as usize - 1];
        let end = starts.get(line_number as usize).map_or(self.text.len() as u32, |next| next - 1);
        let has_carriage_return = Span { start, end }.of(&self.text).ends_with(b"\r");
        Span { start, end: end - u32::from(has_carriage_return) }
    }

    /// Returns the column of `offset` in characters, counted from 1. This uses a binary search and
    /// does not scan the line, because a listing calls it for every token of a line that may be
    /// very long.
    pub(crate) fn column(&self, offset: u32) -> usize {
        let start = self.line_span(self.line_number(offset)).start;
        let continuation_bytes = self.index().continuation_bytes(&self.text);
        let up_to = |end: u32| continuation_bytes.partition_point(|&byte| byte <= end);
        (offset - start) as usize + 1 - (up_to(offset) - up_to(start))
    }

    fn index(&self) -> &LineIndex {
        self.index.get_or_init(|| Box::new(LineIndex::of(&self.text)))
    }
}

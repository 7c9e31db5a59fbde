//! Source files: decoding, spans and line numbers.

mod decode;
mod index;
mod span;

use std::sync::OnceLock;

use decode::Encoding;
pub(crate) use decode::{first_character, first_line_end, is_utf16, line_ends};
use index::LineIndex;
pub(crate) use span::{Location, Span};

/// The largest source that is accepted, in bytes. It lets a span be two 32-bit offsets.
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
    /// How many bytes stood before `text` in the file. Usually they are a byte-order mark.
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
    /// Decodes a file's contents. Byte-order marks, UTF-16 and old Macintosh line ends are
    /// understood. `name` is what reports call the file.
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

    /// One line of a stream that is too long to keep.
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

    /// What reports call this file.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn text(&self) -> &[u8] {
        &self.text
    }

    /// Another text, saved as this one was.
    pub(crate) fn encode(&self, text: Vec<u8>) -> Vec<u8> {
        self.encoding.encode(text)
    }

    /// What ends the first line in the file.
    pub(crate) fn line_end(&self) -> &'static str {
        if self.encoding.has_lone_returns { "\r" } else { first_line_end(&self.text) }
    }

    pub(crate) fn looks_binary(&self) -> bool {
        decode::looks_binary(&self.text)
    }

    /// Where an offset of the text lies in the file as it was saved.
    pub(crate) fn file_offset(&self, offset: u32) -> usize {
        offset as usize + self.skipped_bytes
    }

    /// The line that holds `offset`, counted from 1. Only a line feed ends a line.
    pub(crate) fn line_number(&self, offset: u32) -> u32 {
        self.skipped_lines
            + self.index().line_starts.partition_point(|&start| start <= offset) as u32
    }

    /// What follows the last line feed is a line too, even if it is empty.
    pub(crate) fn line_count(&self) -> u32 {
        self.index().line_starts.len() as u32
    }

    /// A line without its line end.
    pub(crate) fn line_span(&self, line_number: u32) -> Span {
        let starts = &self.index().line_starts;
        let line_number = line_number - self.skipped_lines;
        let start = starts[line_number as usize - 1];
        let end = starts.get(line_number as usize).map_or(self.text.len() as u32, |next| next - 1);
        let has_carriage_return = Span { start, end }.of(&self.text).ends_with(b"\r");
        Span { start, end: end - u32::from(has_carriage_return) }
    }

    /// The column of `offset` in characters, counted from 1. A listing asks this for each token of
    /// a line of any length, so the line is not read.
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

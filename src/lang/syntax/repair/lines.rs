//! Finds the line that contains a given byte offset.

use crate::source::Span;

pub(super) fn start(text: &[u8], offset: u32) -> u32 {
    memchr::memrchr(b'\n', &text[..offset as usize]).map_or(0, |line_feed| line_feed as u32 + 1)
}

/// Returns the offset of the next line feed, or the end of the text.
pub(super) fn end(text: &[u8], offset: u32) -> u32 {
    let rest = text.get(offset as usize..).unwrap_or_default();
    memchr::memchr(b'\n', rest).map_or(text.len() as u32, |length| offset + length as u32)
}

/// Returns the whole lines that `span` touches, without the last line feed.
pub(super) fn around(text: &[u8], span: Span) -> Span {
    Span { start: start(text, span.start), end: end(text, span.end) }
}

/// Returns the spaces and tabs at the start of the line.
pub(super) fn indentation(text: &[u8], offset: u32) -> &[u8] {
    let line = &text[start(text, offset) as usize..];
    &line[..line.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()]
}

//! An index that converts a byte offset to a line and a column without scanning the text again.

use std::sync::OnceLock;

#[derive(Clone, Debug)]
pub(super) struct LineIndex {
    pub line_starts: Vec<u32>,
    /// The offsets of UTF-8 continuation bytes. They are found on demand, because most runs need
    /// only line numbers.
    continuation_bytes: OnceLock<Vec<u32>>,
}

impl LineIndex {
    pub fn of(text: &[u8]) -> Self {
        let later_lines = memchr::memchr_iter(b'\n', text).map(|index| index as u32 + 1);
        Self {
            line_starts: std::iter::once(0).chain(later_lines).collect(),
            continuation_bytes: OnceLock::new(),
        }
    }

    /// Returns the offsets of the bytes in `text` that do not start a character.
    pub fn continuation_bytes(&self, text: &[u8]) -> &[u32] {
        self.continuation_bytes
            .get_or_init(|| if text.is_ascii() { Vec::new() } else { continuation_bytes(text) })
    }
}

/// Finds the continuation bytes. A byte that is not part of valid UTF-8 counts as a character of
/// its own.
fn continuation_bytes(text: &[u8]) -> Vec<u32> {
    let mut offsets = Vec::new();
    let mut start = 0;
    for chunk in text.utf8_chunks() {
        let valid = chunk.valid();
        let inside = (0..valid.len()).filter(|&index| !valid.is_char_boundary(index));
        offsets.extend(inside.map(|index| (start + index) as u32));
        start += valid.len() + chunk.invalid().len();
    }
    offsets
}

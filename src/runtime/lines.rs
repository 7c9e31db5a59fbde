//! Splits a stream into lines as it arrives. The stream may have any of the encodings and line
//! endings that a source file may have.
//!
//! Source files are decoded by the crate `encoding_rs`, but this file handles byte-order marks and
//! UTF-16 itself. The runtime is linked into users' executables as a single object file, and cannot
//! use any crate.

use std::ops::Range;

use super::system;

#[derive(Clone, Copy)]
enum Encoding {
    Bytes,
    Utf16(fn([u8; 2]) -> u16),
}

#[derive(Default)]
pub(super) struct LineSplitter {
    /// The decoded text. The part before `start` has already been returned as lines.
    text: Vec<u8>,
    start: usize,
    /// The number of bytes of the stream that came before `text` (see [`Self::offset`]).
    dropped: u64,
    /// The bytes that cannot be decoded until more have arrived.
    undecoded: Vec<u8>,
    /// The encoding, or `None` until it is known whether the stream starts with a byte-order mark.
    encoding: Option<Encoding>,
    /// Whether the last byte so far was a CR that was treated as a line ending.
    ends_in_cr: bool,
    has_ended: bool,
}

impl LineSplitter {
    /// Adds the bytes from one read. An empty slice means that the stream has ended.
    pub fn feed(&mut self, bytes: &[u8]) {
        self.has_ended = bytes.is_empty();
        self.dropped += self.start as u64;
        self.text.drain(..std::mem::take(&mut self.start));
        let old_length = self.text.len();
        self.undecoded.extend(bytes);
        match self.encoding.or_else(|| self.detect_encoding()) {
            Some(Encoding::Bytes) => self.text.append(&mut self.undecoded),
            Some(Encoding::Utf16(unit_of)) => self.decode_utf16(unit_of),
            None => {}
        }
        if self.text.len() > old_length {
            self.convert_lone_crs(old_length);
        }
    }

    fn detect_encoding(&mut self) -> Option<Encoding> {
        let (encoding, bom_length) = match self.undecoded[..] {
            [0xFF, 0xFE, ..] => (Encoding::Utf16(u16::from_le_bytes), 2),
            [0xFE, 0xFF, ..] => (Encoding::Utf16(u16::from_be_bytes), 2),
            [0xEF, 0xBB, 0xBF, ..] => {
                self.dropped = 3;
                (Encoding::Bytes, 3)
            }
            [0xFF | 0xFE | 0xEF] | [0xEF, 0xBB] if !self.has_ended => return None,
            _ => (Encoding::Bytes, 0),
        };
        self.undecoded.drain(..bom_length);
        self.encoding = Some(encoding);
        self.encoding
    }

    fn decode_utf16(&mut self, unit_of: fn([u8; 2]) -> u16) {
        let (mut pairs, _) = self.undecoded.as_chunks();
        // A surrogate pair may be split between two reads.
        if let [whole @ .., last] = pairs
            && (0xD800..0xDC00).contains(&unit_of(*last))
        {
            pairs = whole;
        }
        let characters = char::decode_utf16(pairs.iter().map(|&pair| unit_of(pair)));
        let mut text: String =
            characters.map(|each| each.unwrap_or(char::REPLACEMENT_CHARACTER)).collect();
        self.undecoded.drain(..2 * pairs.len());
        if self.has_ended && !self.undecoded.is_empty() {
            text.push(char::REPLACEMENT_CHARACTER);
        }
        self.text.extend(text.bytes());
    }

    /// Replaces each CR in the new text with LF, unless it is part of a line ending that has an LF.
    /// A file can have both: Excel for Mac ends its rows with CR, and the lines of a cell with LF.
    fn convert_lone_crs(&mut self, new_start: usize) {
        if self.ends_in_cr && self.text[new_start] == b'\n' {
            // A CRLF was split between two reads, and its CR has already ended the line.
            self.text.remove(new_start);
            self.dropped += 1;
        }
        let mut rest = &mut self.text[new_start..];
        self.ends_in_cr = rest.ends_with(b"\r");
        while let Some(start) = find(rest, b'\r') {
            let count = rest[start..].iter().take_while(|&&byte| byte == b'\r').count();
            if rest.get(start + count) != Some(&b'\n') {
                rest[start..start + count].fill(b'\n');
            }
            rest = &mut rest[start + count..];
        }
    }

    /// Returns the range of the next line without its LF, if the whole line has arrived.
    #[inline]
    pub fn next(&mut self) -> Option<Range<usize>> {
        let start = self.start;
        let rest = &self.text[start..];
        let length = match find(rest, b'\n') {
            Some(length) => length,
            None if self.has_ended && !rest.is_empty() => rest.len(),
            None => return None,
        };
        self.start += rest.len().min(length + 1);
        Some(start..start + length)
    }

    /// Makes the next line start at `start`, which is where an earlier line started.
    pub fn go_back_to(&mut self, start: usize) {
        self.start = start;
    }

    /// Returns the range of the part of the next line that has arrived.
    pub fn unfinished(&self) -> Range<usize> {
        self.start..self.text.len()
    }

    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// Returns the text of a line. A range is valid only until the next call of [`Self::feed`].
    pub fn text(&self, line: &Range<usize>) -> &[u8] {
        &self.text[line.clone()]
    }

    /// Returns the offset of a line in the stream, counting UTF-16 text by its length in UTF-8.
    pub fn offset(&self, line: &Range<usize>) -> u64 {
        self.dropped + line.start as u64
    }
}

/// Finds a byte with the C library's `memchr`, which tests many bytes at a time.
fn find(text: &[u8], byte: u8) -> Option<usize> {
    // SAFETY: `memchr` reads only within the slice.
    let found = unsafe { system::memchr(text.as_ptr(), byte.into(), text.len()) };
    (!found.is_null()).then(|| found.addr() - text.as_ptr().addr())
}

#[cfg(test)]
mod tests {
    use super::LineSplitter;

    fn lines_of(stream: &[u8], read_size: usize) -> Vec<String> {
        let mut lines = LineSplitter::default();
        let mut found = Vec::new();
        for bytes in stream.chunks(read_size).chain([&[][..]]) {
            lines.feed(bytes);
            while let Some(line) = lines.next() {
                found.push(String::from_utf8_lossy(lines.text(&line)).trim_end().to_owned());
            }
        }
        found
    }

    #[test]
    fn the_lines_are_the_same_wherever_a_read_ends() {
        for line_ending in ["\n", "\r\n", "\r"] {
            let text = ["1 2", "", "# \u{1F600}", "3"].join(line_ending);
            let with_bom = format!("\u{FEFF}{text}");
            let utf16 =
                |order: fn(u16) -> [u8; 2]| with_bom.encode_utf16().flat_map(order).collect();
            let streams: [Vec<u8>; 4] = [
                text.into(),
                with_bom.clone().into(),
                utf16(u16::to_le_bytes),
                utf16(u16::to_be_bytes),
            ];
            for stream in streams {
                for read_size in 1..=stream.len() {
                    assert_eq!(lines_of(&stream, read_size), ["1 2", "", "# \u{1F600}", "3"]);
                }
            }
        }
    }

    #[test]
    fn a_stream_that_is_cut_short_loses_nothing() {
        assert_eq!(lines_of(b"\xFF\xFE1\x002", 2), ["1\u{FFFD}"]);
        assert_eq!(lines_of(b"\xEF\xBB", 1), ["\u{FFFD}"]);
    }
}

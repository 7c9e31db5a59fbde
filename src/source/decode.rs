//! Converts a file as an editor saved it into the text that the lexers read, and back.

use encoding_rs::{UTF_8, UTF_16LE};

const BYTE_ORDER_MARK: &str = "\u{FEFF}";

/// How a file was saved.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Encoding {
    /// The encoding that the file's byte-order mark names, if it has one.
    marked: Option<&'static encoding_rs::Encoding>,
    /// Whether lines end with CR alone, as in old Macintosh files.
    pub has_lone_returns: bool,
}

/// Removes a byte-order mark, converts UTF-16 to UTF-8, and turns CR into LF if the file has no LF.
/// Other bytes stay as they are, because a string literal in a legacy code page must be printed
/// unchanged. CRLF stays too, so that offsets still point into the file; every lexer treats CR as
/// whitespace.
pub(super) fn decode(mut contents: Vec<u8>) -> (Vec<u8>, Encoding) {
    let (marked, mark_length) = encoding_rs::Encoding::for_bom(&contents).unzip();
    contents.drain(..mark_length.unwrap_or(0));
    if let Some(utf16) = marked.filter(|&marked| marked != UTF_8) {
        contents = utf16.decode_without_bom_handling(&contents).0.into_owned().into();
    }
    let has_lone_returns = memchr::memchr(b'\n', &contents).is_none() && contents.contains(&b'\r');
    if has_lone_returns {
        replace(&mut contents, b'\r', b'\n');
    }
    (contents, Encoding { marked, has_lone_returns })
}

impl Encoding {
    /// Returns the number of bytes that were removed from the start of a UTF-8 file.
    pub fn skipped_bytes(self) -> usize {
        if self.marked == Some(UTF_8) { BYTE_ORDER_MARK.len() } else { 0 }
    }

    /// Reverses [`decode`], except for any part of the file that was not valid UTF-16.
    pub fn encode(self, mut text: Vec<u8>) -> Vec<u8> {
        if self.has_lone_returns {
            replace(&mut text, b'\n', b'\r');
        }
        let Some(marked) = self.marked else { return text };
        let text = [BYTE_ORDER_MARK.as_bytes(), &text].concat();
        if marked == UTF_8 {
            return text;
        }
        // encoding_rs has no encoder for UTF-16.
        let bytes_of = if marked == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
        String::from_utf8_lossy(&text).encode_utf16().flat_map(bytes_of).collect()
    }
}

fn replace(text: &mut [u8], old: u8, new: u8) {
    text.iter_mut().filter(|byte| **byte == old).for_each(|byte| *byte = new);
}

pub(crate) fn is_utf16(contents: &[u8]) -> bool {
    encoding_rs::Encoding::for_bom(contents).is_some_and(|(marked, _)| marked != UTF_8)
}

/// Returns each line ending of a decoded text, which is LF or CRLF.
pub(crate) fn line_ends(text: &[u8]) -> impl Iterator<Item = &'static str> {
    memchr::memchr_iter(b'\n', text)
        .map(|end| if text[..end].ends_with(b"\r") { "\r\n" } else { "\n" })
}

/// Returns the line ending to use for a line that is added to a decoded text.
pub(crate) fn first_line_end(text: &[u8]) -> &'static str {
    line_ends(text).next().unwrap_or("\n")
}

/// Returns whether the start of the text has more control bytes than a text file would.
pub(super) fn looks_binary(text: &[u8]) -> bool {
    let sample = &text[..text.len().min(4096)];
    let controls = sample.iter().filter(|byte| matches!(byte, 0..=6 | 14..=26 | 28..=31)).count();
    controls >= 4 && controls * 25 > sample.len()
}

/// Returns the character that `bytes` start with, if they start with valid UTF-8.
pub(crate) fn first_character(bytes: &[u8]) -> Option<char> {
    bytes[..bytes.len().min(4)].utf8_chunks().next()?.valid().chars().next()
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn a_file_is_saved_as_it_was_read() {
        let files: [(&[u8], &[u8]); 6] = [
            (b"a\xE8\r\n", b"a\xE8\r\n"),
            (b"\xEF\xBB\xBFa\xE8\r", b"a\xE8\n"),
            (b"\xEF\xBB", b"\xEF\xBB"),
            (b"\xFF\xFEa\0\x3D\xD8\0\xDE", "a😀".as_bytes()),
            (b"\xFE\xFF\0a\0\r", b"a\n"),
            // Only the first U+FEFF is a byte-order mark.
            (b"\xFF\xFE\xFF\xFE", "\u{FEFF}".as_bytes()),
        ];
        for (file, expected) in files {
            let (text, encoding) = decode(file.into());
            assert_eq!(text, expected);
            assert_eq!(encoding.encode(text), file);
        }
    }

    #[test]
    fn invalid_utf16_becomes_replacement_characters() {
        assert_eq!(decode(b"\xFF\xFE\0\xD8a\0b".into()).0, "\u{FFFD}a\u{FFFD}".as_bytes());
    }
}

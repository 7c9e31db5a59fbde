//! Turns a file as an editor saved it into the text that the lexers read.

const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

/// Returns the text and how many bytes were cut from its front.
///
/// CRLF stays, so that offsets still point into the file: every lexer takes CR for a blank.
pub(super) fn decode(mut contents: Vec<u8>) -> (Vec<u8>, usize) {
    let mut skipped = 0;
    if is_utf16(&contents) {
        contents = from_utf16(&contents);
    } else if contents.starts_with(UTF8_MARK) {
        skipped = UTF8_MARK.len();
        contents.drain(..skipped);
    }
    // Old Macintosh files end their lines with CR alone.
    if memchr::memchr(b'\n', &contents).is_none() {
        contents.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
    }
    (contents, skipped)
}

pub(crate) fn is_utf16(contents: &[u8]) -> bool {
    matches!(contents, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..])
}

fn from_utf16(contents: &[u8]) -> Vec<u8> {
    let unit = if contents[0] == 0xFF { u16::from_le_bytes } else { u16::from_be_bytes };
    let (pairs, odd_byte) = contents[2..].as_chunks();
    let mut text: String = char::decode_utf16(pairs.iter().map(|&pair| unit(pair)))
        .map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect();
    if !odd_byte.is_empty() {
        text.push(char::REPLACEMENT_CHARACTER);
    }
    text.into_bytes()
}

/// Whether the start of the text has more control bytes than any text file would.
pub(super) fn looks_binary(text: &[u8]) -> bool {
    let sample = &text[..text.len().min(4096)];
    let controls = sample.iter().filter(|byte| matches!(byte, 0..=6 | 14..=26 | 28..=31)).count();
    controls >= 4 && controls * 25 > sample.len()
}

/// The character that `bytes` start with, if they start with valid UTF-8.
pub(crate) fn first_character(bytes: &[u8]) -> Option<char> {
    bytes[..bytes.len().min(4)].utf8_chunks().next()?.valid().chars().next()
}

//! Turns a file as an editor saved it into the text that the lexers read, and back.

const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

/// How a file was saved.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Encoding {
    mark: Mark,
    /// Old Macintosh files end their lines with CR alone.
    pub has_lone_returns: bool,
}

#[derive(Clone, Copy, Debug, Default)]
enum Mark {
    #[default]
    None,
    Utf8,
    Utf16LittleEndian,
    Utf16BigEndian,
}

/// CRLF stays, so that offsets still point into the file: every lexer takes CR for a blank.
pub(super) fn decode(mut contents: Vec<u8>) -> (Vec<u8>, Encoding) {
    let mark = Mark::of(&contents);
    match mark {
        Mark::None => {}
        Mark::Utf8 => drop(contents.drain(..UTF8_MARK.len())),
        Mark::Utf16LittleEndian => contents = from_utf16(&contents, u16::from_le_bytes),
        Mark::Utf16BigEndian => contents = from_utf16(&contents, u16::from_be_bytes),
    }
    let has_lone_returns = memchr::memchr(b'\n', &contents).is_none() && contents.contains(&b'\r');
    if has_lone_returns {
        replace(&mut contents, b'\r', b'\n');
    }
    (contents, Encoding { mark, has_lone_returns })
}

impl Mark {
    fn of(contents: &[u8]) -> Self {
        match contents {
            [0xFF, 0xFE, ..] => Mark::Utf16LittleEndian,
            [0xFE, 0xFF, ..] => Mark::Utf16BigEndian,
            _ if contents.starts_with(UTF8_MARK) => Mark::Utf8,
            _ => Mark::None,
        }
    }
}

impl Encoding {
    /// How many bytes were cut from the front of the file.
    pub fn skipped_bytes(self) -> usize {
        if matches!(self.mark, Mark::Utf8) { UTF8_MARK.len() } else { 0 }
    }

    /// Undoes [`decode`], except for what was not valid UTF-16.
    pub fn encode(self, mut text: Vec<u8>) -> Vec<u8> {
        if self.has_lone_returns {
            replace(&mut text, b'\n', b'\r');
        }
        match self.mark {
            Mark::None => text,
            Mark::Utf8 => [UTF8_MARK, &text].concat(),
            Mark::Utf16LittleEndian => to_utf16(&text, u16::to_le_bytes),
            Mark::Utf16BigEndian => to_utf16(&text, u16::to_be_bytes),
        }
    }
}

fn replace(text: &mut [u8], old: u8, new: u8) {
    text.iter_mut().filter(|byte| **byte == old).for_each(|byte| *byte = new);
}

fn to_utf16(text: &[u8], bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{FEFF}{}", String::from_utf8_lossy(text)).encode_utf16().flat_map(bytes_of).collect()
}

pub(crate) fn is_utf16(contents: &[u8]) -> bool {
    matches!(Mark::of(contents), Mark::Utf16LittleEndian | Mark::Utf16BigEndian)
}

fn from_utf16(contents: &[u8], unit: fn([u8; 2]) -> u16) -> Vec<u8> {
    let (pairs, odd_byte) = contents[2..].as_chunks();
    let mut text: String = char::decode_utf16(pairs.iter().map(|&pair| unit(pair)))
        .map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect();
    if !odd_byte.is_empty() {
        text.push(char::REPLACEMENT_CHARACTER);
    }
    text.into_bytes()
}

/// Each line end of a decoded text: LF or CRLF.
pub(crate) fn line_ends(text: &[u8]) -> impl Iterator<Item = &'static str> {
    memchr::memchr_iter(b'\n', text)
        .map(|end| if text[..end].ends_with(b"\r") { "\r\n" } else { "\n" })
}

/// What a new line of a decoded text should end with.
pub(crate) fn first_line_end(text: &[u8]) -> &'static str {
    line_ends(text).next().unwrap_or("\n")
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

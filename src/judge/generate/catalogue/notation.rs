//! Expands the notation of a catalogue entry, which the parent module describes.

/// An expanded entry. Each of its texts is either empty or ends with a line feed.
pub(super) struct CatalogueEntry {
    pub top: String,
    pub body: String,
    /// Whether `body` is the whole program.
    pub is_whole: bool,
    pub lacks_last_line_feed: bool,
    pub input: String,
}

impl CatalogueEntry {
    pub fn new(line: &str) -> Self {
        let (line, input) = line.split_once(" ← ").unwrap_or((line, ""));
        let (top, body) = line.split_once(" ‖ ").unwrap_or(("", line));
        // A `!` before a digit is part of a calculator's line, and is not notation.
        let whole = body.strip_prefix('!').filter(|rest| !rest.starts_with(char::is_numeric));
        Self {
            top: lines(top),
            body: lines(whole.unwrap_or(body).trim_end_matches('∅')),
            is_whole: whole.is_some(),
            lacks_last_line_feed: body.ends_with('∅'),
            input: lines(input),
        }
    }
}

fn lines(text: &str) -> String {
    if text.is_empty() {
        return String::new();
    }
    let spelt_out = replaced(text, ['«', '»'], repeated);
    spelt_out.replace('⏎', "\n").replace('␣', " ").replace('⇥', "\t") + "\n"
}

/// Returns the invalid and the corrected form of an entry.
pub(super) fn both_forms(line: &str) -> [String; 2] {
    [0, 1].map(|side| {
        replaced(line, ['⟦', '⟧'], |forms| {
            forms.split('¦').nth(side).unwrap_or_default().into()
        })
    })
}

/// Replaces each bracketed part of the text with the result of `replace` on its contents.
fn replaced(text: &str, brackets: [char; 2], replace: impl Fn(&str) -> String) -> String {
    let chunks = text.split(brackets).enumerate();
    chunks
        .map(|(index, chunk)| if index % 2 == 1 { replace(chunk) } else { chunk.into() })
        .collect()
}

fn repeated(count_and_text: &str) -> String {
    let (count, text) = count_and_text.split_once('×').unwrap_or_default();
    let copy = |index: u16| {
        let letters = [index / 26 % 26, index % 26].map(|digit| char::from(b'a' + digit as u8));
        text.replace('№', &(index + 1).to_string())
            .replace('§', &String::from_iter(letters))
            .replace('¶', &"n".repeat(usize::from(index) + 1))
    };
    (0..count.parse().unwrap_or(0)).map(copy).collect()
}

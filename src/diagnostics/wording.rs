//! Helpers for building messages: quoting source text safely, plurals and spelling suggestions.

use std::cell::Cell;

/// Returns a form of `character` that is safe to print. A character that could control a terminal,
/// reorder the text or break the line becomes a Unicode control picture or U+FFFD.
pub(super) fn printable_character(character: char) -> char {
    match character {
        '\t' => '\t',
        '\0'..='\x1F' => char::from_u32(0x2400 + character as u32).unwrap_or('?'),
        '\x7F' => '\u{2421}',
        '\u{80}'..='\u{9F}'
        | '\u{AD}'
        | '\u{61C}'
        | '\u{200B}'..='\u{200F}'
        | '\u{2028}'..='\u{202E}'
        | '\u{2060}'..='\u{2069}'
        | '\u{FEFF}' => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

pub(crate) fn printable(text: &str) -> String {
    text.chars().map(printable_character).collect()
}

/// Returns source text in backticks, made safe to print and truncated if it is long.
pub(crate) fn quoted(text: impl AsRef<[u8]>) -> String {
    const MAX_LENGTH: usize = 60;
    let text = text.as_ref();
    let start = String::from_utf8_lossy(&text[..text.len().min(4 * MAX_LENGTH + 4)]);
    let mut characters = start.chars().map(printable_character);
    let shown: String = characters.by_ref().take(MAX_LENGTH).collect();
    format!("`{shown}{}`", if characters.next().is_some() { "…" } else { "" })
}

/// Formats a count with its noun, as in "1 argument" or "2 arguments".
pub(crate) fn count_of(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Suggests corrections for misspelt names, by edit distance.
///
/// A speller stops suggesting after a fixed number of comparisons, so that a file with many errors
/// and many names does not take quadratic time.
#[derive(Default)]
pub(crate) struct Speller {
    names_compared: Cell<usize>,
}

impl Speller {
    const BUDGET: usize = 500_000;
    const MAX_NAME_LENGTH: usize = 48;

    /// Returns the candidate that is most similar to `name`, if any is similar enough.
    pub fn closest<'a>(
        &self,
        name: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Option<&'a str> {
        self.all_close(name, candidates).first().copied()
    }

    /// Returns the candidates that are similar to `name`, the closest first.
    pub fn all_close<'a>(
        &self,
        name: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Vec<&'a str> {
        if name.len() > Self::MAX_NAME_LENGTH || self.names_compared.get() > Self::BUDGET {
            return Vec::new();
        }
        let lower_case = name.to_ascii_lowercase();
        // Any one-letter name is one edit from any other, so only its case may differ.
        let allowed = if name.len() == 1 { 0 } else { name.len().div_ceil(3).min(3) };
        let mut close: Vec<_> = candidates
            .into_iter()
            .inspect(|_| self.names_compared.set(self.names_compared.get() + 1))
            .filter(|&candidate| {
                candidate != name && candidate.len().abs_diff(name.len()) <= allowed
            })
            .map(|candidate| {
                (strsim::osa_distance(&lower_case, &candidate.to_ascii_lowercase()), candidate)
            })
            .filter(|&(distance, _)| distance <= allowed)
            .collect();
        close.sort_unstable();
        close.into_iter().map(|(_, candidate)| candidate).collect()
    }
}

//! Diagnostics for characters that cannot start a token.

use super::{Code, Diagnostic, Edit, quoted};
use crate::source::{Span, first_character};

/// Returns the ASCII text that a word processor or a web page has probably replaced with
/// `character`. The text is empty for an invisible character.
fn ascii_form(character: char) -> Option<String> {
    let ascii = match character {
        '\u{A0}' | '\u{2000}'..='\u{200A}' | '\u{202F}' | '\u{205F}' | '\u{3000}' => ' ',
        '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}' => return Some(String::new()),
        '\u{2010}'..='\u{2015}' | '−' => '-',
        '“' | '”' | '„' | '″' | '«' | '»' | '‘' | '’' => '"',
        '×' | '·' | '∗' | '⋅' => '*',
        '÷' | '∕' | '⁄' => '/',
        '∣' | '¦' => '|',
        '\u{37E}' => ';',
        '≤' => return Some("<=".into()),
        '≥' => return Some(">=".into()),
        '≠' => return Some("!=".into()),
        '\u{FF01}'..='\u{FF5E}' => char::from_u32(character as u32 - 0xFEE0)?,
        _ => return None,
    };
    Some(ascii.into())
}

/// Decodes `byte` if it is a typographic quote, dash, space or operator in Windows-1252.
fn from_windows_1252(byte: u8) -> Option<char> {
    Some(match byte {
        0x91 => '‘',
        0x92 => '’',
        0x93 => '“',
        0x94 => '”',
        0x96 => '–',
        0x97 => '—',
        0xA0 | 0xD7 | 0xF7 => byte.into(),
        _ => return None,
    })
}

/// Returns the diagnostic for the unexpected character or byte at `offset`.
pub(crate) fn unexpected_character(text: &[u8], offset: u32) -> Diagnostic {
    let rest = &text[offset as usize..];
    let decoded = first_character(rest);
    let span = Span { start: offset, end: offset + decoded.map_or(1, char::len_utf8) as u32 };
    // A byte that is not valid UTF-8 most likely comes from a file saved on Windows.
    let Some(character) = decoded.or(from_windows_1252(rest[0])) else {
        return Diagnostic::new(
            Code::UnexpectedCharacter,
            format!("unexpected byte 0x{:02X}", rest[0]),
        )
        .label(span, "this is neither ASCII nor UTF-8")
        .help("remove it: outside comments and strings, a program is plain ASCII");
    };
    let name = unicode_names2::name(character).map(|name| format!(" {name}")).unwrap_or_default();
    let described = if character.is_ascii_graphic() {
        quoted([rest[0]])
    } else {
        format!("U+{:04X}{name}", character as u32)
    };
    // A word processor or a web page may have replaced an ASCII character with a look-alike.
    let Some(ascii) = ascii_form(character) else {
        let advice = if character.is_alphabetic() {
            "write names with the letters `a` to `z` and `A` to `Z`"
        } else {
            "remove it"
        };
        return Diagnostic::new(
            Code::UnexpectedCharacter,
            format!("unexpected character {described}"),
        )
        .label(span, "this has no meaning here")
        .help(advice);
    };
    let (label, help) = match ascii.as_str() {
        "" => ("an invisible character is here".into(), "delete it, or type the line again".into()),
        " " => ("this only looks like a space".into(), "type an ordinary space instead".into()),
        _ => {
            (format!("this only looks like `{ascii}`"), format!("type the ASCII `{ascii}` instead"))
        }
    };
    Diagnostic::new(Code::TypographicCharacter, format!("typographic character {described}"))
        .label(span, label)
        .help_with(help, ascii_edit(text, span, &ascii))
}

/// Returns the edit that replaces `character` with `ascii`. Two typographic quotes on one line are
/// replaced together, because fixing only one would leave the string unclosed.
fn ascii_edit(text: &[u8], character: Span, ascii: &str) -> Edit {
    let rest = &text[character.end as usize..];
    let after = rest[..rest.len().min(1_000)].utf8_chunks().next();
    let line = after.and_then(|chunk| chunk.valid().lines().next()).unwrap_or_default();
    let is_quote = |other: char| other == '"' || ascii_form(other).is_some_and(|form| form == "\"");
    match line.char_indices().find(|&(_, other)| ascii == "\"" && is_quote(other)) {
        Some((length, partner)) if partner != '"' => {
            let end = character.end + (length + partner.len_utf8()) as u32;
            Edit::replace(Span { end, ..character }, format!("\"{}\"", &line[..length]))
        }
        _ => Edit::replace(character, ascii),
    }
}

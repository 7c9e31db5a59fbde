//! Converts between byte offsets and LSP positions. A position counts UTF-16 code units, in lines
//! that end at LF, CRLF or CR.

use lsp_types::Position;

use crate::source::Span;

pub(super) struct Positions {
    /// The span of each line, without its line ending.
    lines: Vec<Span>,
    /// The non-ASCII characters, in order. A binary search in this list avoids scanning a long line
    /// again for each of its tokens.
    multibyte_characters: Vec<MultibyteCharacter>,
    /// The width of the byte-order mark: 1 if the editor's text starts with one, and otherwise 0.
    bom_units: u32,
}

/// A character that takes more than one byte in UTF-8.
struct MultibyteCharacter {
    span: Span,
    /// The number of UTF-16 code units from the start of the text to the end of this character.
    units: u32,
}

impl Positions {
    /// Builds the tables for `text`. A byte that is not valid UTF-8 counts as one code unit.
    pub fn of(text: &[u8], bom_units: u32) -> Self {
        let mut lines = Vec::new();
        let mut start = 0;
        for end in memchr::memchr2_iter(b'\r', b'\n', text) {
            if end >= start {
                lines.push(Span::from(start..end));
                start = end + if text[end..].starts_with(b"\r\n") { 2 } else { 1 };
            }
        }
        lines.push(Span::from(start..text.len()));
        let multibyte_characters =
            if text.is_ascii() { Vec::new() } else { multibyte_characters(text) };
        Self { lines, multibyte_characters, bom_units }
    }

    /// Converts an offset to a position. An offset inside a character or a line ending is treated
    /// as the start of that character or line ending.
    pub fn position(&self, offset: u32) -> Position {
        let number = self.lines.partition_point(|line| line.start <= offset) - 1;
        let line = self.lines[number];
        let units = self.units_before(offset.min(line.end)) - self.units_before(line.start);
        Position::new(number as u32, units + self.bom_units_on_line(number))
    }

    /// Converts a position to an offset. A position past the end of its line or of the text is
    /// clamped to that end.
    pub fn offset(&self, position: Position) -> u32 {
        let number = position.line as usize;
        let Some(line) = self.lines.get(number) else {
            return self.lines.last().map_or(0, |last| last.end);
        };
        let in_line = position.character.saturating_sub(self.bom_units_on_line(number));
        let units = self.units_before(line.start).saturating_add(in_line);
        let passed = self.multibyte_characters.partition_point(|each| each.units <= units);
        let offset = match passed.checked_sub(1).map(|last| &self.multibyte_characters[last]) {
            Some(last) => last.span.end.saturating_add(units - last.units),
            None => units,
        };
        let next_multibyte =
            self.multibyte_characters.get(passed).map_or(u32::MAX, |each| each.span.start);
        offset.min(next_multibyte).min(line.end)
    }

    /// Splits `span` into one part for each line that it covers.
    pub fn by_line(&self, span: Span) -> impl Iterator<Item = Span> {
        let first = self.lines.partition_point(|line| line.end <= span.start);
        let lines = self.lines[first..].iter().take_while(move |line| line.start < span.end);
        let clipped = move |line: &Span| Span {
            start: line.start.max(span.start),
            end: line.end.min(span.end),
        };
        lines.map(clipped).filter(|part| part.start < part.end)
    }

    pub fn line_around(&self, offset: u32) -> Span {
        self.lines[self.position(offset).line as usize]
    }

    fn units_before(&self, offset: u32) -> u32 {
        let passed = self.multibyte_characters.partition_point(|each| each.span.end <= offset);
        let offset = self
            .multibyte_characters
            .get(passed)
            .map_or(offset, |next| offset.min(next.span.start));
        match passed.checked_sub(1).map(|last| &self.multibyte_characters[last]) {
            Some(last) => last.units + (offset - last.span.end),
            None => offset,
        }
    }

    fn bom_units_on_line(&self, line_number: usize) -> u32 {
        if line_number == 0 { self.bom_units } else { 0 }
    }
}

fn multibyte_characters(text: &[u8]) -> Vec<MultibyteCharacter> {
    let mut found = Vec::new();
    let mut offset = 0;
    let mut units = 0;
    for chunk in text.utf8_chunks() {
        for character in chunk.valid().chars() {
            let span = Span::from(offset..offset + character.len_utf8());
            offset += character.len_utf8();
            units += character.len_utf16() as u32;
            found.extend((!character.is_ascii()).then_some(MultibyteCharacter { span, units }));
        }
        offset += chunk.invalid().len();
        units += chunk.invalid().len() as u32;
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn offsets_and_positions_of_every_character_round_trip() {
        let text = "aé😀\r\n\r€b\n\n😀😀c";
        let positions = Positions::of(text.as_bytes(), 1);
        let mut expected = Position::new(0, 1);
        for (offset, character) in text.char_indices() {
            if character != '\n' || !text[..offset].ends_with('\r') {
                assert_eq!(positions.position(offset as u32), expected);
                assert_eq!(positions.offset(expected), offset as u32);
                expected = match character {
                    '\r' | '\n' => Position::new(expected.line + 1, 0),
                    _ => Position::new(
                        expected.line,
                        expected.character + character.len_utf16() as u32,
                    ),
                };
            }
        }
        assert_eq!(positions.position(text.len() as u32), Position::new(4, 5));
    }

    #[test]
    fn an_invalid_position_is_clamped_to_the_nearest_valid_one_before_it() {
        let positions = Positions::of("😀é\r\nb".as_bytes(), 0);
        let offset = |line, character| positions.offset(Position::new(line, character));
        assert_eq!([offset(0, 1), offset(0, 9), offset(1, u32::MAX), offset(7, 0)], [0, 6, 9, 9]);
        let characters = [3, 5, 7].map(|offset| positions.position(offset).character);
        assert_eq!(characters, [0, 2, 3]);
    }
}

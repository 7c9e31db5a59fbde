//! The tokens of a text, to be placed one after the other. Comments go along with them: one that
//! started a line still does, and one that followed code still follows it.

use unicode_width::UnicodeWidthStr;

use super::is_line_end;
use crate::diagnostics::Edit;
use crate::lang::syntax::lexemes::{Highlight, Lexeme};
use crate::source::{self, Span};

/// Without a limit, deep nesting would make the text quadratically long.
const MAX_INDENTATION: usize = 200;
const TAB_WIDTH: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct LayoutStyle {
    /// What lines are indented with.
    pub indent_byte: u8,
    /// Otherwise blank lines in a row become one, and those around the text go.
    pub keeps_line_numbers: bool,
}

/// What stands before a token.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Spacing {
    Touch,
    Space,
    /// A blank line that is there stays.
    Line,
    /// A blank line.
    Paragraph,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub text: &'a [u8],
    pub highlight: Highlight,
    /// As it was written, it is not on the line of the token before it.
    pub is_on_new_line: bool,
    /// The grammar sees that line end.
    pub follows_line_end_token: bool,
}

/// A token or a comment.
struct Element<'a> {
    token: Token<'a>,
    span: Span,
    /// The blanks before it, as they were written.
    gap: Span,
    /// It is a comment that was written right under the comment that ends the line above.
    continues_comment: bool,
}

/// The new blanks before a piece, and where on the page they are.
#[derive(Clone, Copy)]
struct Placement {
    line_ends: usize,
    padding: usize,
    starts_line: bool,
    cursor: Cursor,
}

#[derive(Clone, Copy, Default)]
struct Cursor {
    line: usize,
    indentation: usize,
    column: usize,
}

pub(super) struct Page<'a> {
    text: &'a [u8],
    style: LayoutStyle,
    elements: Vec<Element<'a>>,
    /// Of the first pieces.
    placements: Vec<Placement>,
    cursor: Cursor,
    /// A line has ended since the last token was placed.
    has_broken: bool,
}

impl<'a> Page<'a> {
    pub fn new(text: &'a [u8], lexemes: &[Lexeme], style: LayoutStyle) -> Self {
        let mut elements: Vec<Element> = Vec::new();
        let mut is_on_new_line = false;
        let mut follows_line_end_token = false;
        for lexeme @ &Lexeme { highlight, span, .. } in lexemes {
            if is_line_end(lexeme, text) {
                follows_line_end_token = true;
                continue;
            }
            let gap =
                Span { start: elements.last().map_or(0, |last| last.span.end), end: span.start };
            is_on_new_line |= gap.of(text).contains(&b'\n');
            let token =
                Token { text: span.of(text), highlight, is_on_new_line, follows_line_end_token };
            let mut element = Element { token, span, gap, continues_comment: false };
            // gofmt moves such a comment to the indentation of the code, and IFJ20 follows gofmt.
            element.continues_comment = style.indent_byte == b' '
                && elements.last().is_some_and(|above| element.continues(above, text));
            elements.push(element);
            if highlight != Highlight::Comment {
                is_on_new_line = false;
                follows_line_end_token = false;
            }
        }
        let cursor = Cursor::default();
        Self { text, style, elements, placements: Vec::new(), cursor, has_broken: false }
    }

    /// The token that is to be placed next.
    pub fn next(&self) -> Option<Token<'a>> {
        self.upcoming().next()
    }

    pub fn upcoming(&self) -> impl Iterator<Item = Token<'a>> {
        let unplaced = &self.elements[self.placements.len()..];
        unplaced.iter().filter(|element| !element.is_comment()).map(|element| element.token)
    }

    /// Its text; empty at the end.
    pub fn next_text(&self) -> &'a [u8] {
        self.next().map_or(&[], |token| token.text)
    }

    /// Where the last token ends.
    pub fn column(&self) -> usize {
        self.cursor.column
    }

    /// Of the line on which the last token starts.
    pub fn indentation(&self) -> usize {
        self.cursor.indentation
    }

    /// Places the next token. The indentation counts if it starts a line, as a comment may force it to.
    pub fn put(&mut self, spacing: Spacing, indentation: usize) {
        self.put_comments(spacing, indentation);
        self.put_element(spacing, indentation);
        self.has_broken = false;
    }

    /// Places the comments before a `}` that `else` or `elif` follows. One that was written in the
    /// brace's column is about the next arm, and so stays outside the block.
    pub fn put_comments_on_next_arm(&mut self, inside: usize, outside: usize) {
        let unplaced = self.placements.len();
        let count =
            self.elements[unplaced..].iter().take_while(|element| element.is_comment()).count();
        for index in unplaced..unplaced + count {
            let [comment, closer] = [index, unplaced + count].map(|index| &self.elements[index]);
            let is_outside = comment.indentation(self.text) == closer.indentation(self.text);
            self.put_element(Spacing::Line, if is_outside { outside } else { inside });
        }
    }

    /// Places a `}` on a new line. The comments before it belong to the inside of its block.
    pub fn put_closer(&mut self, inside: usize, outside: usize) {
        self.put_comments(Spacing::Line, inside);
        self.has_broken = false;
        self.put(Spacing::Line, outside);
    }

    /// Places the comments before the next token, or at the end.
    pub fn put_comments(&mut self, spacing: Spacing, indentation: usize) {
        while self.elements.get(self.placements.len()).is_some_and(Element::is_comment) {
            self.put_element(spacing, indentation);
        }
    }

    fn put_element(&mut self, spacing: Spacing, indentation: usize) {
        let index = self.placements.len();
        let Some(element) = self.elements.get(index) else { return };
        if element.continues_comment {
            // It gets its blanks when the comment above it has been aligned.
            self.cursor = Cursor { line: self.cursor.line + 1, column: 0, ..self.cursor };
            let placement =
                Placement { line_ends: 1, padding: 0, starts_line: true, cursor: self.cursor };
            self.placements.push(placement);
            return self.cursor.advance(element.token.text);
        }
        let follows_comment = index > 0 && self.elements[index - 1].is_comment();
        let written = self.kept_line_ends(element.gap);
        let line_ends = match spacing {
            _ if index == 0 && !self.style.keeps_line_numbers => 0,
            _ if index == 0 || self.has_broken || element.is_comment() && written == 0 => written,
            Spacing::Line => written.max(1),
            Spacing::Paragraph => written.max(2),
            _ if element.is_comment() || follows_comment => written,
            _ => 0,
        };
        let starts_line = index == 0 || line_ends > 0;
        let padding = match (spacing, element.token.text) {
            _ if starts_line => indentation.min(MAX_INDENTATION),
            (Spacing::Touch, b")" | b"]" | b"," | b";") => 0,
            (Spacing::Touch, _) if !element.is_comment() && !follows_comment => 0,
            _ => 1,
        };
        if starts_line {
            self.cursor =
                Cursor { line: self.cursor.line + line_ends, indentation: padding, column: 0 };
            self.has_broken = true;
        }
        self.placements.push(Placement { line_ends, padding, starts_line, cursor: self.cursor });
        self.cursor.column += padding;
        self.cursor.advance(element.token.text);
    }

    fn kept_line_ends(&self, gap: Span) -> usize {
        let written = source::line_ends(gap.of(self.text)).count();
        if self.style.keeps_line_numbers { written } else { written.min(2) }
    }

    /// The edits that turn each gap into its placement.
    pub fn finish(mut self) -> Vec<Edit> {
        self.put_comments(Spacing::Line, 0);
        self.align_comments();
        let text = self.text;
        let usual = source::first_line_end(text);
        let mut edits = Vec::new();
        let mut fill = |gap: Span, line_ends: usize, pad_byte: u8, padding: usize| {
            // Each line end stays as it was, even in a file that mixes the kinds.
            let kinds = source::line_ends(gap.of(text)).chain(std::iter::repeat(usual));
            let mut filling: Vec<u8> = kinds.take(line_ends).flat_map(str::bytes).collect();
            filling.resize(filling.len() + padding, pad_byte);
            edits.extend((filling != gap.of(text)).then(|| Edit::replace(gap, filling)));
        };
        for (element, placement) in self.elements.iter().zip(&self.placements) {
            let pad_byte = if placement.starts_line { self.style.indent_byte } else { b' ' };
            fill(element.gap, placement.line_ends, pad_byte, placement.padding);
        }
        let start = self.elements.last().map_or(0, |last| last.span.end);
        let rest = Span { start, end: text.len() as u32 };
        let kept = if self.style.keeps_line_numbers { self.kept_line_ends(rest) } else { 0 };
        fill(rest, kept.max(usize::from(start > 0)), b' ', 0);
        edits
    }

    /// The comments that end lines in a row, of one indentation, start in one column.
    fn align_comments(&mut self) {
        let placements = &mut self.placements;
        let ends_code = |&index: &usize| {
            self.elements[index].is_comment()
                && (!placements[index].starts_line || self.elements[index].continues_comment)
                && placements.get(index + 1).is_none_or(|next| next.starts_line)
        };
        let comments: Vec<(usize, Cursor)> = (0..placements.len())
            .filter(ends_code)
            .map(|index| (index, placements[index].cursor))
            .collect();
        let runs = comments.chunk_by(|(_, upper), (_, lower)| {
            upper.line + 1 == lower.line && upper.indentation == lower.indentation
        });
        for run in runs {
            let widest = run.iter().map(|(_, cursor)| cursor.column).max().unwrap_or(0);
            for &(index, cursor) in run {
                placements[index].padding += (widest - cursor.column).min(MAX_INDENTATION);
            }
        }
        for index in (0..placements.len()).filter(|&index| self.elements[index].continues_comment) {
            let above = placements[index - 1];
            placements[index].padding = above.cursor.column + above.padding;
        }
    }
}

impl Element<'_> {
    fn is_comment(&self) -> bool {
        self.token.highlight == Highlight::Comment
    }

    /// The column in which it was written, if it starts a line.
    fn indentation(&self, text: &[u8]) -> Option<usize> {
        let starts_line = self.gap.start == 0 || self.gap.of(text).contains(&b'\n');
        starts_line.then(|| self.written_column(text))
    }

    fn written_column(&self, text: &[u8]) -> usize {
        let before = &text[..self.span.start as usize];
        let line = before.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
        let mut parts = line.split(|&byte| byte == b'\t').map(width);
        let first = parts.next().unwrap_or(0);
        parts.fold(first, |column, part| (column + 1).next_multiple_of(TAB_WIDTH) + part)
    }

    fn continues(&self, above: &Element, text: &[u8]) -> bool {
        let mut rest_of_line =
            text[self.span.end as usize..].iter().take_while(|&&byte| byte != b'\n');
        self.is_comment()
            && rest_of_line.all(u8::is_ascii_whitespace)
            && above.is_comment()
            && source::line_ends(self.gap.of(text)).count() == 1
            && (above.continues_comment || above.gap.start > 0 && !above.token.is_on_new_line)
            && !above.token.text.contains(&b'\n')
            && self.written_column(text) == above.written_column(text)
    }
}

/// In the columns of a terminal, where a Chinese character takes two and an accent none.
fn width(text: &[u8]) -> usize {
    String::from_utf8_lossy(text).width()
}

impl Cursor {
    /// A comment or a string may have several lines.
    fn advance(&mut self, text: &[u8]) {
        for (index, line) in text.split(|&byte| byte == b'\n').enumerate() {
            self.line += usize::from(index > 0);
            self.column = width(line) + if index > 0 { 0 } else { self.column };
        }
    }
}

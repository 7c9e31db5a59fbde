//! The formatter's output. A language's layout code places the tokens on a [`Page`] one by one, and
//! the page places the comments between them. A comment that started a line still starts one, and a
//! comment that followed code still follows that code.

use unicode_width::UnicodeWidthStr;

use super::is_line_end;
use crate::diagnostics::Edit;
use crate::lang::syntax::lexemes::{Highlight, Lexeme};
use crate::source::{self, Span};

/// The limit on indentation. Without it, the output for deep nesting would have quadratic size.
const MAX_INDENTATION: usize = 200;
const TAB_WIDTH: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct LayoutStyle {
    /// The character that lines are indented with: a space or a tab.
    pub indent_byte: u8,
    /// Whether every blank line is kept. If not, consecutive blank lines are merged into one, and
    /// blank lines at the start and the end of the text are removed.
    pub keeps_blank_lines: bool,
}

/// The whitespace that precedes a token.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Spacing {
    /// No whitespace.
    Touch,
    Space,
    /// A line break. If the source has a blank line here, it is kept.
    Line,
    /// A line break and a blank line.
    Paragraph,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub text: &'a [u8],
    pub highlight: Highlight,
    /// Whether, in the source, this token is on a later line than the previous token.
    pub is_on_new_line: bool,
    /// Whether a line ending that is itself a token of the grammar precedes this token.
    pub follows_line_end_token: bool,
}

/// A token or a comment.
struct Element<'a> {
    token: Token<'a>,
    span: Span,
    /// The whitespace that precedes this element in the source.
    gap: Span,
    /// Whether this is a comment that continues the trailing comment of the line above, because it
    /// was written directly under that comment.
    continues_comment: bool,
}

/// The new whitespace before an element: `line_ends` line breaks and then `padding` spaces or tabs.
/// `cursor` is the position on the page at which the padding starts.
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
    /// The placement of each element that has been placed so far. They are a prefix of `elements`.
    placements: Vec<Placement>,
    cursor: Cursor,
    /// Whether a comment placed since the last token has started a line. That comment has then
    /// taken the line break that the next token's `Spacing` asks for.
    comment_started_line: bool,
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
            // A continued comment is indented to an exact column, which needs spaces. With tabs
            // (IFJ20), it gets the indentation of the code instead, as in gofmt.
            element.continues_comment = style.indent_byte == b' '
                && elements.last().is_some_and(|above| element.continues(above, text));
            elements.push(element);
            if highlight != Highlight::Comment {
                is_on_new_line = false;
                follows_line_end_token = false;
            }
        }
        let cursor = Cursor::default();
        Self { text, style, elements, placements: Vec::new(), cursor, comment_started_line: false }
    }

    /// Returns the next token to be placed.
    pub fn next(&self) -> Option<Token<'a>> {
        self.upcoming().next()
    }

    pub fn upcoming(&self) -> impl Iterator<Item = Token<'a>> {
        let unplaced = &self.elements[self.placements.len()..];
        unplaced.iter().filter(|element| !element.is_comment()).map(|element| element.token)
    }

    /// Returns the text of the next token, which is empty at the end of the input.
    pub fn next_text(&self) -> &'a [u8] {
        self.next().map_or(&[], |token| token.text)
    }

    /// Returns the column at which the last placed token ends.
    pub fn column(&self) -> usize {
        self.cursor.column
    }

    /// Returns the indentation of the line on which the last placed token starts.
    pub fn indentation(&self) -> usize {
        self.cursor.indentation
    }

    /// Places the next token, and the comments before it. `indentation` is used if the token starts
    /// a line, which a comment can force even when `spacing` does not ask for it.
    pub fn put(&mut self, spacing: Spacing, indentation: usize) {
        self.put_comments(spacing, indentation);
        self.put_element(spacing, indentation);
        self.comment_started_line = false;
    }

    /// Places the comments before a `}` that is followed by `else` or `elif`. A comment that was
    /// written in the brace's column describes the next branch, so it gets the outer indentation.
    pub fn put_comments_before_else(&mut self, inside: usize, outside: usize) {
        let unplaced = self.placements.len();
        let count =
            self.elements[unplaced..].iter().take_while(|element| element.is_comment()).count();
        for index in unplaced..unplaced + count {
            let [comment, closer] = [index, unplaced + count].map(|index| &self.elements[index]);
            let is_outside = comment.indentation(self.text) == closer.indentation(self.text);
            self.put_element(Spacing::Line, if is_outside { outside } else { inside });
        }
    }

    /// Places a `}` on a new line. The comments before it are indented as part of its block.
    pub fn put_closer(&mut self, inside: usize, outside: usize) {
        self.put_comments(Spacing::Line, inside);
        self.comment_started_line = false;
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
            // `align_comments` sets the padding, after it has aligned the comment above.
            self.cursor = Cursor { line: self.cursor.line + 1, column: 0, ..self.cursor };
            let placement =
                Placement { line_ends: 1, padding: 0, starts_line: true, cursor: self.cursor };
            self.placements.push(placement);
            return self.cursor.advance(element.token.text);
        }
        let follows_comment = index > 0 && self.elements[index - 1].is_comment();
        let in_source = self.kept_line_ends(element.gap);
        let line_ends = match spacing {
            _ if index == 0 && !self.style.keeps_blank_lines => 0,
            // The text starts here, or a comment has taken the break that `spacing` asks for.
            _ if index == 0 || self.comment_started_line => in_source,
            // A trailing comment stays on its line, whatever `spacing` asks for.
            _ if element.is_comment() && in_source == 0 => 0,
            Spacing::Line => in_source.max(1),
            Spacing::Paragraph => in_source.max(2),
            // Breaks next to a comment are kept, so that no code moves into a line comment.
            _ if element.is_comment() || follows_comment => in_source,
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
            self.comment_started_line = true;
        }
        self.placements.push(Placement { line_ends, padding, starts_line, cursor: self.cursor });
        self.cursor.column += padding;
        self.cursor.advance(element.token.text);
    }

    fn kept_line_ends(&self, gap: Span) -> usize {
        let in_source = source::line_ends(gap.of(self.text)).count();
        if self.style.keeps_blank_lines { in_source } else { in_source.min(2) }
    }

    /// Returns the edits that turn the source's whitespace into that of the placements.
    pub fn finish(mut self) -> Vec<Edit> {
        self.put_comments(Spacing::Line, 0);
        self.align_comments();
        let text = self.text;
        let default_line_end = source::first_line_end(text);
        let mut edits = Vec::new();
        let mut fill = |gap: Span, line_ends: usize, pad_byte: u8, padding: usize| {
            // Each line ending keeps its form (LF or CRLF), even in a file that mixes the forms.
            let kinds = source::line_ends(gap.of(text)).chain(std::iter::repeat(default_line_end));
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
        let kept = if self.style.keeps_blank_lines { self.kept_line_ends(rest) } else { 0 };
        fill(rest, kept.max(usize::from(start > 0)), b' ', 0);
        edits
    }

    /// Aligns trailing comments in one column, if they are on consecutive lines that have the same
    /// indentation.
    fn align_comments(&mut self) {
        let placements = &mut self.placements;
        let is_trailing_comment = |&index: &usize| {
            self.elements[index].is_comment()
                && (!placements[index].starts_line || self.elements[index].continues_comment)
                && placements.get(index + 1).is_none_or(|next| next.starts_line)
        };
        let comments: Vec<(usize, Cursor)> = (0..placements.len())
            .filter(is_trailing_comment)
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

    /// Returns the element's column in the source, if the element starts a line there.
    fn indentation(&self, text: &[u8]) -> Option<usize> {
        let starts_line = self.gap.start == 0 || self.gap.of(text).contains(&b'\n');
        starts_line.then(|| self.source_column(text))
    }

    fn source_column(&self, text: &[u8]) -> usize {
        let before = &text[..self.span.start as usize];
        let line = before.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
        let mut parts = line.split(|&byte| byte == b'\t').map(width);
        let first = parts.next().unwrap_or(0);
        parts.fold(first, |column, part| (column + 1).next_multiple_of(TAB_WIDTH) + part)
    }

    /// Returns whether this element is a comment that continues the trailing comment `above`.
    fn continues(&self, above: &Element, text: &[u8]) -> bool {
        let mut rest_of_line =
            text[self.span.end as usize..].iter().take_while(|&&byte| byte != b'\n');
        self.is_comment()
            && rest_of_line.all(u8::is_ascii_whitespace)
            && above.is_comment()
            && source::line_ends(self.gap.of(text)).count() == 1
            && (above.continues_comment || above.gap.start > 0 && !above.token.is_on_new_line)
            && !above.token.text.contains(&b'\n')
            && self.source_column(text) == above.source_column(text)
    }
}

/// Returns the width in terminal columns: 2 for a Chinese character, 0 for a combining accent.
fn width(text: &[u8]) -> usize {
    String::from_utf8_lossy(text).width()
}

impl Cursor {
    /// Moves the cursor past `text`, which may be a comment or a string of several lines.
    fn advance(&mut self, text: &[u8]) {
        for (index, line) in text.split(|&byte| byte == b'\n').enumerate() {
            self.line += usize::from(index > 0);
            self.column = width(line) + if index > 0 { 0 } else { self.column };
        }
    }
}

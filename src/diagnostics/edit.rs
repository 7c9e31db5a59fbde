//! A replacement of one span of source text, as used by suggested fixes, the formatter and
//! renaming.

use crate::source::Span;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Edit {
    pub span: Span,
    pub replacement: Vec<u8>,
}

impl Edit {
    pub fn replace(span: Span, replacement: impl AsRef<[u8]>) -> Self {
        Self { span, replacement: replacement.as_ref().into() }
    }

    pub fn insert(offset: u32, text: impl AsRef<[u8]>) -> Self {
        Self::replace(Span::empty(offset), text)
    }

    pub fn remove(span: Span) -> Self {
        Self::replace(span, "")
    }

    /// Returns an equivalent edit, without the suffix that the old and the new text have in common.
    pub fn narrowed(mut self, text: &[u8]) -> Self {
        let pairs = self.span.of(text).iter().rev().zip(self.replacement.iter().rev());
        let unchanged = pairs.take_while(|(old, new)| old == new).count();
        self.span.end -= unchanged as u32;
        self.replacement.truncate(self.replacement.len() - unchanged);
        self
    }

    /// Returns the offset at which the replacement ends in the edited text.
    pub fn new_end(&self) -> u32 {
        self.span.start + self.replacement.len() as u32
    }

    /// Maps an offset in the original text to the edited text. An offset inside the replaced span
    /// maps to the end of the replacement.
    pub fn moved(&self, offset: u32) -> u32 {
        if offset < self.span.start {
            offset
        } else {
            self.new_end() + offset.saturating_sub(self.span.end)
        }
    }

    /// Maps a span of the edited text back to the original text. An endpoint that lies inside the
    /// replacement moves outwards, to the boundary of the replaced span.
    pub fn original_span(&self, span: Span) -> Span {
        let before = |offset: u32, if_inside: u32| match offset.checked_sub(self.new_end()) {
            Some(distance) => self.span.end + distance,
            None if offset <= self.span.start => offset,
            None => if_inside,
        };
        Span { start: before(span.start, self.span.start), end: before(span.end, self.span.end) }
    }

    /// Returns `text` with all the edits applied. They must be sorted by offset and must not
    /// overlap.
    pub fn apply_all(edits: &[Edit], text: &[u8]) -> Vec<u8> {
        let mut changed = Vec::with_capacity(text.len());
        let mut done = 0;
        for edit in edits {
            changed.extend(Span { start: done, end: edit.span.start }.of(text));
            changed.extend(&edit.replacement);
            done = edit.span.end;
        }
        changed.extend(&text[done as usize..]);
        changed
    }

    /// Returns the part `within` of `text`, with the edit applied. `within` must contain the edit's
    /// whole span.
    pub fn applied(&self, text: &[u8], within: Span) -> Vec<u8> {
        let before = Span { start: within.start, end: self.span.start };
        let after = Span { start: self.span.end, end: within.end };
        [before.of(text), &self.replacement, after.of(text)].concat()
    }
}

//! A change to a source's text, as a report's help proposes it.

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

    /// The part `within` of `text`, after the change. It must hold the whole span.
    pub fn applied(&self, text: &[u8], within: Span) -> Vec<u8> {
        let before = Span { start: within.start, end: self.span.start };
        let after = Span { start: self.span.end, end: within.end };
        [before.of(text), &self.replacement, after.of(text)].concat()
    }
}

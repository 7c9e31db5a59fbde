//! Records the repairs made to a text, and maps spans and diagnostics back to the original text.

use rustc_hash::FxHashSet;

use crate::diagnostics::{Code, Diagnostic, Diagnostics, Edit};
use crate::source::Span;

#[derive(Default)]
pub(crate) struct RepairedText {
    /// The edits in the order applied. Each span refers to the text just before that edit.
    pub(super) edits: Vec<Edit>,
    /// The lines of the original text that contain a syntax error.
    pub(super) invalid_lines: Vec<Span>,
    /// The functions of the original text whose block structure is only a guess. The errors that
    /// the checker (semantic analysis) finds in them could mislead, so they are dropped.
    unreliable_parts: Vec<Span>,
}

impl RepairedText {
    pub(super) fn add_unreliable_part(&mut self, part: Span) {
        self.unreliable_parts.push(self.original(part));
    }

    /// Maps a span of the repaired text to the original text, by undoing the edits in reverse.
    pub fn original(&self, span: Span) -> Span {
        self.edits.iter().rev().fold(span, |span, edit| edit.original_span(span))
    }

    pub(super) fn in_original(&self, diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.moved(|span| self.original(span))
    }

    /// Reports those of the checker's `errors` that no repair can have caused.
    pub(super) fn forward_errors(
        &self,
        errors: Vec<Diagnostic>,
        original: &[u8],
        diagnostics: &mut Diagnostics,
    ) {
        let unreliable_words =
            self.unreliable_parts.iter().flat_map(|part| words(part.of(original))).collect();
        for error in errors {
            let error = self.in_original(error);
            if !self.may_have_caused(&error, original, &unreliable_words) {
                diagnostics.error(|| error);
            }
        }
    }

    fn may_have_caused(
        &self,
        error: &Diagnostic,
        original: &[u8],
        unreliable_words: &FxHashSet<&[u8]>,
    ) -> bool {
        let is = |code: Code| error.code() == code.name();
        let is_affected = |span: Span| {
            let contains_span = |part: &Span| part.start <= span.start && span.start < part.end;
            self.invalid_lines.iter().any(|line| line.start <= span.end && span.start <= line.end)
                || self.unreliable_parts.iter().any(contains_span)
        };
        // Missing punctuation may have joined a name's definition to the next or previous word, and
        // a missing brace may have moved the definition into another block.
        let may_be_hidden = |name: Span| {
            let name = name.of(original);
            let mut on_invalid_lines =
                self.invalid_lines.iter().flat_map(|line| words(line.of(original)));
            unreliable_words.contains(name)
                || on_invalid_lines.any(|word| word.starts_with(name) || word.ends_with(name))
        };
        let is_unknown_name = is(Code::UndefinedName) || is(Code::UnknownFunction);
        is(Code::EntryPoint)
            || error.spans().any(is_affected)
            || is_unknown_name && error.spans().next().is_some_and(may_be_hidden)
    }
}

fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&byte| !is_in_word(byte))
}

pub(crate) fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

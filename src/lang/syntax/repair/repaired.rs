//! How a faulty text has been mended, with the way back to the original.

use rustc_hash::FxHashSet;

use crate::diagnostics::{Code, Diagnostic, Diagnostics, Edit};
use crate::source::Span;

#[derive(Default)]
pub(crate) struct RepairedText {
    /// In the order of their making, each with its span in the text as it then was.
    pub(super) edits: Vec<Edit>,
    /// The lines of the original that have a slip.
    pub(super) invalid_lines: Vec<Span>,
    /// Its functions whose blocks may not be as they were meant, so that checking would mislead.
    unreliable_parts: Vec<Span>,
}

impl RepairedText {
    pub(super) fn add_unreliable_part(&mut self, part: Span) {
        self.unreliable_parts.push(self.original(part));
    }

    pub fn original(&self, span: Span) -> Span {
        self.edits.iter().rev().fold(span, |span, edit| edit.undone(span))
    }

    pub(super) fn in_original(&self, diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.moved(|span| self.original(span))
    }

    /// Reports those errors of the mended text that no repair can have caused.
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
        // A lost mark may have joined the name's definition to its neighbour, and a lost brace may
        // have put it into a block.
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

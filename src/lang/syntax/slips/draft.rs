//! A faulty text as it is being mended, with the way back to the original.

use rustc_hash::FxHashSet;

use crate::diagnostics::{Code, Diagnostic, Edit, Reports};
use crate::source::Span;

pub(crate) struct Draft {
    text: Vec<u8>,
    /// In the order of their making, each with its span in the text as it then was.
    edits: Vec<Edit>,
    /// The lines of the original that have a slip.
    faulty_lines: Vec<Span>,
    /// Its functions whose blocks may not be as they were meant, so that checking would mislead.
    doubtful_parts: Vec<Span>,
}

impl Draft {
    pub(super) fn of(text: &[u8]) -> Self {
        Self {
            text: text.into(),
            edits: Vec::new(),
            faulty_lines: Vec::new(),
            doubtful_parts: Vec::new(),
        }
    }

    pub fn text(&self) -> &[u8] {
        &self.text
    }

    pub(super) fn apply(&mut self, edit: Edit) {
        self.text = edit.applied(&self.text, Span::from(0..self.text.len()));
        self.edits.push(edit);
    }

    pub(super) fn with_faults(self, faulty_lines: Vec<Span>, doubtful_parts: Vec<Span>) -> Self {
        Self { faulty_lines, doubtful_parts, ..self }
    }

    pub fn original(&self, span: Span) -> Span {
        self.edits.iter().rev().fold(span, |span, edit| edit.undone(span))
    }

    pub(super) fn in_original(&self, report: Diagnostic) -> Diagnostic {
        report.moved(|span| self.original(span))
    }

    /// Lets `check` look at the mended text, and passes on the errors that no repair can have caused.
    pub fn check(
        &self,
        original: &[u8],
        reports: &mut Reports,
        check: impl FnOnce(&[u8], &mut Reports),
    ) {
        const MOST_ERRORS: usize = 1_000;
        let mut found = Reports::new(Some(MOST_ERRORS));
        check(&self.text, &mut found);
        let doubtful_words =
            self.doubtful_parts.iter().flat_map(|part| words(part.of(original))).collect();
        for error in found.into_errors() {
            let error = self.in_original(error);
            if !self.may_have_caused(&error, original, &doubtful_words) {
                reports.error(|| error);
            }
        }
    }

    fn may_have_caused(
        &self,
        error: &Diagnostic,
        original: &[u8],
        doubtful_words: &FxHashSet<&[u8]>,
    ) -> bool {
        let is = |code: Code| error.code() == code.name();
        let is_faulty = |span: Span| {
            let is_doubtful = |part: &Span| part.start <= span.start && span.start < part.end;
            self.faulty_lines.iter().any(|line| line.start <= span.end && span.start <= line.end)
                || self.doubtful_parts.iter().any(is_doubtful)
        };
        // A lost mark may have joined the name's definition to its neighbour, and a lost brace may
        // have put it into a block.
        let may_be_hidden = |name: Span| {
            let name = name.of(original);
            let mut on_faulty_lines =
                self.faulty_lines.iter().flat_map(|line| words(line.of(original)));
            doubtful_words.contains(name)
                || on_faulty_lines.any(|word| word.starts_with(name) || word.ends_with(name))
        };
        let is_unknown_name = is(Code::UndefinedName) || is(Code::UnknownFunction);
        is(Code::EntryPoint)
            || error.spans().any(is_faulty)
            || is_unknown_name && error.spans().next().is_some_and(may_be_hidden)
    }
}

fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&byte| !is_in_word(byte))
}

pub(crate) fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

//! A faulty text as it is being mended, with the way back to the original.

use crate::diagnostics::{Code, Diagnostic, Edit, Reports};
use crate::source::Span;

pub(crate) struct Draft {
    text: Vec<u8>,
    /// In the order of their making, each with its span in the text as it then was.
    edits: Vec<Edit>,
    /// The lines of the original that have a slip.
    faulty_lines: Vec<Span>,
    is_trusted: bool,
}

impl Draft {
    pub(super) fn of(text: &[u8]) -> Self {
        Self { text: text.into(), edits: Vec::new(), faulty_lines: Vec::new(), is_trusted: true }
    }

    pub(super) fn text(&self) -> &[u8] {
        &self.text
    }

    pub(super) fn apply(&mut self, edit: Edit) {
        self.text = edit.applied(&self.text, Span::from(0..self.text.len()));
        self.edits.push(edit);
    }

    /// Says that the blocks may not be as they were meant, so that checking would only mislead.
    pub(super) fn distrust(&mut self) {
        self.is_trusted = false;
    }

    pub(super) fn with_faulty_lines(self, faulty_lines: Vec<Span>) -> Self {
        Self { faulty_lines, ..self }
    }

    pub(super) fn original(&self, span: Span) -> Span {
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
        if !self.is_trusted {
            return;
        }
        let mut found = Reports::new(Some(MOST_ERRORS));
        check(&self.text, &mut found);
        for error in found.into_errors() {
            let error = self.in_original(error);
            if !self.may_have_caused(&error, original) {
                reports.error(|| error);
            }
        }
    }

    fn may_have_caused(&self, error: &Diagnostic, original: &[u8]) -> bool {
        let is = |code: Code| error.code() == code.name();
        let is_faulty = |span: Span| {
            self.faulty_lines.iter().any(|line| line.start <= span.end && span.start <= line.end)
        };
        // A lost mark may have joined the name's definition to its neighbour.
        let may_be_joined = |name: Span| {
            let name = name.of(original);
            let lines = self.faulty_lines.iter().map(|line| line.of(original));
            let mut words = lines.flat_map(|line| line.split(|&byte| !is_in_word(byte)));
            words.any(|word| word.starts_with(name) || word.ends_with(name))
        };
        let is_unknown_name = is(Code::UndefinedName) || is(Code::UnknownFunction);
        is(Code::EntryPoint)
            || error.spans().any(is_faulty)
            || is_unknown_name && error.spans().next().is_some_and(may_be_joined)
    }
}

pub(super) fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

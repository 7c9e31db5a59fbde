//! The text that `advcalc emit ast` prints: `(kind@start..end children…)`.

use std::fmt::{Display, Write};

use super::descend;
use crate::source::Span;

/// Deeper lines are not indented further, so that the text stays linear in size.
pub(crate) const DEEPEST_INDENT: usize = 100;

#[derive(Default)]
pub(crate) struct TreeWriter {
    text: String,
    depth: usize,
}

impl TreeWriter {
    /// A node on a line of its own, as for a statement.
    pub fn line(&mut self, kind: impl Display, span: Span, children: impl FnOnce(&mut Self)) {
        if !self.text.is_empty() {
            self.text.push('\n');
        }
        self.text.extend(std::iter::repeat_n("  ", self.depth.min(DEEPEST_INDENT)));
        self.depth += 1;
        self.write_node(kind, span, children);
        self.depth -= 1;
    }

    /// A node on the current line, as for an expression.
    pub fn node(&mut self, kind: impl Display, span: Span, children: impl FnOnce(&mut Self)) {
        self.text.push(' ');
        self.write_node(kind, span, children);
    }

    pub fn leaf(&mut self, text: impl Display) {
        let _ = write!(self.text, " {text}");
    }

    fn write_node(&mut self, kind: impl Display, span: Span, children: impl FnOnce(&mut Self)) {
        let _ = write!(self.text, "({kind}@{}..{}", span.start, span.end);
        descend(|| children(self));
        self.text.push(')');
    }

    pub fn finish(self) -> String {
        if self.text.is_empty() { self.text } else { self.text + "\n" }
    }
}

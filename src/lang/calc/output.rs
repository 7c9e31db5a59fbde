//! The output of a calculator program.

use super::IntegerType;
use crate::diagnostics::printable;
use crate::runtime::style::{self, Base};
use crate::source::Span;

/// A longer label does not make the others wider.
const MAX_ALIGNED_LABEL: usize = 40;

/// The output of one statement.
#[derive(Clone, Copy)]
pub(crate) enum Answer {
    /// `span` is the expression that has the value.
    Value {
        ty: IntegerType,
        value: i64,
        span: Span,
    },
    Error,
}

impl Answer {
    pub const ERROR_TEXT: &str = "Error!\n";
}

/// How values are printed.
#[derive(Clone)]
pub(crate) struct OutputFormat {
    /// Each value is printed in all these bases, on one line.
    pub bases: Vec<Base>,
    /// Whether the text of each expression is printed before its value.
    pub has_labels: bool,
    /// The width to which labels are padded.
    label_width: usize,
}

impl Default for OutputFormat {
    fn default() -> Self {
        Self::in_bases(&[Base::Decimal])
    }
}

impl OutputFormat {
    pub fn in_bases(bases: &[Base]) -> Self {
        Self { bases: bases.into(), has_labels: false, label_width: 0 }
    }

    /// Returns the base if nothing else is printed for a value. Only then is [`Base::All`] a table.
    pub fn only_base(&self) -> Option<Base> {
        if let ([base], false) = (&self.bases[..], self.has_labels) { Some(*base) } else { None }
    }

    /// Makes room for the label of the expression at `span`, so that the values line up.
    pub fn align_with(&mut self, span: Span) {
        let width = (span.end - span.start) as usize;
        if width <= MAX_ALIGNED_LABEL {
            self.label_width = self.label_width.max(width);
        }
    }

    pub(super) fn label(&self, expression: Span, text: &[u8]) -> Option<String> {
        let written = || printable(&String::from_utf8_lossy(expression.of(text)));
        self.has_labels.then(|| format!("{:1$} = ", written(), self.label_width))
    }

    /// Appends a line for a statement of the program `text`.
    #[inline]
    pub fn append_line(&self, answer: Answer, text: &[u8], output: &mut Vec<u8>) {
        match (answer, self.only_base()) {
            (Answer::Error, _) => output.extend(Answer::ERROR_TEXT.bytes()),
            (Answer::Value { ty, value, .. }, Some(base)) => {
                ty.style(base).append_line(value, output)
            }
            _ => self.append_row(&[answer], text, output),
        }
    }

    /// Appends values on one line, as compiled code does with the runtime's `fields`.
    pub(super) fn append_row(&self, answers: &[Answer], text: &[u8], output: &mut Vec<u8>) {
        let mut line = Vec::new();
        for &answer in answers {
            let Answer::Value { ty, value, span } = answer else { continue };
            if let Some(label) = self.label(span, text) {
                style::append_label(label.as_bytes(), &mut line);
            }
            self.bases.iter().for_each(|&base| ty.style(base).append_field(value, &mut line));
        }
        style::end_fields(&mut line);
        output.extend(line);
    }
}

/// Returns the line that AdvCalc++ prints for an invalid source line, without the line feed.
pub(crate) fn error_line(number: u32) -> String {
    format!("Error on line {number}!")
}

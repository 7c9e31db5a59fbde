//! The problems that a row can have.

use std::ops::Range;

use super::cells::SplitError;

/// A problem in a row, with the text for its diagnostic.
pub(crate) struct RowError {
    pub message: String,
    /// The range of the row that contains the problem.
    pub part: Range<usize>,
    pub help: String,
    pub kind: RowErrorKind,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum RowErrorKind {
    Invalid,
    /// A quoted cell has not ended, so the row may continue on the next line.
    OpenQuote,
    /// A quote does not start a cell after all, so the lines after it are rows of their own.
    StrayQuote,
    /// The row is invalid unless a header follows, which makes it a title.
    PossibleTitle,
    /// The row has been skipped as a comment, but it looks like data.
    PossibleData,
    /// The row is a comment that deserves a warning unless the table turns out to have a header.
    PossibleHeader,
}

impl RowError {
    pub fn new(message: impl Into<String>, part: Range<usize>, help: impl Into<String>) -> Self {
        Self { message: message.into(), part, help: help.into(), kind: RowErrorKind::Invalid }
    }
}

impl From<SplitError> for RowError {
    fn from(error: SplitError) -> Self {
        use RowErrorKind::{Invalid, OpenQuote, StrayQuote};
        const QUOTE: [&str; 2] = [
            "a quoted field is not closed",
            "end the field with `\"`, and write a quote inside it as `\"\"`",
        ];
        let (kind, offset, [message, help]) = match error {
            SplitError::OpenQuote(offset) => (OpenQuote, offset, QUOTE),
            SplitError::StrayQuote(offset) => (StrayQuote, offset, QUOTE),
            SplitError::EmptyCell(offset) => (
                Invalid,
                offset,
                ["a field is empty", "write a number before this separator, or remove it"],
            ),
            SplitError::MixedSeparators(offset) => (
                Invalid,
                offset,
                [
                    "the row mixes commas and semicolons",
                    "use one separator; a number cannot have a decimal comma or grouped digits",
                ],
            ),
        };
        Self { kind, ..Self::new(message, offset..offset + 1, help) }
    }
}

/// Returns the range of a row without the spaces around it.
pub(super) fn whole(row: &[u8]) -> Range<usize> {
    let start = row.len() - row.trim_ascii_start().len();
    start..start + row.trim_ascii().len()
}

//! Tells a comment from a row of data that starts with `#`, such as `#N/A,4` or `#ff8800`.

use super::cells::{self, Separator, SplitError};
use super::error::{RowError, RowErrorKind, whole};
use super::layout::{Inputs, Layout};

/// The starts of the error values that English spreadsheets show after a `#`.
const SPREADSHEET_ERRORS: [&[u8]; 9] =
    [b"N/A", b"DIV/0!", b"VALUE!", b"REF!", b"NAME?", b"NUM!", b"NULL!", b"SPILL!", b"CALC!"];

impl Layout {
    /// Returns whether the `#` at the start of `row` is only text in a column that is not used.
    /// `rest` is the text after the `#`.
    pub fn is_text_column(&self, row: &[u8], rest: &[u8]) -> bool {
        let is_after_empty_cell =
            self.separator == Separator::Byte(b'\t') && row.starts_with(b"\t");
        let is_comment = self.has_comments || rest.first().is_none_or(cells::is_blank);
        let has_cells = matches!(self.separator, Separator::Byte(byte) if rest.contains(&byte));
        is_after_empty_cell || !self.columns.contains(&0) && has_cells && !is_comment
    }

    /// Fails if a row that starts with `#` is not a comment, or may not be one.
    pub fn check_comment(&self, row: &[u8], inputs: &mut Inputs) -> Result<(), RowError> {
        let rest = &row.trim_ascii_start()[1..];
        let is_used = self.columns.contains(&0);
        if is_used && SPREADSHEET_ERRORS.iter().any(|error| rest.starts_with(error)) {
            return self.read_cells(row, inputs).map(drop);
        }
        let is_prose = is_used && rest.first().is_none_or(cells::is_blank);
        match self.split(row, inputs) {
            _ if is_prose => return Ok(()),
            // The rest of a row such as `#####,"text` is on later lines, and is needed to judge it.
            Err(open @ SplitError::OpenQuote(_)) if !row[..inputs.cells[0].end].contains(&b' ') => {
                return Err(open.into());
            }
            Ok(()) if self.fits(&inputs.cells) => {}
            _ => return Ok(()),
        }
        let cell = |column: usize| &row[inputs.cells[column].clone()];
        let is_number = |text: &[u8]| inputs.format.value(text).is_ok();
        if !self
            .columns
            .iter()
            .all(|&column| cell(column).starts_with(b"#") || is_number(cell(column)))
        {
            return Ok(());
        }
        let first = cell(0).get(1..).unwrap_or_default();
        let is_alone = inputs.cells.len() == 1;
        let is_hexadecimal =
            matches!(first.len(), 3 | 6 | 8) && first.iter().all(u8::is_ascii_hexdigit);
        let is_colour = is_hexadecimal && first.len() > 3 && !first.iter().all(u8::is_ascii_digit);
        let is_too_narrow = first.iter().all(|&byte| byte == b'#');
        // Error values in other languages have this form, such as `#WERT!` and `#NV`.
        let is_capitals = !first.iter().any(|byte| byte.is_ascii_lowercase() || *byte == b' ');
        let is_error_value = is_capitals
            && (matches!(first, [.., b'!' | b'?']) || first.len() <= 3 && !is_number(first));
        if is_used && (is_colour || !is_alone && (is_too_narrow || is_error_value)) {
            return self.read_cells(row, inputs).map(drop);
        } else if is_alone && !(is_hexadecimal || is_capitals || is_number(first)) {
            return Ok(());
        }
        let help = match str::from_utf8(first) {
            Ok(digits) if is_hexadecimal && is_used => format!(
                "write `0x{digits}` for a hexadecimal number, or put a space after the `#` of a comment"
            ),
            _ if is_used => "if it is a comment, put a space after the `#`".into(),
            _ => "if it is data, put its first field in quotes".into(),
        };
        let warning =
            RowError::new("this looks like data, but is skipped as a comment", whole(row), help);
        Err(RowError { kind: RowErrorKind::PossibleData, ..warning })
    }
}

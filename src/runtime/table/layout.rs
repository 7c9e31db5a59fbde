//! Reads the rows of a table whose separator and columns are known.

use std::ops::Range;

use super::cells::{self, Cell, Separator, SplitError};
use super::numbers::{self, NumberFormat};

/// A problem in a row, with the text for its diagnostic.
pub(crate) struct RowError {
    pub message: String,
    /// The range of the row that contains the problem.
    pub part: Range<usize>,
    pub help: String,
    pub(crate) kind: RowErrorKind,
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
    pub(crate) fn new(
        message: impl Into<String>,
        part: Range<usize>,
        help: impl Into<String>,
    ) -> Self {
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

/// The inputs of a program, and their values in the current row.
pub(super) struct Inputs {
    pub names: Vec<String>,
    pub format: NumberFormat,
    pub values: Vec<i64>,
    /// The cells of the current row.
    pub cells: Vec<Cell>,
}

#[derive(Clone)]
pub(super) struct Layout {
    pub separator: Separator,
    /// The column of each input, from 0.
    pub columns: Vec<usize>,
    /// The number of columns, or `None` if a row may have any number.
    pub width: Option<usize>,
    /// The number of the header's row, or 0 if there is no header.
    pub header_row: u64,
    /// Whether the header is behind a `#`, which shows that the table uses `#` for comments.
    has_comments: bool,
    /// The input in each column if all columns are inputs, and otherwise nothing.
    inputs_in_order: Vec<usize>,
    /// The column after which a comment may start.
    last: usize,
}

/// The starts of the error values that English spreadsheets show after a `#`.
const SPREADSHEET_ERRORS: [&[u8]; 9] =
    [b"N/A", b"DIV/0!", b"VALUE!", b"REF!", b"NAME?", b"NUM!", b"NULL!", b"SPILL!", b"CALC!"];

impl Layout {
    pub fn new(separator: Separator, columns: Vec<usize>, width: Option<usize>) -> Self {
        let mut inputs_in_order =
            Vec::from_iter((0..columns.len()).filter(|_| width == Some(columns.len())));
        inputs_in_order.sort_by_key(|&input| columns[input]);
        let last = match width {
            Some(width) if columns.contains(&(width - 1)) => width - 1,
            _ => usize::MAX,
        };
        Self {
            separator,
            columns,
            width,
            header_row: 0,
            has_comments: false,
            inputs_in_order,
            last,
        }
    }

    pub fn in_row(self, header_row: u64, has_comments: bool) -> Self {
        Self { header_row, has_comments, ..self }
    }

    pub fn has_other_columns(&self) -> bool {
        self.inputs_in_order.is_empty()
    }

    /// Reads a row that has only numbers, with the same separator between each two, as nearly all
    /// rows do. Returns `None` for any other row. This takes one pass, and [`Self::read`] takes two.
    #[inline]
    pub fn read_plain<'a>(&self, row: &'a [u8], inputs: &mut Inputs) -> Option<()> {
        let mut separator =
            if let Separator::Byte(byte) = self.separator { Some(byte) } else { None };
        let after_spaces = |mut text: &'a [u8]| {
            while let [b' ', rest @ ..] = text {
                text = rest;
            }
            text
        };
        let mut rest = row;
        for &input in &self.inputs_in_order {
            let (Ok(value), after) = inputs.format.leading_value(after_spaces(rest)) else {
                return None;
            };
            inputs.values[input] = value;
            rest = match (after, separator) {
                ([next, after @ ..], Some(separator)) if *next == separator => after,
                ([next @ (b' ' | b'\t'), after @ ..], None) => {
                    separator = Some(*next);
                    after
                }
                ([next @ (b',' | b';'), after @ ..], None) if self.separator == Separator::Any => {
                    separator = Some(*next);
                    after
                }
                // No number can start with what is left, so only the last column gets past this.
                ([] | [b'\r' | b'#', ..] | [b' ', b'#', ..], _) => after,
                _ => return None,
            };
        }
        matches!(after_spaces(rest), [] | [b'\r'] | [b'#', ..] if !self.has_other_columns())
            .then_some(())
    }

    /// Reads a row into `inputs`. Returns false if it is blank or a comment.
    pub fn read(&self, row: &[u8], inputs: &mut Inputs) -> Result<bool, RowError> {
        match row.trim_ascii_start() {
            [] => Ok(false),
            [b'#', rest @ ..] if !self.is_text_column(row, rest) => {
                self.check_comment(row, inputs).map(|()| false)
            }
            _ => self.read_cells(row, inputs),
        }
    }

    pub fn split(&self, row: &[u8], inputs: &mut Inputs) -> Result<(), SplitError> {
        cells::split(row, self.separator, self.last, &mut inputs.cells)
    }

    fn read_cells(&self, row: &[u8], inputs: &mut Inputs) -> Result<bool, RowError> {
        self.split(row, inputs)?;
        let Inputs { names, format, values, cells } = inputs;
        // A spreadsheet saves a blank row as its separators, but one empty cell as `""`.
        if cells.len() != 1 && cells.iter().all(Cell::is_empty) {
            return Ok(false);
        } else if !self.fits(cells) {
            return Err(self.wrong_count(row, inputs));
        }
        for ((name, value), &column) in names.iter().zip(values).zip(&self.columns) {
            let cell = cells[column].clone();
            *value = format.value(&row[cell.clone()]).map_err(|[problem, help]| {
                RowError::new(format!("the field for `{name}` {problem}"), cell, help)
            })?;
        }
        Ok(true)
    }

    /// Returns whether each input is sure to be in its column, given the cells of a row.
    fn fits(&self, cells: &[Cell]) -> bool {
        let has_inputs = self.columns.iter().all(|&column| column < cells.len());
        match (self.separator, self.width) {
            (_, None) => has_inputs,
            // Some programs leave out empty cells at the end of a row, and others add a separator.
            // An added one proves nothing if the last column may hold what was shifted into it.
            (Separator::Byte(_), Some(width)) if cells.len() > width => {
                self.last != usize::MAX && cells[width..].iter().all(Cell::is_empty)
            }
            (Separator::Byte(_), _) => has_inputs,
            (_, Some(width)) => cells.len() == width,
        }
    }

    #[cold]
    fn wrong_count(&self, row: &[u8], Inputs { names, cells, .. }: &Inputs) -> RowError {
        let expected =
            self.width.unwrap_or_else(|| self.columns.iter().max().map_or(0, |last| last + 1));
        let plural = if expected == 1 { "" } else { "s" };
        let mut message = format!("expected {expected} field{plural}, found {}", cells.len());
        let mut pairs =
            cells.windows(2).map(|pair| String::from_utf8_lossy(&row[pair[0].start..pair[1].end]));
        let one_number =
            pairs.find(|pair| numbers::is_grouped(pair) || expected == 1 && pair.contains(','));
        if let Some(cause) = one_number
            .and_then(|text| numbers::fraction_or_groups(&text))
            .filter(|_| cells.len() > expected)
        {
            message += &format!("; perhaps {cause}");
        }
        let numbers =
            Vec::from_iter(self.columns.iter().map(|column| (column + 1).to_string())).join(",");
        let help = match self.separator {
            _ if self.width.is_none() => "correct the row, or use `--skip-bad-rows`".into(),
            Separator::Spaces if self.has_other_columns() => {
                format!("if only the fields after the inputs can have spaces or be missing, add `--columns {numbers}`")
            }
            _ if self.header_row == 0 && !self.has_other_columns() => {
                format!("write one number for each input, `{}`, or pick columns with a header or `--columns`", names.join(" "))
            }
            _ => "use the same separator and columns in every row, and quote a field that contains the separator".into(),
        };
        RowError::new(message, whole(row), help)
    }

    /// Returns whether the `#` at the start of `row` is only text in a column that is not used.
    /// `rest` is the text after the `#`.
    fn is_text_column(&self, row: &[u8], rest: &[u8]) -> bool {
        let is_after_empty_cell =
            self.separator == Separator::Byte(b'\t') && row.starts_with(b"\t");
        let is_comment = self.has_comments || rest.first().is_none_or(cells::is_blank);
        let has_cells = matches!(self.separator, Separator::Byte(byte) if rest.contains(&byte));
        is_after_empty_cell || !self.columns.contains(&0) && has_cells && !is_comment
    }

    /// Fails if a row that starts with `#` is not a comment, or may not be one.
    fn check_comment(&self, row: &[u8], inputs: &mut Inputs) -> Result<(), RowError> {
        let rest = &row.trim_ascii_start()[1..];
        let is_used = self.columns.contains(&0);
        if is_used && SPREADSHEET_ERRORS.iter().any(|error| rest.starts_with(error)) {
            return self.read_cells(row, inputs).map(drop);
        }
        let is_prose = is_used && rest.first().is_none_or(cells::is_blank);
        if is_prose || self.split(row, inputs).is_err() || !self.fits(&inputs.cells) {
            return Ok(());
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

/// Returns the range of a row without the spaces around it.
pub(super) fn whole(row: &[u8]) -> Range<usize> {
    let start = row.len() - row.trim_ascii_start().len();
    start..start + row.trim_ascii().len()
}

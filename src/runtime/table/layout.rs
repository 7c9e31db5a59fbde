//! Reads the rows of a table whose separator and columns are known.

use super::cells::{self, Cell, Separator, SplitError};
use super::error::{RowError, whole};
use super::numbers::{self, NumberFormat};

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
    pub has_comments: bool,
    /// The input in each column if each column has exactly one, and otherwise nothing.
    inputs_in_order: Vec<usize>,
    /// The column after which a comment may start.
    last: usize,
}

impl Layout {
    pub fn new(separator: Separator, columns: Vec<usize>, width: Option<usize>) -> Self {
        let inputs_in_order = (0..width.filter(|&width| width == columns.len()).unwrap_or(0))
            .map(|column| columns.iter().position(|&picked| picked == column))
            .collect::<Option<_>>()
            .unwrap_or_default();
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

    /// Returns whether the header could be a title such as `Table of x and y`.
    pub fn may_be_prose(&self) -> bool {
        self.separator == Separator::Spaces && self.has_other_columns()
    }

    /// Reads a row that has only numbers, with the same separator between each two, as nearly all
    /// rows do. Returns `None` for any other row. This takes one pass, and [`Self::read`] takes
    /// two.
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

    pub fn read_cells(&self, row: &[u8], inputs: &mut Inputs) -> Result<bool, RowError> {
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
    pub fn fits(&self, cells: &[Cell]) -> bool {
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
}

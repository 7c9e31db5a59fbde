//! Reads a table as spreadsheets and tools save it, and finds the values of a calculator program's
//! inputs in each row. This file decides on the table's [`Layout`] from the rows at its start.
//!
//! The runtime can use no crate, so the CSV syntax is implemented in `cells`.

mod cells;
mod comments;
mod error;
mod header;
mod layout;
mod numbers;
mod picked;

use super::number_parse;
use cells::Separator;
pub(crate) use error::RowError;
pub(super) use error::RowErrorKind;
use layout::{Inputs, Layout};
use numbers::NumberFormat;

/// The limit on the comments that are remembered because they may be the header.
const MAX_COMMENTED_HEADERS: usize = 64;

pub(super) struct Table {
    inputs: Inputs,
    /// The columns from `--columns`, counted from 0.
    picked_columns: Vec<usize>,
    declared_separator: Option<Separator>,
    header: Option<Layout>,
    /// The comments that name every input. One may be prose, so the first values decide.
    commented_headers: Vec<Layout>,
    /// The layout, from the first row of values on.
    layout: Option<Layout>,
}

impl Table {
    pub fn new(names: Vec<String>, width: u32) -> Self {
        let format = NumberFormat { width, radix: 10 };
        Self {
            inputs: Inputs { values: vec![0; names.len()], names, format, cells: Vec::new() },
            picked_columns: Vec::new(),
            declared_separator: None,
            header: None,
            commented_headers: Vec::new(),
            layout: None,
        }
    }

    pub fn set_options(&mut self, picked_columns: Vec<usize>, radix: u32) {
        self.picked_columns = picked_columns;
        self.inputs.format.radix = radix;
    }

    pub fn value(&self, input: usize) -> i64 {
        self.inputs.values[input]
    }

    /// Returns the number of the header's row, or 0. Before any values, that is a best guess.
    pub fn header_row(&self) -> u64 {
        let layout =
            self.layout.as_ref().or(self.header.as_ref()).or(self.commented_headers.last());
        layout.map_or(0, |layout| layout.header_row)
    }

    /// Returns whether values have been read from the columns in the order of the inputs, because
    /// nothing gave another order.
    pub fn has_default_order(&self) -> bool {
        self.layout.as_ref().is_some_and(|layout| layout.header_row == 0)
            && self.picked_columns.is_empty()
    }

    /// Returns whether `--columns` has been applied, so that a header need not name the inputs.
    pub fn has_picked_columns(&self) -> bool {
        self.layout.is_some() && !self.picked_columns.is_empty()
    }

    /// Returns whether a later line of `row`, which has just been read, is a row of other values by
    /// itself. Its quotes may then be inch marks, in a file that does not use quoting.
    pub fn hides_another_row(&mut self, row: &[u8]) -> bool {
        let Some(layout) = &self.layout else { return false };
        let values = self.inputs.values.clone();
        let mut later_lines = row.split(|&byte| byte == b'\n').skip(1);
        let is_hidden = later_lines.any(|line| {
            matches!(layout.read(line, &mut self.inputs), Ok(true)) && self.inputs.values != values
        });
        self.inputs.values = values;
        is_hidden
    }

    /// Reads the row with this line number. Returns whether it has values.
    #[inline]
    pub fn read(&mut self, row: &[u8], number: u64) -> Result<bool, RowError> {
        match &self.layout {
            Some(layout) if layout.read_plain(row, &mut self.inputs).is_some() => Ok(true),
            Some(layout) => layout.read(row, &mut self.inputs),
            None => self.read_before_values(row, number),
        }
    }

    #[cold]
    fn read_before_values(&mut self, row: &[u8], number: u64) -> Result<bool, RowError> {
        let layout = self.layout_for(row)?;
        let result = layout.read(row, &mut self.inputs);
        if let Some(comment) = row.trim_ascii_start().strip_prefix(b"#") {
            if self.header.is_none() && self.note_comment(comment, row, number)? {
                return Ok(false);
            }
        } else if self.header.as_ref().is_none_or(|header| header.may_be_prose() && result.is_err())
        {
            // With `--input-base hex`, the header `b,a` could be read as numbers too.
            if let Some(separator) = header::declared_separator(row) {
                self.declared_separator = Some(separator);
                return Ok(false);
            }
            match header::layout(row, &self.inputs.names, self.declared_separator) {
                Ok(Some(header)) => return self.set_header(header, row, number),
                Err(error) if self.header.is_none() => return Err(error),
                _ => {}
            }
        }
        match result {
            Ok(true) => self.layout = Some(layout),
            Err(error) if error.kind == RowErrorKind::Invalid && layout.header_row == 0 => {
                return Err(self.before_any_header(row, error));
            }
            _ => {}
        }
        result
    }

    /// Remembers a comment that may be the header, and returns whether it may be. Fails if the
    /// columns would be mixed up should the comment be meant as a header without being one.
    fn note_comment(&mut self, comment: &[u8], row: &[u8], number: u64) -> Result<bool, RowError> {
        let names = &self.inputs.names;
        let Ok(positions) = header::positions_of_names(comment, names) else { return Ok(false) };
        // The `#` may be a column's name, as in `#,x,y`, or a caption may follow it, as in `# Bits:
        // x y`.
        let trimmed = comment.trim_ascii_start();
        let word_end = trimmed.iter().position(cells::is_blank).unwrap_or(0);
        let is_caption =
            trimmed[..word_end].ends_with(b":") || trimmed[word_end..].starts_with(b"\t");
        let after_word = if is_caption { &trimmed[word_end..] } else { &[] };
        for text in [after_word.trim_ascii_start(), comment, trimmed] {
            if let Ok(Some(header)) = header::layout(text, names, self.declared_separator) {
                let names_column =
                    text.first().is_some_and(|&byte| header.separator == Separator::Byte(byte));
                self.commented_headers
                    .drain(..self.commented_headers.len() / MAX_COMMENTED_HEADERS);
                self.commented_headers.push(header.in_row(number, !names_column));
            }
        }
        if positions.is_sorted() {
            return Ok(self.header_row() == number);
        }
        let message =
            "this comment has the inputs in another order, but its fields do not match the rows";
        let help = format!(
            "the columns are read as `{}`; to change that, write only the names",
            names.join(" ")
        );
        Err(RowError {
            kind: RowErrorKind::PossibleHeader,
            ..RowError::new(message, error::whole(row), help)
        })
    }

    fn set_header(&mut self, header: Layout, row: &[u8], number: u64) -> Result<bool, RowError> {
        if !self.picked_columns.is_empty() && self.picked_columns != header.columns {
            let message = "the header has the inputs in other columns than `--columns` says";
            return Err(RowError::new(
                message,
                error::whole(row),
                "leave out `--columns`, or rename the inputs",
            ));
        }
        // With `--columns`, the user vouches for the columns, although other fields have spaces.
        let is_ragged = !self.picked_columns.is_empty() && header.separator == Separator::Spaces;
        let header =
            if is_ragged { Layout::new(header.separator, header.columns, None) } else { header };
        self.header = Some(header.in_row(number, false));
        Ok(false)
    }

    /// Returns the layout that the table has if `row` is its first row of values.
    fn layout_for(&mut self, row: &[u8]) -> Result<Layout, RowError> {
        if let Some(header) = &self.header {
            return Ok(header.clone());
        }
        let inputs = &mut self.inputs;
        let mut comments = self.commented_headers.iter().rev();
        let fits = |header: &&Layout| {
            header.split(row, inputs).is_ok() && header.width == Some(inputs.cells.len())
        };
        if let Some(header) = comments.clone().find(fits) {
            return Ok(header.clone());
        } else if let Some(mut names) = comments.find(|header| !header.has_other_columns()).cloned()
        {
            // Only the order is taken from `# y x` if the rows have commas.
            names.separator =
                if names.separator.is_in(row) { names.separator } else { Separator::Any };
            return Ok(names);
        }
        if self.picked_columns.is_empty() {
            let (separator, count) =
                (self.declared_separator.unwrap_or(Separator::Any), inputs.names.len());
            return Ok(Layout::new(separator, (0..count).collect(), Some(count)));
        }
        let separator = match self.declared_separator {
            Some(declared) => declared,
            None => picked::separator(row, &self.picked_columns, inputs.format)?,
        };
        // A later row with more cells than this one may have an unquoted separator.
        let has_width = separator != Separator::Spaces
            && cells::split(row, separator, usize::MAX, &mut inputs.cells).is_ok();
        let width = Some(inputs.cells.len())
            .filter(|&width| has_width && self.picked_columns.iter().all(|&column| column < width));
        Ok(Layout::new(separator, self.picked_columns.clone(), width))
    }

    /// Returns the error for a row that has no values, when no header has been seen.
    fn before_any_header(&self, row: &[u8], error: RowError) -> RowError {
        let whole = error::whole(row);
        if row.starts_with(b"PK\x03\x04") || row.starts_with(b"\xD0\xCF\x11\xE0") {
            return RowError::new(
                "the input is a workbook or an archive, not text",
                0..2,
                "save the sheet as CSV",
            );
        } else if row.contains(&0) {
            let message = "the input is binary, or UTF-16 without a byte-order mark";
            return RowError::new(message, whole, "save it as UTF-8");
        }
        // A row of numbers is data, even if it is invalid and a header follows it.
        let mut numbers =
            row.split(|byte| b" \t\r,;\"".contains(byte)).filter(|part| !part.is_empty());
        if numbers.clone().count() >= self.inputs.names.len()
            && numbers.all(|part| self.inputs.format.looks_numeric(part))
        {
            return error;
        }
        let words = || header::words(row);
        let missing = header::positions_of_names(row, &self.inputs.names).err().unwrap_or_default();
        let has_names =
            words().next().is_some_and(|word| word[0].is_ascii_alphabetic() || word[0] == b'_');
        let is_hexadecimal = words().flatten().all(u8::is_ascii_hexdigit)
            && missing.len() == self.inputs.names.len();
        if !has_names || is_hexadecimal || row.trim_ascii_start().starts_with(b"#") {
            return RowError { kind: RowErrorKind::PossibleTitle, ..error };
        }
        let lack = if missing.is_empty() {
            "the names must be whole fields".into()
        } else {
            format!("this has no `{}`", missing.join("`, `"))
        };
        let message = format!("expected a row of numbers or a header, but {lack}");
        let help = "a header must have a field with the name of each input; `--columns` picks columns by their numbers";
        RowError { kind: RowErrorKind::PossibleTitle, ..RowError::new(message, whole, help) }
    }
}

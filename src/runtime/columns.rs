//! Splits a row (a line of input) into fields, and converts them to the values of a calculator
//! program's named inputs. The columns are in the order of the inputs, unless the first row is a
//! *header* that lists their names.

use std::ops::Range;

use super::number_parse::{self, LiteralError};

/// An error in a row, with the text for its diagnostic.
pub(crate) struct RowError {
    pub message: String,
    /// The range of the row that contains the error.
    pub part: Range<usize>,
    pub help: String,
}

/// The error values of spreadsheets, without their leading `#`. These do not start a comment.
const SPREADSHEET_ERRORS: [&[u8]; 7] =
    [b"N/A", b"DIV/0!", b"VALUE!", b"REF!", b"NAME?", b"NUM!", b"NULL!"];

struct RowField {
    part: Range<usize>,
    value: Result<i64, LiteralError>,
}

#[derive(Default)]
pub(super) struct Columns {
    /// The names of the inputs, in the order in which the program numbers them.
    names: Vec<String>,
    /// The index of the input that each column contains.
    inputs: Vec<usize>,
    /// The width of an integer, in bits.
    width: u32,
    has_seen_row: bool,
    /// The fields of the current row.
    fields: Vec<RowField>,
    /// The current value of each input.
    pub values: Vec<i64>,
}

impl Columns {
    pub fn new(names: Vec<String>, width: u32) -> Self {
        let count = names.len();
        Self {
            names,
            inputs: (0..count).collect(),
            width,
            values: vec![0; count],
            ..Self::default()
        }
    }

    /// Parses a row into `values`. Returns false if the row has no fields or is the header.
    #[inline]
    pub fn read(&mut self, row: &[u8]) -> Result<bool, RowError> {
        split(row, self.width, &mut self.fields)?;
        let Some(first) = self.fields.first() else { return Ok(false) };
        let starts_with_name = matches!(row[first.part.start], b'a'..=b'z' | b'A'..=b'Z' | b'_');
        if !std::mem::replace(&mut self.has_seen_row, true) && starts_with_name {
            return self.read_header(row).map(|()| false);
        }
        if self.fields.len() != self.inputs.len() {
            return Err(self.wrong_count());
        }
        for (field, &input) in self.fields.iter().zip(&self.inputs) {
            self.values[input] =
                field.value.map_err(|error| self.wrong_field(&field.part, input, error))?;
        }
        Ok(true)
    }

    /// Takes the order of the columns from a header row, which must name each input exactly once.
    fn read_header(&mut self, row: &[u8]) -> Result<(), RowError> {
        let input_named = |field: &RowField| {
            self.names.iter().position(|name| name.as_bytes() == &row[field.part.clone()])
        };
        let inputs: Vec<usize> = self.fields.iter().filter_map(input_named).collect();
        let has_every_name = (0..self.names.len()).all(|input| inputs.contains(&input));
        if has_every_name && self.fields.len() == self.names.len() {
            self.inputs = inputs;
            return Ok(());
        }
        Err(RowError {
            message: "expected a row of numbers or a header".into(),
            part: self.all_fields(),
            help: format!(
                "a header must list exactly the inputs, `{}`; comments start with `#`, and hex numbers with `0x`",
                self.names.join(" ")
            ),
        })
    }

    fn all_fields(&self) -> Range<usize> {
        self.fields[0].part.start..self.fields[self.fields.len() - 1].part.end
    }

    #[cold]
    fn wrong_count(&self) -> RowError {
        let expected = self.inputs.len();
        let plural = if expected == 1 { "" } else { "s" };
        let columns: Vec<&str> = self.inputs.iter().map(|&input| &*self.names[input]).collect();
        RowError {
            message: format!("expected {expected} field{plural}, found {}", self.fields.len()),
            part: self.all_fields(),
            help: format!("write one number for each input: `{}`", columns.join(" ")),
        }
    }

    #[cold]
    fn wrong_field(&self, field: &Range<usize>, input: usize, error: LiteralError) -> RowError {
        let Self { names, width, .. } = self;
        let name = &names[input];
        let (message, help) = match error {
            LiteralError::Malformed => (
                format!("the field for `{name}` is not a number"),
                "write a whole number such as `42`, `-7`, `0xff`, `0o17` or `0b1010`".into(),
            ),
            LiteralError::TooLarge => (
                format!("the field for `{name}` does not fit in {width} bits"),
                format!(
                    "write a number from {} to {}",
                    i64::MIN >> (64 - width),
                    u64::MAX >> (64 - width)
                ),
            ),
        };
        RowError { message, part: field.clone(), help }
    }
}

/// Splits a row into `fields`. Any amount of whitespace separates two fields. A comma or a
/// semicolon does too, but if no field comes between it and the previous one, or the start of the
/// row, it ends an empty field. That is an error if another field follows, because skipping it
/// would move the later fields into the wrong columns.
#[inline]
fn split(row: &[u8], width: u32, fields: &mut Vec<RowField>) -> Result<(), RowError> {
    fields.clear();
    // The number of fields before the last comma or semicolon.
    let mut ended_fields = 0;
    let mut first_empty = None;
    let mut index = 0;
    while let Some(&byte) = row.get(index) {
        let start = index;
        index += 1;
        match byte {
            b'#' if !SPREADSHEET_ERRORS.iter().any(|error| row[index..].starts_with(error)) => {
                break;
            }
            b' ' | b'\t' | b'\r' => {}
            b',' | b';' if ended_fields == fields.len() => _ = first_empty.get_or_insert(start),
            b',' | b';' => ended_fields = fields.len(),
            _ if let Some(empty) = first_empty => return Err(empty_field(empty)),
            _ => {
                let (value, rest) = leading_value(&row[start..], width);
                let ends_field =
                    |byte: &u8| matches!(byte, b'#' | b' ' | b'\t' | b'\r' | b',' | b';');
                let number_end = row.len() - rest.len();
                index = index.max(number_end);
                index += row[index..].iter().position(ends_field).unwrap_or(row.len() - index);
                let value = if index == number_end { value } else { Err(LiteralError::Malformed) };
                fields.push(RowField { part: start..index, value });
            }
        }
    }
    Ok(())
}

#[cold]
fn empty_field(separator: usize) -> RowError {
    RowError {
        message: "a field is empty".into(),
        part: separator..separator + 1,
        help: "write a number before this separator, or remove it".into(),
    }
}

/// Parses a number that fits in `width` bits, signed or unsigned. Also returns the text after it.
#[inline]
fn leading_value(text: &[u8], width: u32) -> (Result<i64, LiteralError>, &[u8]) {
    let (sign, max, digits) = match text {
        [b'-', digits @ ..] => (-1, 1 << (width - 1), digits),
        [b'+', digits @ ..] | digits => (1, u64::MAX >> (64 - width), digits),
    };
    let (magnitude, rest) = number_parse::leading_literal(digits, max);
    (magnitude.map(|magnitude| (magnitude as i64).wrapping_mul(sign)), rest)
}

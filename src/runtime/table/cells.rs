//! Splits a row of a table into cells.

use std::ops::Range;

/// What stands between two cells.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Separator {
    /// Exactly one of this byte, as in CSV. A cell may be empty, and may contain spaces.
    Byte(u8),
    /// Any number of spaces and tabs.
    Spaces,
    /// Spaces and tabs, with at most one comma or semicolon among them.
    Any,
}

/// A cell's range in its row, without its quotes or the spaces around it.
pub(super) type Cell = Range<usize>;

/// The reason why a row cannot be split, and the offset at which it shows.
pub(super) enum SplitError {
    /// The quoted cell does not end in this text. It may end on a later line.
    OpenQuote(usize),
    /// A cell of several lines goes on after its closing quote, so the opening quote was probably
    /// ordinary text.
    StrayQuote(usize),
    EmptyCell(usize),
    MixedSeparators(usize),
}

impl Separator {
    pub fn is_in(self, row: &[u8]) -> bool {
        match self {
            Separator::Byte(byte) => row.contains(&byte),
            Separator::Spaces => !row.contains(&b',') && !row.contains(&b';'),
            Separator::Any => true,
        }
    }
}

pub(super) fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r')
}

/// Splits `row` into `cells`. A `#` starts a comment only after the start of the cell with the
/// index `last`, because an earlier cell may be any text, and a value may be `#N/A`.
pub(super) fn split(
    row: &[u8],
    separator: Separator,
    last: usize,
    cells: &mut Vec<Cell>,
) -> Result<(), SplitError> {
    cells.clear();
    match separator {
        Separator::Byte(byte) => split_at_byte(row, byte, last, cells),
        _ => split_at_spaces(row, separator == Separator::Any, last, cells),
    }
}

/// Splits a row as RFC 4180 describes, but also allows spaces around a cell.
fn split_at_byte(
    row: &[u8],
    separator: u8,
    last: usize,
    cells: &mut Vec<Cell>,
) -> Result<(), SplitError> {
    let is_padding = |byte: &&u8| is_blank(byte) && **byte != separator;
    let mut start = 0;
    loop {
        start += row[start..].iter().take_while(is_padding).count();
        let quote_end = match row.get(start) {
            Some(b'"') => Some(end_of_quoted(row, start).ok_or(SplitError::OpenQuote(start))?),
            Some(b'#') if cells.len() > last => return Ok(()),
            _ => None,
        };
        let may_have_comment = cells.len() >= last;
        let is_end = |&index: &usize| {
            row[index] == separator || row[index] == b'#' && may_have_comment && index > start
        };
        let stop = (quote_end.unwrap_or(start)..row.len()).find(is_end).unwrap_or(row.len());
        let end = stop - row[start..stop].iter().rev().take_while(is_padding).count();
        cells.push(match quote_end {
            Some(quote_end) if quote_end == end => unquoted(row, start..end),
            Some(_) if row[start..end].contains(&b'\n') => {
                return Err(SplitError::StrayQuote(start));
            }
            _ => start..end,
        });
        if row.get(stop) != Some(&separator) {
            return Ok(());
        }
        start = stop + 1;
    }
}

/// Splits a row at spaces and, if `has_punctuation`, at commas or at semicolons. An empty cell
/// before another is then an error, because skipping it would shift the later cells.
fn split_at_spaces(
    row: &[u8],
    has_punctuation: bool,
    last: usize,
    cells: &mut Vec<Cell>,
) -> Result<(), SplitError> {
    let is_punctuation = |byte: u8| has_punctuation && matches!(byte, b',' | b';');
    let mut punctuation = None;
    // The number of cells before the last comma or semicolon.
    let mut ended_count = 0;
    let mut first_empty = None;
    let mut index = 0;
    while let Some(&byte) = row.get(index) {
        let start = index;
        index += 1;
        if is_punctuation(byte) {
            if *punctuation.get_or_insert(byte) != byte {
                return Err(SplitError::MixedSeparators(start));
            } else if std::mem::replace(&mut ended_count, cells.len()) == cells.len() {
                first_empty.get_or_insert(start);
            }
        } else if byte == b'#'
            && (cells.len() > last || has_punctuation && row.get(index).is_none_or(is_blank))
        {
            break;
        } else if !is_blank(&byte) {
            if let Some(empty) = first_empty {
                return Err(SplitError::EmptyCell(empty));
            }
            let quote_end = (byte == b'"').then(|| end_of_quoted(row, start)).flatten();
            let is_end = |&index: &usize| {
                is_blank(&row[index])
                    || is_punctuation(row[index])
                    || row[index] == b'#' && cells.len() >= last && byte != b'#'
            };
            index = (quote_end.unwrap_or(index)..row.len()).find(is_end).unwrap_or(row.len());
            cells.push(if quote_end == Some(index) {
                unquoted(row, start..index)
            } else {
                start..index
            });
        }
    }
    Ok(())
}

/// Returns the offset after the quote that closes the one at `start`. Two quotes stand for one.
fn end_of_quoted(row: &[u8], start: usize) -> Option<usize> {
    let mut end = start;
    while row.get(end) == Some(&b'"') {
        end += 2 + row[end + 1..].iter().position(|&byte| byte == b'"')?;
    }
    Some(end)
}

fn unquoted(row: &[u8], quoted: Range<usize>) -> Cell {
    let inside = &row[quoted.start + 1..quoted.end - 1];
    let start = quoted.end - 1 - inside.trim_ascii_start().len();
    start..start + inside.trim_ascii().len()
}

//! Finds the separator of a table that has no header, for `--columns`.

use super::cells::{self, Separator};
use super::error::{RowError, whole};
use super::numbers::NumberFormat;

/// Returns the separator with which `row` has numbers in these `columns`. Fails if two separators
/// would give different numbers, since either could be part of some text.
pub(super) fn separator(
    row: &[u8],
    columns: &[usize],
    format: NumberFormat,
) -> Result<Separator, RowError> {
    if row.trim_ascii_start().starts_with(b"# ") {
        return Ok(Separator::Spaces);
    }
    let picked_cells = |separator| {
        let mut cells = Vec::new();
        match cells::split(row, separator, usize::MAX, &mut cells) {
            // The row has to be read to its end before anything else can be decided.
            Err(_) => return Some((separator, Vec::new())),
            Ok(()) if cells.len() < 2 => return None,
            Ok(()) => {}
        }
        let has_half_quoted_cell = cells
            .iter()
            .any(|cell| row[cell.clone()].iter().filter(|&&byte| byte == b'"').count() % 2 == 1);
        let text = |&column: &usize| {
            let cell = &row[cells.get(column)?.clone()];
            Some(if let [text @ .., b',' | b';'] = cell { text } else { cell })
        };
        let texts = columns.iter().map(text).collect::<Option<Vec<_>>>()?;
        (!has_half_quoted_cell || separator == Separator::Spaces).then_some((separator, texts))
    };
    let separators = b"\t;,".map(Separator::Byte).into_iter().chain([Separator::Spaces]);
    let candidates = Vec::from_iter(separators.filter_map(picked_cells));
    let mut numeric = candidates.iter().filter(|(_, texts)| {
        texts.iter().all(|text| text.is_empty() || format.looks_numeric(text))
    });
    match (candidates.first(), numeric.next()) {
        // Unlike the others, a tab is hardly ever part of a text.
        (Some(&(tab @ Separator::Byte(b'\t'), _)), _) => Ok(tab),
        (_, Some((_, first)))
            if !first.is_empty()
                && numeric.any(|(_, texts)| !texts.is_empty() && texts != first) =>
        {
            let help = "name it in a first line such as `sep=,`, or `sep= ` for spaces";
            Err(RowError::new("the separator is ambiguous", whole(row), help))
        }
        (_, Some(&(separator, _))) | (Some(&(separator, _)), None) => Ok(separator),
        (None, None) => Ok(Separator::Spaces),
    }
}

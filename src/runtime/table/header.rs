//! Recognises a header, which is a row that names every input.

use super::cells::{self, Separator, SplitError};
use super::error::RowError;
use super::layout::Layout;

const SEPARATORS: [Separator; 6] = [
    Separator::Byte(b'\t'),
    Separator::Byte(b';'),
    Separator::Byte(b','),
    Separator::Byte(b'|'),
    Separator::Spaces,
    Separator::Any,
];

/// Returns the separator that Excel's `sep=;` line declares. A space means any number of them.
pub(super) fn declared_separator(row: &[u8]) -> Option<Separator> {
    let row = row.trim_ascii_start();
    let (keyword, rest) = row.strip_prefix(b"\"").unwrap_or(row).split_at_checked(b"sep=".len())?;
    let (&separator, rest) =
        rest.split_first().filter(|_| keyword.eq_ignore_ascii_case(b"sep="))?;
    let is_alone = rest.iter().all(|&byte| byte == separator || b"\" \r".contains(&byte));
    (is_alone && (separator.is_ascii_punctuation() || b" \t".contains(&separator)))
        .then_some(if separator == b' ' { Separator::Spaces } else { Separator::Byte(separator) })
}

/// Returns the layout that `row` describes, if it is a header. `declared` is from a `sep=` line.
pub(super) fn layout(
    row: &[u8],
    names: &[String],
    declared: Option<Separator>,
) -> Result<Option<Layout>, RowError> {
    // A list of exactly the inputs may end in a comment. Any other `#` is part of a column's name.
    let comment = row.windows(2).position(|pair| cells::is_blank(&pair[0]) && pair[1] == b'#');
    let mut open_quote = None;
    let mut cells = Vec::new();
    for text in comment.map(|start| &row[..start]).into_iter().chain([row]) {
        for &separator in if declared.is_some() { declared.as_slice() } else { &SEPARATORS } {
            // A tab-separated header may seem complete with spaces, although its last cell is open.
            if separator == Separator::Spaces && open_quote.is_some() {
                break;
            }
            match cells::split(text, separator, usize::MAX, &mut cells) {
                Ok(()) => {}
                Err(error @ SplitError::OpenQuote(_)) if text == row => {
                    open_quote = Some(error);
                    continue;
                }
                Err(_) => continue,
            }
            let has_other_columns = cells.len() > names.len();
            if has_other_columns && (text != row || separator == Separator::Any) {
                continue;
            }
            let matches =
                Vec::from_iter(names.iter().map(|name| columns_named(name, names, row, &cells)));
            if matches.iter().any(Vec::is_empty) {
                continue;
            } else if let Some((name, columns)) =
                names.iter().zip(&matches).find(|(_, columns)| columns.len() > 1)
            {
                let message = format!("the header has two columns named `{name}`");
                return Err(RowError::new(
                    message,
                    cells[columns[1]].clone(),
                    "rename one of them",
                ));
            }
            // One cell shows no separator.
            let separator =
                if cells.len() == 1 { declared.unwrap_or(Separator::Any) } else { separator };
            return Ok(Some(Layout::new(separator, matches.concat(), Some(cells.len()))));
        }
    }
    open_quote.map_or(Ok(None), |error| Err(error.into()))
}

/// Returns the columns that have the name of an input. Letter case counts only where it has to.
fn columns_named(name: &str, names: &[String], row: &[u8], cells: &[cells::Cell]) -> Vec<usize> {
    let columns = |is_named: &dyn Fn(&[u8]) -> bool| {
        Vec::from_iter((0..cells.len()).filter(|&column| is_named(&row[cells[column].clone()])))
    };
    let exact = columns(&|cell| cell == name.as_bytes());
    let is_ambiguous = names.iter().any(|other| other != name && other.eq_ignore_ascii_case(name));
    if exact.is_empty() && !is_ambiguous {
        columns(&|cell| cell.eq_ignore_ascii_case(name.as_bytes()))
    } else {
        exact
    }
}

pub(super) fn words(row: &[u8]) -> impl Iterator<Item = &[u8]> {
    row.split(|byte| !byte.is_ascii_alphanumeric() && *byte != b'_').filter(|word| !word.is_empty())
}

/// Returns where each name first is among the words of `row`, or else the names that are missing.
pub(super) fn positions_of_names<'a>(
    row: &[u8],
    names: &'a [String],
) -> Result<Vec<usize>, Vec<&'a str>> {
    let position =
        |name: &String| words(row).position(|word| word.eq_ignore_ascii_case(name.as_bytes()));
    let missing =
        || names.iter().filter(|name| position(name).is_none()).map(String::as_str).collect();
    names.iter().map(position).collect::<Option<_>>().ok_or_else(missing)
}

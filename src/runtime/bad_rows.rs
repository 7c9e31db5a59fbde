//! Decides what becomes of a row that has a problem. It may stop the program, be skipped and
//! counted, get a warning, or turn out to be a title above the header.

use super::table::{RowError, RowErrorKind, Table};

/// The limit on the rows above a header. Without it, a stream with none would get no error.
const MAX_TITLES: usize = 200;

/// A copy of a row, for a diagnostic.
pub(crate) struct Row {
    /// The line number, from 1. Lines that have no values count too.
    pub number: u64,
    /// The offset of the row in the input.
    pub offset: u64,
    pub text: Vec<u8>,
}

/// A message about rows that did not stop the program. It is shown when the program ends.
pub(crate) struct Notice {
    pub row: Row,
    /// The problem, whose message includes the row's number.
    pub problem: RowError,
    /// Whether this is the count of the rows that `--skip-bad-rows` has skipped.
    pub is_count: bool,
}

pub(super) type BadRow = Box<(Row, RowError)>;

#[derive(Default)]
pub(super) struct BadRows {
    pub skips_bad_rows: bool,
    /// The rows so far that are invalid unless a header follows them.
    titles: Vec<BadRow>,
    possible_header: Option<BadRow>,
    first_warning: Option<BadRow>,
    first_skipped: Option<BadRow>,
    skipped_count: u64,
}

impl BadRows {
    pub fn has_titles(&self) -> bool {
        !self.titles.is_empty()
    }

    /// Records a problem, or returns it if it stops the program.
    #[cold]
    pub fn add(&mut self, bad_row: BadRow, table: &Table) -> Result<(), BadRow> {
        let kind = bad_row.1.kind;
        if kind == RowErrorKind::PossibleData {
            self.first_warning.get_or_insert(bad_row);
            return Ok(());
        } else if kind == RowErrorKind::PossibleHeader {
            self.possible_header = Some(bad_row);
            return Ok(());
        } else if kind == RowErrorKind::PossibleTitle && self.titles.len() < MAX_TITLES {
            self.titles.push(bad_row);
            return Ok(());
        }
        self.check_titles(table)?;
        self.reject(bad_row)
    }

    /// Rejects the rows that were kept as titles, unless a header has followed them.
    #[cold]
    pub fn check_titles(&mut self, table: &Table) -> Result<(), BadRow> {
        for mut title in std::mem::take(&mut self.titles) {
            let (row, problem) = &mut *title;
            let starts_number = row
                .text
                .get(problem.part.start)
                .is_some_and(|byte| b"+-#0123456789".contains(byte));
            if row.number < table.header_row() {
                continue;
            } else if table.has_picked_columns() && !starts_number && !problem.part.is_empty() {
                problem.message = "this is skipped as a header".into();
                problem.help = "remove the row, or give the inputs the names of its columns".into();
                self.first_warning.get_or_insert(title);
            } else {
                self.reject(title)?;
            }
        }
        Ok(())
    }

    fn reject(&mut self, bad_row: BadRow) -> Result<(), BadRow> {
        if !self.skips_bad_rows {
            // A title is rejected late, but the run still stops at its row.
            self.first_warning.take_if(|warning| warning.0.number > bad_row.0.number);
            return Err(bad_row);
        }
        self.skipped_count += 1;
        self.first_skipped.get_or_insert(bad_row);
        Ok(())
    }

    pub fn into_notices(self, table: &Table) -> Vec<Notice> {
        let count = self.skipped_count;
        let skipped = if count == 1 {
            "skipped 1 bad row, which is ".into()
        } else {
            format!("skipped {count} bad rows; the first is ")
        };
        let notice = |bad_row: Option<BadRow>, start: &str, is_count| {
            let (row, mut problem) = *bad_row?;
            problem.message = format!("{start}row {}: {}", row.number, problem.message);
            Some(Notice { row, problem, is_count })
        };
        let possible_header = self.possible_header.filter(|_| table.has_default_order());
        [
            notice(possible_header, "", false),
            notice(self.first_warning, "", false),
            notice(self.first_skipped, &skipped, true),
        ]
        .into_iter()
        .flatten()
        .collect()
    }
}

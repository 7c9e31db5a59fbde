//! Runs a calculator program that has named inputs once for each row. A row is a line of standard input that has the inputs' values.

use std::ops::Range;

use super::lines::LineSplitter;
use super::session::{StopReason, stop};
use super::style::Style;
use super::table::{RowError, RowErrorKind, Table};
use super::text::Text;
use super::{ProgramState, fields, output, streams};

const READ_SIZE: usize = 64 << 10;
/// The limit on a row's bytes. Without it, a stream with no line ending would fill the memory.
const MAX_ROW_LENGTH: usize = 1 << 20;
/// The limit on the lines of a row, which has several if a quoted field contains line endings.
const MAX_ROW_LINES: u64 = 1_000;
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

type BadRow = Box<(Row, RowError)>;

pub(super) struct Rows {
    lines: LineSplitter,
    table: Table,
    style: Style,
    skips_bad_rows: bool,
    /// The number of lines that have been read.
    line_count: u64,
    /// The number of the first line of the current row.
    number: u64,
    current: Range<usize>,
    has_ended: bool,
    /// The rows so far that are invalid unless a header follows them.
    titles: Vec<BadRow>,
    possible_header: Option<BadRow>,
    first_warning: Option<BadRow>,
    first_skipped: Option<BadRow>,
    skipped_count: u64,
}

pub(super) static ROWS: ProgramState<Option<Rows>> = ProgramState::new(None);

enum RowStatus {
    HasValues,
    NeedsInput,
    HasEnded,
}

impl Rows {
    #[inline]
    fn advance(&mut self) -> Result<RowStatus, BadRow> {
        while let Some(line) = self.lines.next() {
            self.line_count += 1;
            self.number = self.line_count;
            let result = match self.read(line)? {
                Err(problem) if problem.kind == RowErrorKind::OpenQuote => {
                    let Some(result) = self.read_more_lines(problem)? else {
                        return Ok(RowStatus::NeedsInput);
                    };
                    result
                }
                result => result,
            };
            match result {
                Ok(true) if self.titles.is_empty() => return Ok(RowStatus::HasValues),
                Ok(true) => return self.check_titles().map(|()| RowStatus::HasValues),
                Ok(false) => {}
                Err(problem) => self.handle(problem)?,
            }
        }
        if self.lines.unfinished().len() > MAX_ROW_LENGTH {
            (self.number, self.current) = (self.line_count + 1, self.lines.unfinished());
            return Err(self.too_long());
        } else if !self.lines.has_ended() {
            return Ok(RowStatus::NeedsInput);
        }
        self.has_ended = true;
        self.check_titles().map(|()| RowStatus::HasEnded)
    }

    /// Makes `range` the current row, and reads it. Only the inner error can be skipped.
    #[inline]
    fn read(&mut self, range: Range<usize>) -> Result<Result<bool, RowError>, BadRow> {
        self.current = range;
        if self.current.len() > MAX_ROW_LENGTH {
            return Err(self.too_long());
        }
        Ok(self.table.read(self.lines.text(&self.current), self.number))
    }

    /// Adds lines to the current row until its quoted field ends. Returns `None` if they have not
    /// all arrived, after which the row is read again from its start.
    #[cold]
    fn read_more_lines(
        &mut self,
        open_quote: RowError,
    ) -> Result<Option<Result<bool, RowError>>, BadRow> {
        let (first_line, second_start) = (self.current.clone(), self.lines.unfinished().start);
        while self.line_count - self.number < MAX_ROW_LINES {
            let Some(line) = self.lines.next() else {
                if self.lines.has_ended()
                    || self.lines.unfinished().end - first_line.start > MAX_ROW_LENGTH
                {
                    break;
                }
                self.lines.go_back_to(first_line.start);
                self.line_count = self.number - 1;
                return Ok(None);
            };
            self.line_count += 1;
            if self.lines.text(&line).contains(&b'"') {
                match self.read(first_line.start..line.end)? {
                    Err(problem) if problem.kind == RowErrorKind::OpenQuote => {}
                    Err(problem) if problem.kind == RowErrorKind::StrayQuote => break,
                    Ok(true) if self.table.hides_another_row(self.lines.text(&self.current)) => {
                        let message = "a quoted field contains a line that looks like a row";
                        let help =
                            "if its quotes are ordinary text, save the table with quoted fields";
                        let warning = RowError::new(message, open_quote.part, help);
                        self.handle(RowError { kind: RowErrorKind::PossibleData, ..warning })?;
                        return Ok(Some(Ok(true)));
                    }
                    result => return Ok(Some(result)),
                }
            }
        }
        self.lines.go_back_to(second_start);
        (self.line_count, self.current) = (self.number, first_line);
        Ok(Some(Err(open_quote)))
    }

    #[cold]
    fn handle(&mut self, problem: RowError) -> Result<(), BadRow> {
        let kind = problem.kind;
        let bad_row = Box::new((self.copy_of_current(), problem));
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
        self.check_titles()?;
        self.reject(bad_row)
    }

    /// Rejects the rows that were kept as titles, unless a header has followed them.
    #[cold]
    fn check_titles(&mut self) -> Result<(), BadRow> {
        for mut title in std::mem::take(&mut self.titles) {
            let (row, problem) = &mut *title;
            let starts_number = row
                .text
                .get(problem.part.start)
                .is_some_and(|byte| b"+-#0123456789".contains(byte));
            if row.number < self.table.header_row() {
                continue;
            } else if self.table.has_picked_columns() && !starts_number && !problem.part.is_empty()
            {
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

    #[cold]
    fn too_long(&self) -> BadRow {
        let problem = RowError::new(
            "the row is longer than 1 MiB",
            0..1,
            "put each row on a line of its own",
        );
        Box::new((self.copy_of_current(), problem))
    }

    fn copy_of_current(&self) -> Row {
        let text = self.lines.text(&self.current).into();
        Row { number: self.number, offset: self.lines.offset(&self.current), text }
    }

    pub fn into_notices(self) -> Vec<Notice> {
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
        let possible_header = self.possible_header.filter(|_| self.table.has_default_order());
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

#[inline(always)]
fn with_rows<R>(action: impl FnOnce(&mut Rows) -> R) -> R {
    ROWS.with(|rows| action(rows.as_mut().expect("compiled code starts the rows first")))
}

/// Returns the current row, or `None` if the program does not read rows, or has read them all.
pub(super) fn current() -> Option<Row> {
    ROWS.with(|rows| rows.as_ref().filter(|rows| !rows.has_ended).map(Rows::copy_of_current))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn advcalc_start_rows(names: Text, style: i32) {
    let style = Style::decode(style);
    // SAFETY: compiled code passes live texts.
    let names = String::from_utf8_lossy(unsafe { names.bytes() });
    let rows = Rows {
        lines: LineSplitter::default(),
        table: Table::new(names.split(' ').map(String::from).collect(), style.width),
        style,
        skips_bad_rows: false,
        line_count: 0,
        number: 0,
        current: 0..0,
        has_ended: false,
        titles: Vec::new(),
        possible_header: None,
        first_warning: None,
        first_skipped: None,
        skipped_count: 0,
    };
    ROWS.exchange(&mut Some(rows));
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn advcalc_set_row_options(columns: Text, radix: i32, skips_bad_rows: bool) {
    // SAFETY: compiled code passes live texts.
    let columns = String::from_utf8_lossy(unsafe { columns.bytes() });
    with_rows(|rows| {
        rows.table.set_options(columns.split(' ').flat_map(str::parse).collect(), radix as u32);
        rows.skips_bad_rows = skips_bad_rows;
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_next_row() -> bool {
    loop {
        match with_rows(Rows::advance) {
            Ok(RowStatus::HasValues) => return true,
            Ok(RowStatus::HasEnded) => return false,
            Ok(RowStatus::NeedsInput) => read_more(),
            Err(bad_row) => stop(StopReason::BadRow { row: bad_row.0, problem: bad_row.1 }),
        }
    }
}

#[cold]
fn read_more() {
    // The sender of the rows may be waiting for the results so far.
    output::advcalc_flush();
    let mut buffer = [0; READ_SIZE];
    // SAFETY: the buffer is on the program's stack, which is not changed during the read.
    let count = unsafe { streams::read(&mut buffer) }
        .unwrap_or_else(|error| stop(StopReason::Input(error)));
    with_rows(|rows| rows.lines.feed(&buffer[..count]));
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_row_value(input: i32) -> i64 {
    with_rows(|rows| rows.table.value(input as usize))
}

/// Prints a value in the style of the inputs. Only code from earlier releases calls this.
#[unsafe(no_mangle)]
pub extern "C" fn advcalc_print_in_row(value: i64) {
    fields::advcalc_print_field(value, with_rows(|rows| rows.style.encode()));
}

//! Runs a calculator program that has named inputs once for each row. A row is a line of standard
//! input that has the inputs' values.

use std::ops::Range;

use super::bad_rows::{BadRow, BadRows, Notice, Row};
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

pub(super) struct Rows {
    lines: LineSplitter,
    table: Table,
    style: Style,
    /// The number of lines that have been read.
    line_count: u64,
    /// The number of the first line of the current row.
    number: u64,
    current: Range<usize>,
    has_ended: bool,
    bad_rows: BadRows,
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
                Ok(true) if !self.bad_rows.has_titles() => return Ok(RowStatus::HasValues),
                Ok(true) => {
                    return self.bad_rows.check_titles(&self.table).map(|()| RowStatus::HasValues);
                }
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
        self.bad_rows.check_titles(&self.table).map(|()| RowStatus::HasEnded)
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
        self.bad_rows.add(Box::new((self.copy_of_current(), problem)), &self.table)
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
        self.bad_rows.into_notices(&self.table)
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
        line_count: 0,
        number: 0,
        current: 0..0,
        has_ended: false,
        bad_rows: BadRows::default(),
    };
    ROWS.exchange(&mut Some(rows));
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn advcalc_set_row_options(columns: Text, radix: i32, skips_bad_rows: bool) {
    // SAFETY: compiled code passes live texts.
    let columns = String::from_utf8_lossy(unsafe { columns.bytes() });
    with_rows(|rows| {
        rows.table.set_options(columns.split(' ').flat_map(str::parse).collect(), radix as u32);
        rows.bad_rows.skips_bad_rows = skips_bad_rows;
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

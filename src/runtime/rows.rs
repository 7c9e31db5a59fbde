//! Runs a calculator program that has named inputs once for each row. A row is a line of standard input that has the inputs' values.

use std::ops::Range;

use super::columns::{Columns, RowError};
use super::lines::LineSplitter;
use super::session::{StopReason, stop};
use super::style::Style;
use super::text::Text;
use super::{ProgramState, fields, output, streams};

const READ_SIZE: usize = 64 << 10;
/// The limit on a row's bytes. Without it, a stream with no line ending would fill the memory.
const MAX_ROW_LENGTH: usize = 1 << 20;

/// A copy of a row, for a diagnostic.
pub(crate) struct Row {
    /// The line number, from 1. Lines that have no values count too.
    pub number: u64,
    /// The offset of the row in the input.
    pub offset: u64,
    pub text: Vec<u8>,
}

pub(super) struct Rows {
    lines: LineSplitter,
    columns: Columns,
    style: Style,
    number: u64,
    current: Range<usize>,
    has_ended: bool,
}

pub(super) static ROWS: ProgramState<Option<Rows>> = ProgramState::new(None);

enum RowStatus {
    HasValues,
    NeedsInput,
    HasEnded,
}

impl Rows {
    #[inline]
    fn advance(&mut self) -> Result<RowStatus, RowError> {
        while let Some(line) = self.lines.next() {
            self.start(line)?;
            if self.columns.read(self.lines.text(&self.current))? {
                return Ok(RowStatus::HasValues);
            }
        }
        if self.lines.unfinished().len() > MAX_ROW_LENGTH {
            self.start(self.lines.unfinished())?;
        }
        self.has_ended = self.lines.has_ended();
        Ok(if self.has_ended { RowStatus::HasEnded } else { RowStatus::NeedsInput })
    }

    fn start(&mut self, line: Range<usize>) -> Result<(), RowError> {
        self.number += 1;
        self.current = line;
        if self.current.len() <= MAX_ROW_LENGTH {
            return Ok(());
        }
        Err(RowError {
            message: "the row is longer than 1 MiB".into(),
            part: 0..1,
            help: "put each row on a line of its own".into(),
        })
    }

    fn copy_of_current(&self) -> Row {
        let text = self.lines.text(&self.current).into();
        Row { number: self.number, offset: self.lines.offset(&self.current), text }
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
    let columns = Columns::new(names.split(' ').map(String::from).collect(), style.width);
    let rows = Rows {
        lines: LineSplitter::default(),
        columns,
        style,
        number: 0,
        current: 0..0,
        has_ended: false,
    };
    ROWS.exchange(&mut Some(rows));
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_next_row() -> bool {
    loop {
        match with_rows(Rows::advance) {
            Ok(RowStatus::HasValues) => return true,
            Ok(RowStatus::HasEnded) => return false,
            Ok(RowStatus::NeedsInput) => read_more(),
            Err(problem) => {
                stop(StopReason::BadRow { row: with_rows(|rows| rows.copy_of_current()), problem })
            }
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
    with_rows(|rows| rows.columns.values[input as usize])
}

/// Prints a value in the style of the inputs. Only code from earlier releases calls this.
#[unsafe(no_mangle)]
pub extern "C" fn advcalc_print_in_row(value: i64) {
    fields::advcalc_print_field(value, with_rows(|rows| rows.style.encode()));
}

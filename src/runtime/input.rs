//! Buffered standard input, read by lines.

use super::allocator::try_reserve;
use super::session::{StopReason, stop};
use super::text::Text;
use super::{ProgramState, number_parse, output, stack, streams};

const READ_SIZE: usize = 64 << 10;

#[derive(Default)]
pub(super) struct Input {
    buffer: Vec<u8>,
    /// The start of the bytes in `buffer` that have been read but not consumed. They stop at `end`.
    start: usize,
    end: usize,
    last_read_failed: bool,
}

pub(super) static INPUT: ProgramState<Input> =
    ProgramState::new(Input { buffer: Vec::new(), start: 0, end: 0, last_read_failed: false });

impl Input {
    fn unconsumed(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Returns free space after the unconsumed bytes, or `None` if there is no memory.
    fn reserve_space(&mut self) -> Option<*mut [u8]> {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            self.end -= self.start;
            self.start = 0;
        }
        try_reserve(&mut self.buffer, READ_SIZE).ok()?;
        self.buffer.resize(self.end + READ_SIZE, 0);
        Some(&mut self.buffer[self.end..])
    }
}

/// Reads more input into the buffer. Returns false at the end of the input, or after a read error.
fn fill() -> bool {
    // The read may wait for a user, who must see the prompt first.
    output::advcalc_flush();
    let space = INPUT.with(Input::reserve_space).unwrap_or_else(|| stop(StopReason::OutOfMemory));
    // SAFETY: the space is on the heap, and nothing else uses the buffer during the read.
    let count = unsafe { streams::read(space) }.unwrap_or(0);
    INPUT.with(|input| input.end += count);
    count > 0
}

/// Reads until a whole line is in the buffer or the input ends. Returns the line's length,
/// including any line feed.
fn wait_for_line() -> usize {
    let mut searched = 0;
    loop {
        let (line_feed, available) = INPUT.with(|input| {
            let unconsumed = input.unconsumed();
            (unconsumed[searched..].iter().position(|&byte| byte == b'\n'), unconsumed.len())
        });
        match line_feed {
            Some(index) => return searched + index + 1,
            None if fill() => searched = available,
            None => return available,
        }
    }
}

/// Consumes a line and converts it. Returns `None` at the end of the input, or if `convert` fails.
pub(super) fn read_line<T>(convert: impl FnOnce(&[u8]) -> Option<T>) -> Option<T> {
    stack::ensure_headroom();
    let length = wait_for_line();
    INPUT.with(|input| {
        let line = &input.unconsumed()[..length];
        let value =
            if length > 0 { convert(line.strip_suffix(b"\n").unwrap_or(line)) } else { None };
        input.start += length;
        input.last_read_failed = value.is_none();
        value
    })
}

pub(super) fn read_byte() -> Option<u8> {
    if INPUT.with(|input| input.unconsumed().is_empty()) && !fill() {
        return None;
    }
    INPUT.with(|input| {
        input.start += 1;
        Some(input.buffer[input.start - 1])
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_read_text() -> Text {
    read_line(|line| Some(Text::new(line))).unwrap_or(Text::empty())
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_read_integer() -> i64 {
    read_line(number_parse::c_integer).unwrap_or(0)
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_read_float() -> f64 {
    read_line(number_parse::c_float).unwrap_or(0.0)
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_read_bool() -> bool {
    read_line(number_parse::truth).unwrap_or(false)
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_read_failed() -> i64 {
    INPUT.with(|input| input.last_read_failed.into())
}

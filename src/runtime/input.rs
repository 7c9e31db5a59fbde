//! Buffered standard input, read by lines.

use std::io::{ErrorKind, Read};

use super::session::{Stop, stop};
use super::text::Text;
use super::{Descriptor, ProgramState, number_parse, output, stack};

const READ_SIZE: usize = 64 << 10;

struct Input {
    buffer: Vec<u8>,
    /// The part of the buffer that was read and is not yet used.
    start: usize,
    end: usize,
    last_read_failed: bool,
    /// `None` is the process's standard input.
    source: Option<*mut dyn Read>,
}

const UNCONNECTED: Input =
    Input { buffer: Vec::new(), start: 0, end: 0, last_read_failed: false, source: None };
static INPUT: ProgramState<Input> = ProgramState::new(UNCONNECTED);

impl Input {
    /// Reads more behind the unused part. False at the end of the input, which is also what an
    /// unreadable input looks like to the program.
    fn fill(&mut self) -> bool {
        // The read may wait for a person, who must see the question first.
        output::advcalc_flush();
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        if self.buffer.try_reserve(READ_SIZE).is_err() {
            stop(Stop::OutOfMemory);
        }
        self.buffer.resize(self.end + READ_SIZE, 0);
        let standard = &mut Descriptor::input();
        // SAFETY: `connect` requires the source to stay valid.
        let source = self.source.map(|source| unsafe { &mut *source }).unwrap_or(standard);
        loop {
            match source.read(&mut self.buffer[self.end..]) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(_) | Ok(0) => return false,
                Ok(count) => {
                    self.end += count;
                    return true;
                }
            }
        }
    }

    fn line(&mut self) -> Option<&[u8]> {
        let mut length = 0;
        let has_line_feed = loop {
            let unseen = &self.buffer[self.start + length..self.end];
            let line_feed = unseen.iter().position(|&byte| byte == b'\n');
            length += line_feed.unwrap_or(unseen.len());
            if line_feed.is_some() || !self.fill() {
                break line_feed.is_some();
            }
        };
        let line = &self.buffer[self.start..][..length];
        self.start += length + usize::from(has_line_feed);
        (has_line_feed || length > 0).then_some(line)
    }
}

/// # Safety
/// `source` must stay valid and otherwise unused until [`disconnect`].
pub(super) unsafe fn connect(source: &mut dyn Read) {
    // SAFETY: only the lifetime changes, and the caller answers for that.
    let source = unsafe { std::mem::transmute::<&mut dyn Read, *mut dyn Read>(source) };
    INPUT.with(|input| input.source = Some(source));
}

pub(super) fn disconnect() {
    INPUT.with(|input| *input = UNCONNECTED);
}

/// Consumes a line and converts it. `None` at the end of the input, or if `convert` fails.
pub(super) fn read_line<T>(convert: impl FnOnce(&[u8]) -> Option<T>) -> Option<T> {
    stack::ensure_room();
    INPUT.with(|input| {
        let value = input.line().and_then(convert);
        input.last_read_failed = value.is_none();
        value
    })
}

pub(super) fn read_byte() -> Option<u8> {
    INPUT.with(|input| {
        (input.start < input.end || input.fill()).then(|| {
            input.start += 1;
            input.buffer[input.start - 1]
        })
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

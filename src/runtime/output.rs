//! Buffered standard output.

use std::io::{self, IsTerminal, Write};

use super::number_format::{self, Digits};
use super::session::{Stop, stop};
use super::text::Text;
use super::{Descriptor, ProgramState, stack, system};

const BUFFER_SIZE: usize = 64 << 10;

struct Output {
    buffer: [u8; BUFFER_SIZE],
    length: usize,
    /// How far the fast path may fill the buffer: 0 before the first write and on a terminal.
    fast_limit: usize,
    is_set_up: bool,
    /// `None` is the process's standard output.
    sink: Option<*mut dyn Write>,
}

static OUTPUT: ProgramState<Output> = ProgramState::new(Output {
    buffer: [0; BUFFER_SIZE],
    length: 0,
    fast_limit: 0,
    is_set_up: false,
    sink: None,
});

impl Output {
    fn set_up(&mut self, sink: Option<*mut dyn Write>, flush_each_line: bool) {
        self.fast_limit = if flush_each_line { 0 } else { BUFFER_SIZE };
        (self.sink, self.is_set_up) = (sink, true);
    }

    fn write_slowly(&mut self, bytes: &[u8]) -> io::Result<()> {
        if !self.is_set_up {
            self.set_up(None, io::stdout().is_terminal());
            if !stack::is_running() {
                system::atexit(advcalc_flush);
            }
        }
        if bytes.len() > BUFFER_SIZE - self.length {
            self.flush()?;
        }
        if bytes.len() > BUFFER_SIZE {
            return send(self.sink, bytes);
        }
        self.append(bytes);
        if self.fast_limit == 0 && bytes.contains(&b'\n') { self.flush() } else { Ok(()) }
    }

    #[inline(always)]
    fn append(&mut self, bytes: &[u8]) {
        super::text::copy_bytes(bytes, &mut self.buffer[self.length..][..bytes.len()]);
        self.length += bytes.len();
    }

    fn flush(&mut self) -> io::Result<()> {
        match std::mem::take(&mut self.length) {
            0 => Ok(()),
            length => send(self.sink, &self.buffer[..length]),
        }
    }
}

fn send(sink: Option<*mut dyn Write>, bytes: &[u8]) -> io::Result<()> {
    // SAFETY: `connect` requires the sink to stay valid.
    let sink = sink.map(|sink| unsafe { &mut *sink });
    let standard = &mut Descriptor::output();
    let sink = sink.unwrap_or(standard);
    sink.write_all(bytes)?;
    sink.flush()
}

/// # Safety
/// `sink` must stay valid and otherwise unused until [`disconnect`].
pub(super) unsafe fn connect(sink: &mut dyn Write, flush_each_line: bool) {
    // SAFETY: only the lifetime changes, and the caller answers for that.
    let sink = unsafe { std::mem::transmute::<&mut dyn Write, *mut dyn Write>(sink) };
    OUTPUT.with(|output| output.set_up(Some(sink), flush_each_line));
}

pub(super) fn disconnect() {
    OUTPUT.with(|output| output.sink = None);
}

#[inline]
pub(super) fn write(bytes: &[u8]) {
    if OUTPUT.with(|output| output.length + bytes.len() < output.fast_limit) {
        OUTPUT.with(|output| output.append(bytes));
    } else {
        write_slowly(bytes);
    }
}

#[cold]
fn write_slowly(bytes: &[u8]) {
    stack::ensure_room();
    OUTPUT
        .with(|output| output.write_slowly(bytes))
        .unwrap_or_else(|error| stop(Stop::Output(error)));
}

pub(super) fn try_flush() -> io::Result<()> {
    OUTPUT.with(Output::flush)
}

/// C code calls this to keep its own output in order with a module's.
#[unsafe(no_mangle)]
pub extern "C" fn advcalc_flush() {
    stack::ensure_room();
    try_flush().unwrap_or_else(|error| stop(Stop::Output(error)));
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_print_integer(value: i64) {
    write(number_format::integer(value, &mut Digits::default()));
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_print_integer_line(value: i64) {
    advcalc_print_integer(value);
    write(b"\n");
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_print_bool(value: bool) {
    write(if value { b"true" } else { b"false" });
}

/// A NaN's sign depends on the order of an instruction's operands, which no back end keeps.
#[unsafe(no_mangle)]
pub extern "C" fn advcalc_print_hex_float(value: f64) {
    write(&number_format::hex_float(if value.is_nan() { value.abs() } else { value }));
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn advcalc_print_text(text: Text) {
    // SAFETY: compiled code passes live texts.
    write(unsafe { text.bytes() });
}

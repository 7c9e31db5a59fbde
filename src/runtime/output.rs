//! A compiled program's buffered standard output. For a JIT-compiled program, the bytes may be
//! written by the *host*, the process that compiled it (see `hosted`).

use std::ffi::{CStr, c_char, c_int};
use std::io::{self, IsTerminal};

use super::number_format::{self, Digits};
use super::session::{StopReason, stop};
use super::style::Style;
use super::text::Text;
use super::{ProgramState, stack, streams, system};

const BUFFER_SIZE: usize = 64 << 10;
/// The largest width or precision that [`advcalc_print_conversion`] supports.
pub(crate) const MAX_CONVERSION_WIDTH: usize = 1_000;

#[derive(Default)]
pub(super) struct Output {
    /// The buffer, which is empty until the output is set up.
    buffer: Vec<u8>,
    length: usize,
    /// The length up to which the fast path may fill the buffer. It is 0 before the output is set
    /// up, and when each line is flushed, as on a terminal.
    fast_limit: usize,
}

pub(super) static OUTPUT: ProgramState<Output> =
    ProgramState::new(Output { buffer: Vec::new(), length: 0, fast_limit: 0 });

impl Output {
    pub fn new(flush_each_line: bool) -> Self {
        let fast_limit = if flush_each_line { 0 } else { BUFFER_SIZE };
        Self { buffer: vec![0; BUFFER_SIZE], length: 0, fast_limit }
    }

    #[inline(always)]
    fn append(&mut self, bytes: &[u8]) {
        super::text::copy_bytes(bytes, &mut self.buffer[self.length..][..bytes.len()]);
        self.length += bytes.len();
    }

    /// Removes and returns the buffered bytes, which the caller must write.
    pub fn take_pending(&mut self) -> &[u8] {
        &self.buffer[..std::mem::take(&mut self.length)]
    }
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
    stack::ensure_headroom();
    if OUTPUT.with(|output| output.buffer.is_empty()) {
        OUTPUT.exchange(&mut Output::new(io::stdout().is_terminal()));
    }
    // Even a long text is copied to the buffer, so that a host never reads through a pointer from
    // the program, which may be invalid.
    for part in bytes.chunks(BUFFER_SIZE) {
        if OUTPUT.with(|output| output.length + part.len() > BUFFER_SIZE) {
            advcalc_flush();
        }
        OUTPUT.with(|output| output.append(part));
    }
    if OUTPUT.with(|output| output.fast_limit == 0) && bytes.contains(&b'\n') {
        advcalc_flush();
    }
}

pub(super) fn try_flush() -> io::Result<()> {
    let pending = OUTPUT.with(|output| std::ptr::from_ref(output.take_pending()));
    if pending.is_empty() {
        return Ok(());
    }
    // SAFETY: the bytes are on the heap, and nothing is appended meanwhile.
    unsafe { streams::write(pending) }
}

/// Flushes the output. C code calls this to keep its own output in order with compiled code's.
#[unsafe(no_mangle)]
pub extern "C" fn advcalc_flush() {
    stack::ensure_headroom();
    try_flush().unwrap_or_else(|error| stop(StopReason::Output(error)));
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
pub extern "C" fn advcalc_print_unsigned_line(value: u64) {
    write(number_format::unsigned(value, &mut Digits::default()));
    write(b"\n");
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_print_styled_line(value: i64, style: i32) {
    let mut line = Vec::new();
    Style::decode(style).append_line(value, &mut line);
    write(&line);
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_print_bool(value: bool) {
    write(if value { b"true" } else { b"false" });
}

/// Prints a float in hexadecimal. A NaN is printed without its sign, because the sign depends on
/// the order of an instruction's operands, which no back end preserves.
#[unsafe(no_mangle)]
pub extern "C" fn advcalc_print_hex_float(value: f64) {
    write(&number_format::hex_float(if value.is_nan() { value.abs() } else { value }));
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn advcalc_print_text(text: Text) {
    // SAFETY: compiled code passes live texts.
    write(unsafe { text.bytes() });
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn advcalc_print_conversion(conversion: *const c_char, value: i64) -> i32 {
    stack::ensure_headroom();
    // The extra bytes are for a sign or a prefix, and the final NUL.
    let mut text = [0; MAX_CONVERSION_WIDTH + 8];
    let (start, size) = (text.as_mut_ptr(), text.len());
    // SAFETY: compiled code passes a C string with one conversion, which takes the argument that is
    // passed here. `snprintf` writes no more than `size` bytes.
    let length = unsafe {
        match CStr::from_ptr(conversion).to_bytes() {
            [.., b'c'] => system::snprintf(start, size, conversion, value as c_int),
            _ => system::snprintf(start, size, conversion, value),
        }
    };
    let length = usize::try_from(length).unwrap_or(0).min(size - 1);
    write(&text[..length]);
    length as i32
}

//! Reads a program's input and writes its output, either directly on the process's standard
//! streams, or through the host that runs the program (see `hosted`).

use std::io::{self, ErrorKind, Read, Write};

use super::Descriptor;
use super::session::{self, Request, SESSION};

/// Reads into `buffer`. Returns the number of bytes read, which is 0 at the end of the input, and
/// after an error in a host's reader.
///
/// # Safety
/// `buffer` must be valid, and not be inline in a `ProgramState`, whose value a host swaps out.
pub(super) unsafe fn read(buffer: *mut [u8]) -> io::Result<usize> {
    if SESSION.with(|session| session.sends_io_requests) {
        session::suspend_with(Request::Read(buffer));
        return Ok(SESSION.with(|session| session.bytes_read));
    }
    // SAFETY: the caller guarantees that the slice is valid.
    read_some(&mut Descriptor::input(), unsafe { &mut *buffer })
}

/// # Safety
/// `bytes` must meet the same requirements as the buffer of [`read`].
pub(super) unsafe fn write(bytes: *const [u8]) -> io::Result<()> {
    if SESSION.with(|session| session.sends_io_requests) {
        // If the host cannot write the bytes, it does not resume the program.
        session::suspend_with(Request::Write(bytes));
        return Ok(());
    }
    // SAFETY: the caller guarantees that the slice is valid.
    write_and_flush(&mut Descriptor::output(), unsafe { &*bytes })
}

pub(super) fn read_some(input: &mut dyn Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match input.read(buffer) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            // A buggy reader may claim to have read more than the buffer's length.
            result => return result.map(|count| count.min(buffer.len())),
        }
    }
}

pub(super) fn write_and_flush(output: &mut dyn Write, bytes: &[u8]) -> io::Result<()> {
    if bytes.is_empty() {
        return Ok(());
    }
    output.write_all(bytes)?;
    output.flush()
}

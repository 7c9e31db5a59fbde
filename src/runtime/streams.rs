//! Where a program's input comes from and its output goes: the process's streams, or a host's.

use std::io::{self, ErrorKind, Read, Write};

use super::Descriptor;
use super::session::{self, Request, SESSION};

/// How many bytes were put in `buffer`: 0 at the end of the input.
///
/// # Safety
/// `buffer` must be valid, and not be part of a `ProgramState` itself, since those may move.
pub(super) unsafe fn read(buffer: *mut [u8]) -> io::Result<usize> {
    if SESSION.with(|session| session.uses_host_streams) {
        session::suspend_with(Request::Read(buffer));
        return Ok(SESSION.with(|session| session.bytes_read));
    }
    // SAFETY: as the caller promises.
    read_some(&mut Descriptor::input(), unsafe { &mut *buffer })
}

/// # Safety
/// As for [`read`].
pub(super) unsafe fn write(bytes: *const [u8]) -> io::Result<()> {
    if SESSION.with(|session| session.uses_host_streams) {
        // If the host cannot write them, it does not resume the program.
        session::suspend_with(Request::Write(bytes));
        return Ok(());
    }
    // SAFETY: as the caller promises.
    write_and_flush(&mut Descriptor::output(), unsafe { &*bytes })
}

pub(super) fn read_some(input: &mut dyn Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match input.read(buffer) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            // A faulty reader may claim more than there was room for.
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

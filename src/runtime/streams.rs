//! Where a program's input comes from and its output goes: the process's streams, or a host's.

use std::io::{self, ErrorKind, Read, Write};

use super::Descriptor;
use super::session::{self, Request, SESSION};

/// How many bytes were put in `room`: 0 at the end of the input.
///
/// # Safety
/// `room` must be valid, and not be part of a `ProgramState` itself, since those may move.
pub(super) unsafe fn read(room: *mut [u8]) -> io::Result<usize> {
    if SESSION.with(|session| session.asks_for_streams) {
        session::ask(Request::Read(room));
        return Ok(SESSION.with(|session| session.bytes_read));
    }
    // SAFETY: as the caller promises.
    read_some(&mut Descriptor::input(), unsafe { &mut *room })
}

/// # Safety
/// As for [`read`].
pub(super) unsafe fn write(bytes: *const [u8]) -> io::Result<()> {
    if SESSION.with(|session| session.asks_for_streams) {
        // If the host cannot write them, it does not resume the program.
        session::ask(Request::Write(bytes));
        return Ok(());
    }
    // SAFETY: as the caller promises.
    write_whole(&mut Descriptor::output(), unsafe { &*bytes })
}

pub(super) fn read_some(input: &mut dyn Read, room: &mut [u8]) -> io::Result<usize> {
    loop {
        match input.read(room) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            // A faulty reader may claim more than there was room for.
            outcome => return outcome.map(|count| count.min(room.len())),
        }
    }
}

pub(super) fn write_whole(output: &mut dyn Write, bytes: &[u8]) -> io::Result<()> {
    if bytes.is_empty() {
        return Ok(());
    }
    output.write_all(bytes)?;
    output.flush()
}

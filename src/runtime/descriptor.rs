//! A file descriptor as a stream, without the buffers and locks of the standard library's.

use std::ffi::{c_int, c_short};
use std::io::{self, ErrorKind, Read, Write};

use super::system::{self, PollRequest};

pub(crate) struct Descriptor(pub c_int);

impl Descriptor {
    pub fn input() -> Self {
        Self(0)
    }

    pub fn output() -> Self {
        Self(1)
    }

    pub fn errors() -> Self {
        Self(2)
    }

    /// Calls `transfer`, and waits for `event` and retries while it fails with `EAGAIN`. That
    /// happens if another process that shares the descriptor has made it non-blocking.
    fn when_ready(&self, event: c_short, mut transfer: impl FnMut() -> isize) -> io::Result<usize> {
        loop {
            let error = match usize::try_from(transfer()) {
                Ok(count) => return Ok(count),
                Err(_) => io::Error::last_os_error(),
            };
            if error.kind() != ErrorKind::WouldBlock {
                return Err(error);
            }
            let mut request = PollRequest { file: self.0, events: event, returned_events: 0 };
            // SAFETY: there is one request. If polling fails, the next transfer returns the error.
            unsafe { system::poll(&mut request, 1, system::NO_TIME_LIMIT) };
        }
    }
}

impl Read for Descriptor {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // SAFETY: the buffer is valid for its length.
        let transfer = || unsafe { system::read(self.0, buffer.as_mut_ptr(), buffer.len()) };
        self.when_ready(system::POLLIN, transfer)
    }
}

impl Write for Descriptor {
    fn write(&mut self, buffer: &[u8]) -> io::Result<usize> {
        // SAFETY: the buffer is valid for its length.
        let transfer = || unsafe { system::write(self.0, buffer.as_ptr(), buffer.len()) };
        self.when_ready(system::POLLOUT, transfer)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

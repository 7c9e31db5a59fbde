//! Fast output for the listing, which is ten times the size of its source.

use std::io::{self, Write};
use std::sync::mpsc;
use std::thread;

/// Room for any integer.
const WORD_SIZE: usize = 23;

/// A short text. Copying a fixed size and then cutting it back takes neither a call nor a branch.
#[derive(Clone, Copy)]
pub(super) struct Word {
    bytes: [u8; WORD_SIZE],
    length: u8,
}

impl Word {
    /// `None` if it is too long.
    pub fn new(text: &str) -> Option<Self> {
        let mut bytes = [0; WORD_SIZE];
        bytes.get_mut(..text.len())?.copy_from_slice(text.as_bytes());
        Some(Self { bytes, length: text.len() as u8 })
    }

    pub fn number(value: i64) -> Self {
        Self::new(itoa::Buffer::new().format(value)).expect("any integer fits in a word")
    }

    /// Adds 1 to a register's name, such as `%9`.
    #[inline]
    pub fn increment(&mut self) {
        for digit in self.bytes[1..self.length.into()].iter_mut().rev() {
            if *digit < b'9' {
                return *digit += 1;
            }
            *digit = b'0';
        }
        (self.bytes[1], self.bytes[usize::from(self.length)]) = (b'1', b'0');
        self.length += 1;
    }

    #[inline(always)]
    pub fn append_to(&self, text: &mut Vec<u8>) {
        let length = text.len() + usize::from(self.length);
        text.extend_from_slice(&self.bytes);
        text.truncate(length);
    }
}

/// Writes what `fill` appends to a buffer, for as long as it returns true. From the second buffer
/// on, another thread fills while this one writes.
pub(super) fn stream(
    output: &mut dyn Write,
    mut fill: impl FnMut(&mut Vec<u8>) -> bool + Send,
) -> io::Result<()> {
    let mut first = Vec::new();
    if !fill(&mut first) {
        return output.write_all(&first);
    }
    thread::scope(|scope| {
        let ((send_full, full), (send_empty, empty)) = (mpsc::sync_channel(8), mpsc::channel());
        thread::Builder::new().spawn_scoped(scope, move || {
            loop {
                let mut buffer = empty.try_recv().unwrap_or_default();
                let has_more = fill(&mut buffer);
                if send_full.send(buffer).is_err() || !has_more {
                    break;
                }
            }
        })?;
        std::iter::once(first).chain(full).try_for_each(|mut buffer| {
            output.write_all(&buffer)?;
            buffer.clear();
            // The other thread may have finished.
            let _ = send_empty.send(buffer);
            Ok(())
        })
    })
}

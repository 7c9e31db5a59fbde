//! Fast output for the listing, which is many times the size of its source.

use std::io::{self, Write};
use std::sync::mpsc;
use std::thread;

use crate::runtime::limits::allows_threads;

/// Room for any integer.
const WORD_SIZE: usize = 24;
const LONGEST_LINE: usize = 256;
const BUFFER_SIZE: usize = 128 << 10;

/// A short text. It is copied at its full size, which takes neither a call nor a branch.
#[derive(Clone, Copy)]
pub(super) struct Word {
    bytes: [u8; WORD_SIZE],
    length: usize,
}

impl Word {
    /// `None` if it is too long.
    pub fn new(text: &str) -> Option<Self> {
        let mut bytes = [0; WORD_SIZE];
        bytes.get_mut(..text.len())?.copy_from_slice(text.as_bytes());
        Some(Self { bytes, length: text.len() })
    }

    pub fn number(value: i64) -> Self {
        Self::new(itoa::Buffer::new().format(value)).expect("any integer fits in a word")
    }

    /// Gives a register's name, such as `%9`, and moves on to the next.
    #[inline(always)]
    pub fn take_next(&mut self) -> Self {
        let current = *self;
        // Count in decimal on the text itself. If all digits were 9, the name grows by one.
        for digit in self.bytes[1..self.length].iter_mut().rev() {
            if *digit < b'9' {
                *digit += 1;
                return current;
            }
            *digit = b'0';
        }
        self.bytes[1] = b'1';
        self.bytes[self.length] = b'0';
        self.length += 1;
        current
    }
}

/// Unlike a `Vec`, it is checked for room once a line and not once a word.
#[derive(Default)]
pub(super) struct Buffer {
    bytes: Vec<u8>,
    length: usize,
}

/// The room for one line, or a part of one.
pub(super) struct Line<'a> {
    bytes: &'a mut [u8],
    length: usize,
}

impl Buffer {
    pub fn is_full(&self) -> bool {
        self.length >= BUFFER_SIZE
    }

    #[inline(always)]
    pub fn line(&mut self, write: impl FnOnce(Line) -> Line) {
        if self.bytes.len() < self.length + LONGEST_LINE {
            self.bytes.resize(2 * (self.length + LONGEST_LINE), 0);
        }
        let bytes = &mut self.bytes[self.length..][..LONGEST_LINE];
        self.length += write(Line { bytes, length: 0 }).length;
    }

    pub fn put(&mut self, text: &str) {
        text.as_bytes().chunks(LONGEST_LINE).for_each(|part| self.line(|line| line.put(part)));
    }

    fn drain_into(&mut self, output: &mut dyn Write) -> io::Result<()> {
        output.write_all(&self.bytes[..std::mem::take(&mut self.length)])
    }
}

impl Line<'_> {
    #[inline(always)]
    pub fn put(self, text: impl AsRef<[u8]>) -> Self {
        let end = self.length + text.as_ref().len();
        self.bytes[self.length..end].copy_from_slice(text.as_ref());
        Self { length: end, ..self }
    }

    #[inline(always)]
    pub fn word(self, word: &Word) -> Self {
        Self { length: self.length + word.length, ..self.put(word.bytes.as_slice()) }
    }
}

/// Writes what `fill` appends to a buffer, for as long as it returns true. From the second buffer
/// on, another thread fills while this one writes.
pub(super) fn stream(
    output: &mut dyn Write,
    mut fill: impl FnMut(&mut Buffer) -> bool + Send,
) -> io::Result<()> {
    let mut buffer = Buffer::default();
    let mut has_more = fill(&mut buffer);
    buffer.drain_into(output)?;
    if has_more && let Some(outcome) = fill_on_other_thread(output, &mut fill) {
        return outcome;
    }
    while has_more {
        has_more = fill(&mut buffer);
        buffer.drain_into(output)?;
    }
    Ok(())
}

/// `None` if no thread can be started.
fn fill_on_other_thread(
    output: &mut dyn Write,
    fill: &mut (impl FnMut(&mut Buffer) -> bool + Send),
) -> Option<io::Result<()>> {
    thread::scope(|scope| {
        let (send_full, full) = mpsc::sync_channel(8);
        let (send_empty, empty) = mpsc::channel();
        // Full buffers go one way and come back empty, so few are ever allocated.
        let fill_all = move || {
            loop {
                let mut buffer = empty.try_recv().unwrap_or_default();
                let has_more = fill(&mut buffer);
                if send_full.send(buffer).is_err() || !has_more {
                    break;
                }
            }
        };
        allows_threads().then(thread::Builder::new)?.spawn_scoped(scope, fill_all).ok()?;
        Some(full.into_iter().try_for_each(|mut buffer| {
            buffer.drain_into(output)?;
            // The other thread may have finished.
            let _ = send_empty.send(buffer);
            Ok(())
        }))
    })
}

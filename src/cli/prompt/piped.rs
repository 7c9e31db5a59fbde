//! The prompt when it is not on a terminal. Its output matches the course's interpreter byte for
//! byte.
//!
//! All the lines that have arrived are answered together, before waiting for more. So a program
//! that sends one line at a time gets each answer at once, and a large input is still fast.

use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;
use std::sync::mpsc::{self, Receiver};
use std::thread;

use super::PROMPT;
use crate::cli::Failure;
use crate::lang::calc::{Calculator, OutputFormat};
use crate::runtime::Descriptor;
use crate::runtime::limits::allows_threads;
use crate::source::is_utf16;
use crate::{MAX_SOURCE_BYTES, Source, SourceTooLarge};

/// The capacity of a pipe. One read of this size is too little to keep all cores busy, so a thread
/// reads ahead.
const READ_SIZE: usize = 64 << 10;
const READS_AHEAD: usize = 64;

type Chunk = io::Result<Vec<u8>>;

/// Reads standard input once. Returns `None` at the end of the input.
fn next_chunk() -> Option<Chunk> {
    let mut chunk = vec![0; READ_SIZE];
    loop {
        match Descriptor::input().read(&mut chunk) {
            Ok(0) => return None,
            Ok(count) => {
                chunk.truncate(count);
                return Some(Ok(chunk));
            }
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Some(Err(error)),
        }
    }
}

/// Starts a thread that reads standard input into a channel, which closes at the end of the input.
/// Returns `None` if no thread can be started.
fn read_ahead() -> Option<Receiver<Chunk>> {
    let (sender, receiver) = mpsc::sync_channel(READS_AHEAD);
    let send_all = move || std::iter::from_fn(next_chunk).try_for_each(|chunk| sender.send(chunk));
    allows_threads().then(thread::Builder::new)?.spawn(send_all).ok().map(|_| receiver)
}

/// Waits for input, and returns a limited number of the chunks that have arrived. The result is
/// empty at the end of the input.
fn arrived_chunks(ahead: Option<&Receiver<Chunk>>) -> Vec<Chunk> {
    match ahead {
        Some(ahead) => ahead.recv().into_iter().chain(ahead.try_iter().take(READS_AHEAD)).collect(),
        None => next_chunk().into_iter().collect(),
    }
}

pub(super) fn run(mut calculator: Calculator) -> Result<(), Failure> {
    let unreadable = |error: io::Error| Failure::read(Path::new("standard input"), &error);
    let format = OutputFormat::default();
    let mut output = Descriptor::output();
    let ahead = read_ahead();
    let mut pending = Vec::new();
    let mut reply = Vec::from(PROMPT);
    let mut is_first_batch = true;
    let mut has_ended = false;
    loop {
        output.write_all(&std::mem::take(&mut reply)).map_err(Failure::standard_output)?;
        if has_ended {
            return Ok(());
        }
        // Only complete lines can be answered, so the rest stays in `pending` until more arrives.
        let old_end = pending.len();
        for arrived in arrived_chunks(ahead.as_ref()) {
            pending.extend(arrived.map_err(unreadable)?);
        }
        has_ended = pending.len() == old_end;
        if pending.len() > MAX_SOURCE_BYTES {
            return Err(unreadable(io::Error::other(SourceTooLarge)));
        }
        // UTF-16 input comes from a saved file and not from an interactive program, so it is safe
        // to wait for all of it and decode it at once.
        let last_line_end = memchr::memrchr(b'\n', &pending[old_end..])
            .filter(|_| !(is_first_batch && is_utf16(&pending)));
        let Some(end) =
            last_line_end.map(|index| old_end + index + 1).or(has_ended.then_some(pending.len()))
        else {
            continue;
        };
        // Only the start of the input can have a byte-order mark.
        let answers = if std::mem::take(&mut is_first_batch) {
            let source = Source::new("", &pending[..end]);
            calculator
                .answer_lines(source.map_err(|error| unreadable(io::Error::other(error)))?.text())
        } else {
            calculator.answer_lines(&pending[..end])
        };
        pending.drain(..end);
        for answer in answers {
            if let Some(answer) = answer {
                format.append_line(answer, &[], &mut reply);
            }
            reply.extend(PROMPT.as_bytes());
        }
    }
}

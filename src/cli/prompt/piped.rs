//! The course's interpreter, byte for byte.
//!
//! All the lines that have arrived are answered together, and before waiting for more. A program
//! that sends one line at a time gets each answer at once, and a large input is still fast.

use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;
use std::sync::mpsc::{self, Receiver};
use std::thread;

use super::PROMPT;
use crate::cli::Failure;
use crate::cli::base::Base;
use crate::driver::Calculator;
use crate::runtime::Descriptor;
use crate::source::is_utf16;
use crate::{Language, MAX_SOURCE_BYTES, Source, SourceTooLarge};

/// What a pipe holds. That is too little to keep all cores busy, so a thread reads ahead.
const READ_SIZE: usize = 64 << 10;
const READS_AHEAD: usize = 64;

/// Standard input as it arrives. The channel closes at its end.
fn read_ahead() -> io::Result<Receiver<io::Result<Vec<u8>>>> {
    let (sender, receiver) = mpsc::sync_channel(READS_AHEAD);
    thread::Builder::new().spawn(move || {
        let (mut input, mut buffer) = (Descriptor::input(), vec![0; READ_SIZE]);
        loop {
            let arrived = match input.read(&mut buffer) {
                Ok(0) => return,
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                count => count.map(|count| buffer[..count].to_vec()),
            };
            if sender.send(arrived).is_err() {
                return;
            }
        }
    })?;
    Ok(receiver)
}

pub(super) fn run(language: Language) -> Result<(), Failure> {
    let unreadable = |error: io::Error| Failure::read(Path::new("standard input"), &error);
    let (mut calculator, mut output) = (Calculator::new(language), Descriptor::output());
    let input = read_ahead().map_err(unreadable)?;
    let (mut pending, mut reply) = (Vec::new(), PROMPT.to_owned());
    let (mut is_first_batch, mut has_ended) = (true, false);
    loop {
        output
            .write_all(std::mem::take(&mut reply).as_bytes())
            .map_err(Failure::standard_output)?;
        if has_ended {
            return Ok(());
        }
        let earlier = pending.len();
        for arrived in input.recv().into_iter().chain(input.try_iter().take(READS_AHEAD)) {
            pending.extend(arrived.map_err(unreadable)?);
        }
        has_ended = pending.len() == earlier;
        if pending.len() > MAX_SOURCE_BYTES {
            return Err(unreadable(io::Error::other(SourceTooLarge)));
        }
        // UTF-16 is a saved file rather than a conversation, so it can be decoded as a whole.
        let last_line_end = memchr::memrchr(b'\n', &pending[earlier..])
            .filter(|_| !(is_first_batch && is_utf16(&pending)));
        let Some(end) =
            last_line_end.map(|index| earlier + index + 1).or(has_ended.then_some(pending.len()))
        else {
            continue;
        };
        let (answers, _) = if std::mem::take(&mut is_first_batch) {
            calculator.evaluate(
                Source::new("", &pending[..end])
                    .map_err(|error| unreadable(io::Error::other(error)))?
                    .text(),
                Some(0),
            )
        } else {
            calculator.evaluate(&pending[..end], Some(0))
        };
        pending.drain(..end);
        for answer in answers {
            Base::Dec.append(answer, calculator.width(), &mut reply);
            reply.push_str(PROMPT);
        }
    }
}

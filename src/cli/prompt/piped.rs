//! The course's interpreter, byte for byte.
//!
//! All the lines that have arrived are answered together, and before waiting for more. A program
//! that sends one line at a time gets each answer at once, and a large input is still fast.

use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;

use super::PROMPT;
use crate::cli::Failure;
use crate::cli::base::Base;
use crate::cli::output::standard_output;
use crate::driver::Calculator;
use crate::source::is_utf16;
use crate::{Language, MAX_SOURCE_BYTES, Source, SourceTooLarge};

const READ_SIZE: usize = 1 << 20;

pub(super) fn run(language: Language) -> Result<(), Failure> {
    let unreadable = |error: io::Error| Failure::read(Path::new("standard input"), &error);
    let (mut calculator, mut output, mut input) =
        (Calculator::new(language), standard_output()?, io::stdin().lock());
    let (mut pending, mut chunk, mut reply) = (Vec::new(), vec![0; READ_SIZE], PROMPT.to_owned());
    let (mut is_first_batch, mut has_ended) = (true, false);
    loop {
        output
            .write_all(std::mem::take(&mut reply).as_bytes())
            .map_err(Failure::standard_output)?;
        if has_ended {
            return Ok(());
        }
        let arrived = match input.read(&mut chunk) {
            Err(error) if error.kind() == ErrorKind::Interrupted => continue,
            count => &chunk[..count.map_err(unreadable)?],
        };
        has_ended = arrived.is_empty();
        let earlier = pending.len();
        pending.extend_from_slice(arrived);
        if pending.len() > MAX_SOURCE_BYTES {
            return Err(unreadable(io::Error::other(SourceTooLarge)));
        }
        // UTF-16 is a saved file rather than a conversation, so it can be decoded as a whole.
        let last_line_end =
            memchr::memrchr(b'\n', arrived).filter(|_| !(is_first_batch && is_utf16(&pending)));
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

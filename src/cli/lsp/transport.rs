//! Reads and writes the protocol's messages on the standard streams.
//!
//! lsp-server's own reader stops at the first message that it cannot parse, and allocates as much
//! memory as a header asks for. So the frames are read here instead.

use std::io::{self, BufRead, BufReader, Read};
use std::sync::mpsc::{self, Receiver};

use lsp_server::{ErrorCode, Message};
use serde_json::json;

use crate::cli::Failure;
use crate::cli::output::print;
use crate::runtime::Descriptor;

pub(super) enum Incoming {
    Message(Message),
    /// A message that could not be parsed, with the parser's error.
    Unreadable(String),
}

/// Starts a thread that reads messages, so that the editor never blocks while it writes. The
/// channel closes at the end of the input.
pub(super) fn listen() -> Result<Receiver<Incoming>, Failure> {
    let (sender, receiver) = mpsc::channel();
    let read_all = move || {
        let mut input = BufReader::new(Descriptor::input());
        while let Ok(Some(body)) = read_frame(&mut input) {
            if sender.send(parse(&body)).is_err() {
                break;
            }
        }
    };
    let thread = std::thread::Builder::new().spawn(read_all);
    thread.map(|_| receiver).map_err(|error| Failure::Io(format!("cannot start a thread: {error}")))
}

/// Reads the body of one message, or returns `None` at the end of the input. Lines that are not
/// headers are skipped, so that the server recovers after a wrong `Content-Length`.
fn read_frame(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length: Option<u64> = None;
    loop {
        let mut line = Vec::new();
        if input.read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number.trim().parse().ok();
        } else if let Some(length) = length.filter(|_| line.trim().is_empty()) {
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body)?;
            return Ok(Some(body));
        }
    }
}

/// Parses a message, replacing invalid Unicode with U+FFFD. An editor sends its text even if that
/// is invalid, and dropping such an edit would leave the server with an outdated text.
fn parse(body: &[u8]) -> Incoming {
    let mut text = String::new();
    for chunk in body.utf8_chunks() {
        text += chunk.valid();
        text.extend(chunk.invalid().iter().map(|_| char::REPLACEMENT_CHARACTER));
    }
    let message =
        serde_json::from_str(&text).or_else(|_| serde_json::from_str(&without_surrogates(&text)));
    message.map_or_else(|error| Incoming::Unreadable(error.to_string()), Incoming::Message)
}

/// Replaces each `\uXXXX` escape of a surrogate with that of U+FFFD. Both halves of a valid pair
/// are replaced too, so no UTF-16 position changes.
fn without_surrogates(json: &str) -> String {
    let mut repaired = String::new();
    let mut rest = json;
    while let Some((before, escape)) = rest.split_once('\\') {
        let unit = escape
            .strip_prefix('u')
            .and_then(|digits| u16::from_str_radix(digits.get(..4)?, 16).ok());
        let (kept, length) = match unit {
            Some(0xD800..=0xDFFF) => ("uFFFD", "uD800".len()),
            _ if escape.starts_with('\\') => ("\\", 1),
            _ => ("", 0),
        };
        repaired.extend([before, "\\", kept]);
        rest = &escape[length..];
    }
    repaired + rest
}

pub(super) fn send(message: Message) -> Result<(), Failure> {
    let mut frame = Vec::new();
    message.write(&mut frame).map_err(Failure::standard_output)?;
    print(frame)
}

/// Sends a parse error. The JSON is built here because its `id` must be null, which lsp-server's
/// `Response` cannot express.
pub(super) fn send_parse_error(reason: &str) -> Result<(), Failure> {
    let error = json!({ "code": ErrorCode::ParseError as i32, "message": reason });
    let body = json!({ "jsonrpc": "2.0", "id": null, "error": error }).to_string();
    print(format!("Content-Length: {}\r\n\r\n{body}", body.len()))
}

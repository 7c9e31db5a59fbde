//! Lets an argument of `bits` or `equiv` start with a minus, as `-x & 7` does.
//!
//! clap's `allow_hyphen_values` would also take every flag after the first line for a line. So a
//! space hides the minus from clap instead.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;

const COMMANDS: [&str; 2] = ["bits", "equiv"];
/// The flags that may come before the command. Each takes a value.
const GLOBAL_FLAGS: [&str; 4] = ["--color", "--max-reports", "--message-format", "--warnings"];

pub(crate) fn hidden(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let mut command = 1;
    while let Some(flag) = arguments.get(command).filter(|word| word.as_bytes().starts_with(b"--"))
    {
        command += if GLOBAL_FLAGS.iter().any(|name| flag == name) { 2 } else { 1 };
    }
    if let Some([command, rest @ ..]) = arguments.get_mut(command..)
        && COMMANDS.iter().any(|name| command == name)
    {
        for argument in rest.iter_mut().filter(|argument| is_expression(argument.as_bytes())) {
            *argument = OsStr::from_bytes(&[b" ", argument.as_bytes()].concat()).into();
        }
    }
    arguments
}

/// The argument as it was typed.
pub(crate) fn restored(argument: &OsStr) -> &[u8] {
    let bytes = argument.as_bytes();
    bytes.strip_prefix(b" ").filter(|typed| is_expression(typed)).unwrap_or(bytes)
}

/// Whether it starts with a minus, and yet cannot be a flag. No long flag has only one letter.
fn is_expression(argument: &[u8]) -> bool {
    match argument {
        b"-h" | b"--" => false,
        [b'-', b'-', name @ ..] => !matches!(name, [b'a'..=b'z', b'a'..=b'z', ..]),
        [b'-', _, ..] => true,
        _ => false,
    }
}

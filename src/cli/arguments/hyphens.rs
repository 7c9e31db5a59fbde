//! Lets an argument of `bits` or `equiv` start with a minus, as `-x & 7` does.
//!
//! With clap's `allow_hyphen_values`, every flag after the first expression would be taken for an
//! expression too. So a space is put before the minus instead, which hides it from clap.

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

/// Returns the argument as it was typed, without the space that [`hidden`] added.
pub(crate) fn restored(argument: &OsStr) -> &[u8] {
    let bytes = argument.as_bytes();
    bytes.strip_prefix(b" ").filter(|typed| is_expression(typed)).unwrap_or(bytes)
}

/// Returns whether the argument starts with a minus but cannot be a flag. For example, `--x` is an
/// expression, because no long flag has a name of one letter.
fn is_expression(argument: &[u8]) -> bool {
    match argument {
        b"-h" | b"--" => false,
        [b'-', b'-', name @ ..] => !matches!(name, [b'a'..=b'z', b'a'..=b'z', ..]),
        [b'-', _, ..] => true,
        _ => false,
    }
}

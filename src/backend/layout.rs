//! Names and bytes on which the two machine back ends must agree with the runtime.

use super::Input;
use crate::mir::{Constant, Linkage, Origin, TrapId};
use crate::runtime::trap_record::TrapRecord;
use crate::source::Location;

/// `main` passes the program's entry, `argc`, `argv` and the failure status to this function.
pub(super) const START_SYMBOL: &str = "advcalc_start";
/// Before `main`, a module passes its table of sites and its functions' addresses to this one.
pub(super) const ADD_SITES_SYMBOL: &str = "advcalc_add_sites";
pub(super) const EXPECT_BREAKPOINT_SYMBOL: &str = "advcalc_expect_breakpoint";

/// What listings call constant data, with a number behind.
pub(super) const STRING_PREFIX: &str = "string.";
pub(super) const TRAP_PREFIX: &str = "fault.";

/// A text starts with two 64-bit words: its length, and the distance from there to its bytes.
pub(super) const TEXT_LENGTH_OFFSET: i32 = 0;
pub(super) const TEXT_DISTANCE_OFFSET: i32 = 8;
const TEXT_HEADER_SIZE: u64 = 16;

/// The read-only bytes that a constant is the address of, if it is such an address.
pub(super) fn addressed_bytes(constant: &Constant) -> Option<Vec<u8>> {
    match constant {
        Constant::Data(bytes) => Some(bytes.to_vec()),
        Constant::Text(bytes) => {
            let header = [bytes.len() as u64, TEXT_HEADER_SIZE].map(u64::to_ne_bytes);
            Some([header.as_flattened(), bytes].concat())
        }
        _ => None,
    }
}

/// What the runtime is given when a check fails.
pub(super) fn trap_record(input: Input, trap: TrapId, origin: Origin) -> Vec<u8> {
    let trap = &input.module.traps[trap];
    let Location { file, span } = input.module.origins.location(origin);
    let message = trap.one_line(&input.sources[file], span);
    TrapRecord { status: trap.status, message, shows_value: trap.shows_detail }.encode()
}

/// A private name gets a prefix that C cannot spell, since a program may define `main` or `free`.
pub(super) fn symbol(name: &str, linkage: Linkage) -> String {
    if linkage == Linkage::Private { format!("local.{name}") } else { name.to_owned() }
}

/// The start of a string between quotes, for a comment. C's final NUL is left out.
pub(super) fn excerpt(bytes: &[u8]) -> String {
    const MAX_LENGTH: usize = 40;
    let bytes = bytes.strip_suffix(b"\0").unwrap_or(bytes);
    let (shown, rest) = bytes.split_at(bytes.len().min(MAX_LENGTH));
    format!("\"{}\"{}", shown.escape_ascii(), if rest.is_empty() { "" } else { "..." })
}

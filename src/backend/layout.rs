//! The symbol names and data layouts that the Cranelift and LLVM back ends share with the runtime.

use super::Input;
use crate::mir::{Constant, Linkage, Origin, TrapId};
use crate::runtime::trap_record::TrapRecord;
use crate::source::Location;

/// The function to which `main` passes the program's entry, `argc`, `argv` and the failure status.
pub(super) const START_SYMBOL: &str = "advcalc_start";
/// The function to which a module passes its site table (see `runtime/call_stack/sites.rs`) and its
/// functions' addresses, before `main` runs.
pub(super) const ADD_SITES_SYMBOL: &str = "advcalc_add_sites";
pub(super) const EXPECT_BREAKPOINT_SYMBOL: &str = "advcalc_expect_breakpoint";

/// The prefixes of the numbered names that listings give to strings and to trap records. They
/// appear in generated text, so they must not change.
pub(super) const STRING_PREFIX: &str = "string.";
pub(super) const TRAP_PREFIX: &str = "fault.";

/// The offsets of the two 64-bit words in the header of a `Type::Text`: its length, and the
/// distance from the start of the header to its bytes.
pub(super) const TEXT_LENGTH_OFFSET: i32 = 0;
pub(super) const TEXT_DISTANCE_OFFSET: i32 = 8;
const TEXT_HEADER_SIZE: u64 = 16;

/// Returns the read-only bytes that a constant points to, or `None` if it is not such an address.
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

/// Encodes the trap record that is passed to the runtime when a check fails.
pub(super) fn trap_record(input: Input, trap: TrapId, origin: Origin) -> Vec<u8> {
    let trap = &input.module.traps[trap];
    let Location { file, span } = input.module.origins.location(origin);
    let message = trap.one_line(&input.sources[file], span);
    TrapRecord { status: trap.status, message, shows_value: trap.shows_detail }.encode()
}

/// Returns the symbol for a function or global. A private name gets a prefix that is not valid in
/// C, because a program may define its own `main` or `free`.
pub(super) fn symbol(name: &str, linkage: Linkage) -> String {
    if linkage == Linkage::Private { format!("local.{name}") } else { name.to_owned() }
}

/// Returns the start of a string in quotes, for use in a comment. A final NUL is left out.
pub(super) fn excerpt(bytes: &[u8]) -> String {
    const MAX_LENGTH: usize = 40;
    let bytes = bytes.strip_suffix(b"\0").unwrap_or(bytes);
    let (shown, rest) = bytes.split_at(bytes.len().min(MAX_LENGTH));
    format!("\"{}\"{}", shown.escape_ascii(), if rest.is_empty() { "" } else { "..." })
}

//! Maps UDF names to assembly symbols. Public names have no prefix on this target, so they can
//! clash with names in the course's library.

use super::messages;
use crate::diagnostics::Diagnostics;
use crate::lang::udf::library::{self, SYSTEM_CALL_PREFIX};
use crate::lang::udf::link::{ENTRY_NAME, I386_ENTRY_SYMBOL, LinkTarget};
use crate::lang::udf::typed::Symbol;

/// Returns the assembly symbol for `symbol`. `exports` is true if modules outside this compilation
/// must be able to find the public names.
pub(super) fn symbol_name(symbol: &Symbol, target: LinkTarget, exports: bool) -> String {
    let name = symbol.name.text;
    let is_defined_in_sources = matches!(target, LinkTarget::Source { .. });
    // No UDF name contains a dot, so these two prefixed forms cannot clash with one.
    if symbol.definition.is_some() && !symbol.is_public {
        format!("local.{name}")
    } else if is_defined_in_sources && !exports && library::may_be_in_rts(name) {
        format!("public.{name}")
    } else if name == ENTRY_NAME {
        I386_ENTRY_SYMBOL.into()
    } else {
        name.into()
    }
}

/// Reports a public definition of one of the library's names. If it is exported, it would either
/// fail to link, or silently replace the function that `write` or a tensor operator calls.
/// Otherwise [`symbol_name`] renames it, and a warning is enough. A name that may be a system
/// call's also gets only a warning.
pub(super) fn check_definition(symbol: &Symbol, exports: bool, diagnostics: &mut Diagnostics) {
    let name = symbol.name;
    if !symbol.is_public || !library::may_be_in_rts(name.text) {
        return;
    }
    if name.text.starts_with(SYSTEM_CALL_PREFIX) {
        diagnostics.warning(|| messages::like_system_call(name));
    } else if exports {
        diagnostics.error(|| messages::library_name(name));
    } else {
        diagnostics.warning(|| messages::renamed(name));
    }
}

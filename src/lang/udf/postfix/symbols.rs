//! The symbols that UDF's names become. A public one has no prefix, so it may meet the library's.

use super::messages;
use crate::diagnostics::Diagnostics;
use crate::lang::udf::library::{self, SYSTEM_CALL_PREFIX};
use crate::lang::udf::link::{ENTRY_NAME, I386_ENTRY_SYMBOL, LinkTarget};
use crate::lang::udf::typed::Symbol;

/// `exports` says that modules which this compilation does not see must find the public names.
pub(super) fn symbol_name(symbol: &Symbol, target: LinkTarget, exports: bool) -> String {
    let name = symbol.name.text;
    let is_defined_here = matches!(target, LinkTarget::Source { .. });
    // No UDF name has a dot, so these two spellings cannot clash.
    if symbol.definition.is_some() && !symbol.is_public {
        format!("local.{name}")
    } else if is_defined_here && !exports && library::may_be_in_rts(name) {
        format!("public.{name}")
    } else if name == ENTRY_NAME {
        I386_ENTRY_SYMBOL.into()
    } else {
        name.into()
    }
}

/// Reports a public definition of one of the library's names. It would fail to link, or else
/// silently serve `write` and the tensors' operators.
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

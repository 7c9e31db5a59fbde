//! The symbols that UDF's names become.

use crate::lang::udf::link::{ENTRY_NAME, I386_ENTRY_SYMBOL};
use crate::lang::udf::typed::Symbol;

pub(super) fn spelling(symbol: &Symbol) -> String {
    let name = symbol.name.text;
    // No UDF name has a dot, so this spelling cannot clash.
    if symbol.definition.is_some() && !symbol.is_public {
        format!("local.{name}")
    } else if name == ENTRY_NAME {
        I386_ENTRY_SYMBOL.into()
    } else {
        name.into()
    }
}

//! IFJcode20, where every instruction costs the same, so the aim is to execute few.
//!
//! Values live in the global frame. A caller puts arguments straight into the callee's variables,
//! and results come back in shared ones. Around a call that may re-enter the function, only the
//! values that are still needed are saved on the data stack. A recursive function that was not
//! optimised takes a local frame instead.

mod allocate;
mod emitter;
mod function;
mod liveness;
mod variables;

use crate::listing::Listing;
use crate::mir::Module;
use emitter::Emitter;

/// The module may use only 64-bit numbers, bools and texts, and no globals.
pub(crate) fn emit(module: &Module) -> Listing {
    let mut emitter = Emitter::new(module);
    // The entry comes first, since a program starts at its first instruction.
    if let Some(entry) = module.entry {
        function::emit(&mut emitter, entry);
    }
    for id in module.functions.keys().filter(|&id| Some(id) != module.entry) {
        function::emit(&mut emitter, id);
    }
    emitter.finish()
}

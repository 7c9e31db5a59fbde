//! The IFJcode20 back end. Every instruction costs the same, so the aim is to execute few of them.
//!
//! Values are stored in the global frame (`GF`). A caller puts arguments directly into the callee's
//! variables, and results are returned in shared variables. Around a call that may re-enter the
//! caller, only the live values are saved on the data stack. A recursive function uses a local
//! frame (`LF`) instead if it has slots, as at `-O0`, or is too large or too complex for that.

mod allocate;
mod emitter;
mod function;
mod liveness;
mod variables;

use crate::listing::Listing;
use crate::mir::Module;
use emitter::Emitter;

/// Translates a module, which may use only 64-bit numbers, bools and texts, and no globals.
pub(crate) fn emit(module: &Module) -> Listing {
    let mut emitter = Emitter::new(module);
    // The entry function comes first, because a program starts at its first instruction.
    if let Some(entry) = module.entry {
        function::emit(&mut emitter, entry);
    }
    for id in module.functions.keys().filter(|&id| Some(id) != module.entry) {
        function::emit(&mut emitter, id);
    }
    emitter.finish()
}

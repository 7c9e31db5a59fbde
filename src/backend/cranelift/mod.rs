//! Machine code, by Cranelift. There is one translation, written against Cranelift's `Module`
//! trait; the JIT and the object writer differ only in how they set a module up and finish it.

mod addresses;
#[allow(unsafe_code)]
mod arena;
#[allow(unsafe_code)]
mod callable;
mod compile;
mod dwarf;
mod frame;
mod instructions;
#[allow(unsafe_code)]
pub(crate) mod jit;
mod listing;
pub(crate) mod object;
mod sites;
mod symbols;
mod translate;
mod vectors;
mod workspace;

pub(crate) use callable::Callable;
pub(crate) use compile::Target;
pub(crate) use listing::{assembly, clif};

/// What can still go wrong with a checked program: the host is unsupported, or out of memory.
pub(crate) type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

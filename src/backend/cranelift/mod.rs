//! The Cranelift back end, which generates machine code. It is written against Cranelift's `Module`
//! trait, so the JIT and the object writer differ only in how they create and finish a module.
//!
//! 1. `symbols` declares every function and data object in the module, which gives each an ID.
//! 2. `translate` builds each function's Cranelift IR with a `FunctionBuilder`.
//! 3. `compile` has Cranelift generate the machine code, and defines it in the module.
//! 4. `jit` makes the code executable and runs it, or `object` writes it to an object file.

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

/// The result of compiling a checked program, which can still fail if the host is unsupported or
/// runs out of memory.
pub(crate) type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

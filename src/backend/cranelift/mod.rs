//! Machine code, by Cranelift. There is one translation, written against Cranelift's `Module`
//! trait; the JIT and the object writer differ only in how they set a module up and finish it.

mod addresses;
mod compile;
mod heat;
mod instructions;
#[allow(unsafe_code)]
pub(crate) mod jit;
pub(crate) mod object;
mod symbols;
mod translate;

use std::fmt::Write;

use compile::Compiler;
pub(crate) use compile::Target;
use symbols::Symbols;

use crate::backend::Input;

/// What can still go wrong with a checked program: the host is unsupported, or out of memory.
pub(crate) type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

#[derive(Clone, Copy)]
pub(crate) enum Listing {
    /// Cranelift's IR, as it is handed over.
    Clif,
    Assembly,
}

pub(crate) fn listing(input: Input, kind: Listing) -> Result<String> {
    let compiler = Compiler::new(input, Target::NativeObject)?;
    let mut module = object::new_module(&compiler)?;
    let symbols = Symbols::declare(input, &mut module)?;
    let mut text = String::new();
    let mut workspace = compile::Workspace::default();
    for (id, function) in
        input.module.functions.iter().filter(|(_, function)| !function.blocks.is_empty())
    {
        writeln!(text, "; {}", function.name)?;
        let isa = compiler.translate(id, &symbols, &mut workspace);
        match kind {
            Listing::Clif => writeln!(text, "{}", workspace.context.func)?,
            Listing::Assembly => {
                workspace.context.set_disasm(true);
                let code = workspace.generate(isa)?;
                writeln!(text, "{}", code.vcode.as_deref().unwrap_or_default())?;
            }
        }
    }
    Ok(text)
}

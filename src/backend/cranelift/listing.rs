//! Cranelift's own views of a program, as text.

use std::fmt::Write;

use super::compile::{Compiler, Target};
use super::symbols::Symbols;
use super::workspace::Workspace;
use super::{Result, object};
use crate::backend::Input;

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
    let mut workspace = Workspace::default();
    for (id, function) in
        input.module.functions.iter().filter(|(_, function)| !function.blocks.is_empty())
    {
        writeln!(text, "; {}", function.name)?;
        let (isa, _) = compiler.translate(id, &symbols, &mut workspace);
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

//! Listings of Cranelift IR and of machine code. Both are generated with the JIT's settings.

mod clif;
mod locations;
mod names;
mod x86;

use cranelift_codegen::isa::TargetIsa;

use super::compile::{Compiler, Target};
use super::symbols::{GlobalLayout, Symbols};
use super::workspace::Workspace;
use super::{Result, object};
use crate::backend::Input;
use crate::listing::{Annotation, Listing};
use crate::mir::{Function, Module};
use names::Names;

const ANNOTATION: Annotation = Annotation::quotes("; ");

/// A function that has just been translated into a workspace.
#[derive(Clone, Copy)]
struct TranslatedFunction<'a> {
    module: &'a Module,
    function: &'a Function,
    names: &'a Names,
    isa: &'a dyn TargetIsa,
}

/// Returns a listing of the Cranelift IR as translated, before Cranelift optimises it.
pub(crate) fn clif(input: Input) -> Result<Listing> {
    each_function(input, clif::write)
}

pub(crate) fn assembly(input: Input) -> Result<Listing> {
    let write = if cfg!(target_arch = "x86_64") { x86::write } else { write_vcode };
    each_function(input, write)
}

fn each_function(
    input: Input,
    write: fn(TranslatedFunction, &mut Workspace, &mut Listing) -> Result<()>,
) -> Result<Listing> {
    let compiler = Compiler::new(input, Target::ThisProcess)?;
    // The code will not run, so any kind of Cranelift module can assign the symbols their IDs.
    let mut symbols =
        Symbols::declare(input, &mut object::new_module(&compiler)?, GlobalLayout::OwnSymbols)?;
    symbols.locates_all_code = true;
    let module = input.module;
    let names = &Names::new(module, &symbols);
    let parts = compiler.map_functions(|workspace, id| {
        let (isa, _) = compiler.translate(id, &symbols, workspace);
        let function = &module.functions[id];
        let mut part = Listing::new(ANNOTATION);
        module.start_function(&mut part, function);
        write(TranslatedFunction { module, function, names, isa }, workspace, &mut part)
            .map(|()| part)
    });
    let mut listing = Listing::new(ANNOTATION);
    for part in parts {
        listing.append(part?);
    }
    Ok(listing)
}

/// Prints VCode, Cranelift's machine-level IR, on processors for which advcalc has no disassembler.
fn write_vcode(
    translated: TranslatedFunction,
    workspace: &mut Workspace,
    listing: &mut Listing,
) -> Result<()> {
    workspace.context.set_disasm(true);
    let code = workspace.generate(translated.isa)?;
    listing.push_line(&format!("{}:", translated.function.name));
    listing.set_provenance(None);
    listing.push_line(code.vcode.as_deref().unwrap_or_default().trim_end());
    Ok(())
}

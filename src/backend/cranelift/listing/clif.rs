//! Prints one function as CLIF, the text form of Cranelift IR, with names for its symbols.

use std::fmt::Write;

use cranelift_codegen::ir::{
    self, ExternalName, FuncRef, GlobalValue, GlobalValueData, InstructionData, UserFuncName,
};
use cranelift_codegen::write::{FuncWriter, PlainWriter, write_block_header, write_function_spec};
use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::TranslatedFunction;
use super::names::{Names, Symbol};
use crate::backend::cranelift::workspace::Workspace;
use crate::backend::cranelift::{Result, sites};
use crate::listing::Listing;

const INDENT: usize = 4;

pub(super) fn write(
    translated: TranslatedFunction,
    workspace: &mut Workspace,
    listing: &mut Listing,
) -> Result<()> {
    let function = &mut workspace.context.func;
    let references = References::rename(function, translated.names);
    function.name = UserFuncName::testcase(&*translated.function.name);
    // Cranelift would print source locations as numbers, so save them as origins and clear them.
    let instructions = function.layout.blocks().flat_map(|each| function.layout.block_insts(each));
    let origins: SecondaryMap<ir::Inst, _> =
        instructions.map(|each| (each, sites::origin_of(function.srcloc(each)))).collect();
    function.srclocs.clear();

    write!(listing, "function ")?;
    write_function_spec(listing, function)?;
    writeln!(listing, " {{")?;
    listing.set_provenance(None);
    let mut needs_gap = PlainWriter.write_preamble(listing, function)?;
    for block in &function.layout {
        if std::mem::replace(&mut needs_gap, true) {
            listing.push_line("");
        }
        write_block_header(listing, function, block, INDENT)?;
        for instruction in function.layout.block_insts(block) {
            let mut text = String::new();
            let no_aliases = &SecondaryMap::new();
            PlainWriter.write_instruction(&mut text, function, no_aliases, instruction, INDENT)?;
            if let Some(origin) = origins[instruction] {
                translated.module.attribute(listing, origin);
            }
            let remark = references.remark_on(&function.dfg.insts[instruction]);
            listing.push_with_comment(text.trim_end(), remark);
        }
        listing.set_provenance(None);
    }
    listing.push_line("}");
    Ok(())
}

/// The symbols that a function's references, such as `fn0` and `gv0`, stand for.
struct References {
    callees: PrimaryMap<FuncRef, Symbol>,
    data: SecondaryMap<GlobalValue, Option<Symbol>>,
}

impl References {
    /// Replaces each numbered name with a `testcase` name, the only kind Cranelift prints as a
    /// word.
    fn rename(function: &mut ir::Function, names: &Names) -> Self {
        let mut references = Self { callees: PrimaryMap::new(), data: SecondaryMap::new() };
        for callee in function.dfg.ext_funcs.keys() {
            let symbol = names.find(function, &function.dfg.ext_funcs[callee].name, 0);
            function.dfg.ext_funcs[callee].name = ExternalName::testcase(&symbol.name);
            references.callees.push(symbol);
        }
        for value in function.global_values.keys() {
            if let GlobalValueData::Symbol { ref name, offset, colocated, tls } =
                function.global_values[value]
            {
                let symbol = names.find(function, name, offset.bits());
                let name = ExternalName::testcase(&symbol.name);
                function.global_values[value] =
                    GlobalValueData::Symbol { name, offset: 0.into(), colocated, tls };
                references.data[value] = Some(symbol);
            }
        }
        references
    }

    fn remark_on(&self, instruction: &InstructionData) -> Option<&str> {
        let symbol = match *instruction {
            InstructionData::Call { func_ref, .. } => &self.callees[func_ref],
            InstructionData::UnaryGlobalValue { global_value, .. } => {
                self.data[global_value].as_ref()?
            }
            _ => return None,
        };
        Some(symbol.text().unwrap_or(&symbol.name))
    }
}

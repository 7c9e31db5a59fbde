//! Disassembles one function's x86-64 machine code with iced, in Intel syntax.

mod decode;

use std::collections::BTreeMap;

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::{CompiledCode, FinalizedRelocTarget, ir};
use iced_x86::{
    Formatter, Instruction, IntelFormatter, MemorySize, NumberBase, OpKind, SymbolResolver,
    SymbolResult,
};
use rustc_hash::FxHashMap;

use super::names::{Names, Symbol, SymbolKind};
use super::{TranslatedFunction, locations};
use crate::backend::cranelift::workspace::Workspace;
use crate::backend::cranelift::{Result, sites};
use crate::listing::Listing;
use crate::mir::Origin;
use decode::{Decoded, decode};

pub(super) fn write(
    translated: TranslatedFunction,
    workspace: &mut Workspace,
    listing: &mut Listing,
) -> Result<()> {
    let code = &locations::generate(workspace, translated.isa)?;
    let bytes = code.buffer.data();
    let relocations = Relocations::of(code, &workspace.context.func, translated.names);
    let decoded = decode(bytes, &relocations);
    let labels = labels(&decoded);
    let mut formatter = formatter(operand_names(&decoded, &relocations, &labels));

    listing.push_line(&format!("{}:", translated.function.name));
    // The runtime is too far for a direct call, so its address is first loaded into a register.
    // Remembering that symbol lets the listing name the target of the indirect call.
    let mut last_callee = None;
    for (instruction, origin) in decoded.instructions.iter().zip(origins(code, &decoded)) {
        if let Some(label) = labels.get(&instruction.ip()) {
            listing.set_provenance(None);
            listing.push_line(&format!("{label}:"));
        }
        if let Some(origin) = origin {
            translated.module.attribute(listing, origin);
        }
        let remark = match relocations.within(instruction) {
            Some(Symbol { name, kind: SymbolKind::Function }) => {
                last_callee = Some(name.as_str());
                None
            }
            Some(symbol) => symbol.text(),
            None => last_callee.filter(|_| instruction.is_call_near_indirect()),
        };
        // A 64-bit immediate is more likely a mask or a float than a count, so it is shown in hex.
        let is_wide = instruction.op1_kind() == OpKind::Immediate64;
        let base = if is_wide { NumberBase::Hexadecimal } else { NumberBase::Decimal };
        formatter.options_mut().set_number_base(base);
        formatter.options_mut().set_signed_immediate_operands(!is_wide);
        let mut text = String::from("    ");
        formatter.format(instruction, &mut text);
        listing.push_with_comment(&text, remark);
    }
    listing.set_provenance(None);
    for (&offset, &size) in &decoded.constants {
        listing.push_line(&format!("{}:", labels[&offset]));
        write_constant(bytes.get(offset as usize..).unwrap_or_default(), size, listing);
    }
    Ok(())
}

/// The symbols whose addresses are still to be filled in, by their offsets in the code.
struct Relocations(BTreeMap<u64, Symbol>);

impl Relocations {
    fn of(code: &CompiledCode, function: &ir::Function, names: &Names) -> Self {
        let mut symbols = BTreeMap::new();
        for relocation in code.buffer.relocs() {
            // A PC-relative address counts from the end of its four bytes, so its addend includes
            // -4.
            let bias = if relocation.kind == Reloc::Abs8 { 0 } else { 4 };
            if let FinalizedRelocTarget::ExternalName(name) = &relocation.target {
                let symbol = names.find(function, name, relocation.addend + bias);
                symbols.insert(relocation.offset.into(), symbol);
            }
        }
        Self(symbols)
    }

    fn within(&self, instruction: &Instruction) -> Option<&Symbol> {
        self.0.range(instruction.ip()..instruction.next_ip()).next().map(|(_, symbol)| symbol)
    }
}

fn labels(decoded: &Decoded) -> FxHashMap<u64, String> {
    let targets = decoded.jump_targets.iter().zip(1..);
    let constants = decoded.constants.keys().zip(1..);
    targets
        .map(|(&offset, number)| (offset, format!(".L{number}")))
        .chain(constants.map(|(&offset, number)| (offset, format!(".constant{number}"))))
        .collect()
}

/// The name of the address operand of each instruction, keyed by the instruction's offset.
struct OperandNames(FxHashMap<u64, String>);

fn operand_names(
    decoded: &Decoded,
    relocations: &Relocations,
    labels: &FxHashMap<u64, String>,
) -> OperandNames {
    let name = |instruction: &Instruction| match relocations.within(instruction) {
        Some(symbol) => Some(&symbol.name),
        None if instruction.op0_kind() == OpKind::NearBranch64 => {
            labels.get(&instruction.near_branch_target())
        }
        None if instruction.is_ip_rel_memory_operand() => {
            labels.get(&instruction.ip_rel_memory_address())
        }
        None => None,
    };
    let named = |instruction| Some((Instruction::ip(instruction), name(instruction)?.clone()));
    OperandNames(decoded.instructions.iter().filter_map(named).collect())
}

impl SymbolResolver for OperandNames {
    fn symbol(
        &mut self,
        instruction: &Instruction,
        _printed_operand: u32,
        operand: Option<u32>,
        address: u64,
        _address_size: u32,
    ) -> Option<SymbolResult<'_>> {
        let kind = instruction.op_kind(operand?);
        let is_address =
            matches!(kind, OpKind::NearBranch64 | OpKind::Immediate64 | OpKind::Memory);
        let name = self.0.get(&instruction.ip()).filter(|_| is_address)?;
        Some(SymbolResult::with_str(address, name))
    }
}

fn formatter(names: OperandNames) -> IntelFormatter {
    let mut formatter = IntelFormatter::with_options(Some(Box::new(names)), None);
    let options = formatter.options_mut();
    options.set_first_operand_char_index(8);
    options.set_space_after_operand_separator(true);
    options.set_hex_prefix("0x");
    options.set_hex_suffix("");
    options.set_uppercase_hex(false);
    options.set_show_branch_size(false);
    options.set_rip_relative_addresses(true);
    formatter
}

/// Returns the origin of each instruction. `None` means that it is listed with the previous one.
///
/// Code created by Cranelift's optimiser or register allocator has no location. It is placed just
/// before its first use, so it takes the origin of the next located instruction in its block.
fn origins(code: &CompiledCode, decoded: &Decoded) -> Vec<Option<Origin>> {
    let ranges = code.buffer.get_srclocs_sorted();
    // The prologue is the first range, and stays with the function's header.
    let prologue_end = ranges.first().map_or(0, |prologue| prologue.end.into());
    let mut origins = Vec::new();
    let mut following = None;
    for instruction in decoded.instructions.iter().rev() {
        let offset = instruction.ip();
        let range = ranges.get(ranges.partition_point(|range| u64::from(range.end) <= offset));
        let own = range.filter(|range| u64::from(range.start) <= offset);
        following = own.and_then(|range| sites::origin_of(range.loc)).or(following);
        origins.push(following.filter(|_| offset >= prologue_end));
        if decoded.jump_targets.contains(&offset) {
            following = None;
        }
    }
    origins.reverse();
    origins
}

/// Writes the constant at the start of `bytes`, which an instruction reads as `size`.
fn write_constant(bytes: &[u8], size: MemorySize, listing: &mut Listing) {
    let bytes = &bytes[..size.size().min(bytes.len())];
    match bytes.as_chunks() {
        (words, []) => {
            for word in words.iter().copied().map(u64::from_le_bytes) {
                let is_real = size.element_type() == MemorySize::Float64;
                let real = is_real.then(|| format!("{:?}", f64::from_bits(word)));
                listing.push_with_comment(&format!("    dq      {word:#018x}"), real.as_deref());
            }
        }
        _ => {
            let bytes: Vec<_> = bytes.iter().map(|byte| format!("{byte:#04x}")).collect();
            listing.push_line(&format!("    db      {}", bytes.join(", ")));
        }
    }
}

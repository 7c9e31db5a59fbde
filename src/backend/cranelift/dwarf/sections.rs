//! Copies the sections that gimli has written into the object file, with their relocations.

use cranelift_object::object::write::{self, Object, SymbolId};
use cranelift_object::object::{RelocationEncoding, RelocationFlags, RelocationKind, SectionKind};
use gimli::write::{EndianVec, RelocateWriter, Relocation, RelocationTarget, Sections};
use gimli::{LittleEndian, SectionId};
use rustc_hash::FxHashMap;

use crate::backend::cranelift::Result;

#[derive(Clone)]
pub(super) struct Section {
    bytes: EndianVec<LittleEndian>,
    relocations: Vec<Relocation>,
}

impl Default for Section {
    fn default() -> Self {
        Self { bytes: EndianVec::new(LittleEndian), relocations: Vec::new() }
    }
}

impl RelocateWriter for Section {
    type Writer = EndianVec<LittleEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.bytes
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.bytes
    }

    fn relocate(&mut self, relocation: Relocation) {
        self.relocations.push(relocation);
    }
}

/// The object file's symbols that addresses refer to. gimli identifies them by their index here.
#[derive(Default)]
pub(super) struct RelocationTargets(Vec<SymbolId>);

impl RelocationTargets {
    pub fn add(&mut self, symbol: SymbolId) -> usize {
        self.0.push(symbol);
        self.0.len() - 1
    }
}

pub(super) fn add_all(
    object: &mut Object,
    sections: &Sections<Section>,
    targets: &RelocationTargets,
) -> Result<()> {
    // The sections refer to each other, so all are added before any relocation is.
    let mut added = FxHashMap::default();
    sections.for_each(|id, section| -> Result<()> {
        if !section.bytes.slice().is_empty() {
            let (kind, alignment) = match id {
                SectionId::EhFrame => (SectionKind::ReadOnlyData, 8),
                _ => (SectionKind::Debug, 1),
            };
            let new = object.add_section(Vec::new(), id.name().into(), kind);
            object.append_section_data(new, section.bytes.slice(), alignment);
            added.insert(id, new);
        }
        Ok(())
    })?;
    sections.for_each(|id, section| {
        for &Relocation { offset, size, target, addend, eh_pe } in &section.relocations {
            // Relocate against the symbol's section, since another module may override a weak
            // symbol.
            let (symbol, start) = match target {
                RelocationTarget::Symbol(number) => object
                    .symbol_section_and_offset(targets.0[number])
                    .ok_or("a described symbol is not defined")?,
                RelocationTarget::Section(other) => {
                    (object.section_symbol(*added.get(&other).ok_or("a section is missing")?), 0)
                }
            };
            let kind =
                if eh_pe.is_some() { RelocationKind::Relative } else { RelocationKind::Absolute };
            let flags = RelocationFlags::Generic {
                kind,
                encoding: RelocationEncoding::Generic,
                size: size * 8,
            };
            let addend = addend + start as i64;
            object.add_relocation(
                added[&id],
                write::Relocation { offset: offset as u64, symbol, addend, flags },
            )?;
        }
        Ok(())
    })
}

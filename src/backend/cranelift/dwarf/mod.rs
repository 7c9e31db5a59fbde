//! Debugging information for an object file, written with gimli.

mod entries;
mod lines;
mod sections;
mod types;

use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use cranelift_codegen::isa::TargetIsa;
use cranelift_object::ObjectProduct;
use gimli::write::{
    Address, AttributeValue, DwarfUnit, EhFrame, FrameTable, Range, RangeList, Sections,
};
use gimli::{Encoding, Format};

use super::Result;
use super::sites::CodeMap;
use super::symbols::Symbols;
use crate::backend::Input;
use crate::mir::Optimisation;
use entries::Entries;
use lines::Lines;
use sections::{Section, Targets};

const ENCODING: Encoding = Encoding { format: Format::Dwarf32, version: 4, address_size: 8 };

pub(super) fn add(
    product: &mut ObjectProduct,
    input: Input,
    folder: &Path,
    symbols: &Symbols,
    maps: &[CodeMap],
    isa: &dyn TargetIsa,
) -> Result<()> {
    let mut targets = Targets::default();
    let mut dwarf = DwarfUnit::new(ENCODING);
    let mut lines = Lines::new(input, folder);
    let mut entries = Entries::new(input, &mut dwarf.unit);
    let mut frames = FrameTable::default();
    let mut common = isa.create_systemv_cie().ok_or("this processor has no unwind tables")?;
    // Addresses relative to the table need no relocation when the executable is loaded.
    common.fde_address_encoding = gimli::DW_EH_PE_pcrel | gimli::DW_EH_PE_sdata4;
    let common = frames.add_cie(common);

    let mut extents = Vec::new();
    for map in maps {
        let Some(frame) = &map.frame else { continue };
        let code = Code(targets.add(product.function_symbol(symbols.functions[map.function].id)));
        frames.add_fde(common, frame.unwinding.to_fde(code.at(0)));
        let source = entries.source_of(map.function);
        let rows = lines::rows(input, map, source);
        // The code that only starts the program has nothing to show.
        if !rows.is_empty() {
            lines.add(code, &rows, source);
            entries.function(map, frame, code, &rows, &lines);
            extents.push(code.range(0..map.size));
        }
    }
    if input.optimisation == Optimisation::None {
        for global in &input.module.outline.globals {
            let symbol = targets.add(product.data_symbol(symbols.globals[global.global].0));
            entries.global(global, Address::Symbol { symbol, addend: 0 });
        }
    }
    dwarf.unit.line_program = lines.finish();
    describe_unit(&mut dwarf, input, folder, extents);

    let mut written = Sections::new(Section::default());
    dwarf.write(&mut written)?;
    let mut unwind_table = EhFrame(Section::default());
    frames.write_eh_frame(&mut unwind_table)?;
    written.eh_frame = unwind_table;
    sections::add_all(&mut product.object, &written, &targets)
}

/// A function's code, by the number of its symbol among the [`Targets`].
#[derive(Clone, Copy)]
struct Code(usize);

impl Code {
    fn at(self, offset: u32) -> Address {
        Address::Symbol { symbol: self.0, addend: offset.into() }
    }

    fn range(self, offsets: std::ops::Range<u32>) -> Range {
        Range::StartLength { begin: self.at(offsets.start), length: offsets.len() as u64 }
    }
}

fn describe_unit(dwarf: &mut DwarfUnit, input: Input, folder: &Path, extents: Vec<Range>) {
    let ranges = dwarf.unit.ranges.add(RangeList(extents));
    let root = dwarf.unit.get_mut(dwarf.unit.root());
    root.set(gimli::DW_AT_producer, text(concat!("advcalc ", env!("CARGO_PKG_VERSION"))));
    // No debugger knows these languages, and C's expressions are the closest to theirs.
    root.set(gimli::DW_AT_language, AttributeValue::Language(gimli::DW_LANG_C99));
    root.set(gimli::DW_AT_name, AttributeValue::String(lines::file_name(input, 0)));
    root.set(gimli::DW_AT_comp_dir, AttributeValue::String(folder.as_os_str().as_bytes().into()));
    root.set(gimli::DW_AT_low_pc, AttributeValue::Address(Address::Constant(0)));
    root.set(gimli::DW_AT_ranges, AttributeValue::RangeListRef(ranges));
}

fn text(text: &str) -> AttributeValue {
    AttributeValue::String(text.into())
}

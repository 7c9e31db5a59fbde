//! DWARF debugging information for an object file. Cranelift supplies only source locations, frame
//! layouts and unwind information, so the sections are written with gimli.

mod entries;
mod lines;
mod sections;
mod types;

use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use cranelift_codegen::isa::TargetIsa;
use cranelift_object::ObjectProduct;
use gimli::write::{
    Address, AttributeValue, Dwarf, EhFrame, FrameTable, LineProgram, Range, RangeList, Sections,
    Unit,
};
use gimli::{Encoding, Format};

use super::Result;
use super::frame::Frame;
use super::sites::{CodeMap, Site};
use super::symbols::Symbols;
use crate::backend::Input;
use crate::mir::{FunctionId, Optimisation, SourceFunction, SourceGlobal};
use entries::Entries;
use lines::Lines;
use sections::{RelocationTargets, Section};

const ENCODING: Encoding = Encoding { format: Format::Dwarf32, version: 4, address_size: 8 };

pub(super) fn add(
    product: &mut ObjectProduct,
    input: Input,
    folder: &Path,
    symbols: &Symbols,
    maps: &[CodeMap],
    isa: &dyn TargetIsa,
) -> Result<()> {
    let mut targets = RelocationTargets::default();
    let mut frames = FrameTable::default();
    // In `.eh_frame`, one common entry (CIE) is shared by the entries for the functions (FDEs).
    let mut cie = isa.create_systemv_cie().ok_or("this processor has no unwind tables")?;
    // Addresses relative to the table need no relocation when the executable is loaded.
    cie.fde_address_encoding = gimli::DW_EH_PE_pcrel | gimli::DW_EH_PE_sdata4;
    let cie = frames.add_cie(cie);

    // Each source file is a compilation unit, so that a debugger can resolve its private names.
    let mut units = Vec::from_iter(input.sources.iter().map(|_| UnitContents::default()));
    for map in maps {
        let Some(frame) = &map.frame else { continue };
        let code = FunctionSymbol(
            targets.add(product.function_symbol(symbols.functions[map.function].id)),
        );
        frames.add_fde(cie, frame.unwinding.to_fde(code.at(0)));
        let source = source_of(input, map.function);
        let rows = lines::rows(input, map, source);
        // Generated start-up code has no rows in the line table, and gets only unwind information.
        if let Some(first) = rows.first() {
            let place = source.map_or(input.module.origins.location(first.origin), |it| it.place);
            units[place.file].functions.push((map, frame, code, rows));
        }
    }
    if input.optimisation == Optimisation::None {
        for global in &input.module.outline.globals {
            let symbol = targets.add(product.data_symbol(symbols.globals[global.global].0));
            let place = input.module.origins.location(input.module.globals[global.global].origin);
            units[place.file].globals.push((global, Address::Symbol { symbol, addend: 0 }));
        }
    }
    let mut dwarf = Dwarf::new();
    for (file, contents) in units.into_iter().enumerate() {
        dwarf.units.add(compilation_unit(input, folder, file, contents));
    }

    let mut written = Sections::new(Section::default());
    dwarf.write(&mut written)?;
    let mut unwind_table = EhFrame(Section::default());
    frames.write_eh_frame(&mut unwind_table)?;
    written.eh_frame = unwind_table;
    sections::add_all(&mut product.object, &written, &targets)
}

/// The index of a function's symbol in [`RelocationTargets`].
#[derive(Clone, Copy)]
struct FunctionSymbol(usize);

impl FunctionSymbol {
    fn at(self, offset: u32) -> Address {
        Address::Symbol { symbol: self.0, addend: offset.into() }
    }

    fn range(self, offsets: std::ops::Range<u32>) -> Range {
        Range::StartLength { begin: self.at(offsets.start), length: offsets.len() as u64 }
    }
}

/// The functions and globals that one source file defines.
#[derive(Default)]
struct UnitContents<'a> {
    functions: Vec<(&'a CodeMap, &'a Frame, FunctionSymbol, Vec<Site>)>,
    globals: Vec<(&'a SourceGlobal, Address)>,
}

fn source_of<'a>(input: Input<'a>, function: FunctionId) -> Option<&'a SourceFunction> {
    input.module.outline.lowered_to(&input.module.functions[function].name)
}

fn compilation_unit(input: Input, folder: &Path, file: usize, contents: UnitContents) -> Unit {
    let mut unit = Unit::new(ENCODING, LineProgram::none());
    let mut lines = Lines::new(input, folder, file);
    let mut entries = Entries::new(input, &mut unit);
    let mut extents = Vec::new();
    for (map, frame, code, rows) in contents.functions {
        lines.add(code, &rows, source_of(input, map.function));
        entries.function(map, frame, code, &rows, &mut lines);
        extents.push(code.range(0..map.size));
    }
    for (global, address) in contents.globals {
        entries.global(global, address);
    }
    unit.line_program = lines.finish();
    let ranges = unit.ranges.add(RangeList(extents));
    let root = unit.get_mut(unit.root());
    root.set(gimli::DW_AT_producer, text(concat!("advcalc ", env!("CARGO_PKG_VERSION"))));
    // No debugger knows these languages, and C's expressions are the closest to theirs.
    root.set(gimli::DW_AT_language, AttributeValue::Language(gimli::DW_LANG_C99));
    root.set(gimli::DW_AT_name, AttributeValue::String(lines::file_name(input, file)));
    root.set(gimli::DW_AT_comp_dir, AttributeValue::String(folder.as_os_str().as_bytes().into()));
    root.set(gimli::DW_AT_low_pc, AttributeValue::Address(Address::Constant(0)));
    root.set(gimli::DW_AT_ranges, AttributeValue::RangeListRef(ranges));
    unit
}

fn text(text: &str) -> AttributeValue {
    AttributeValue::String(text.into())
}

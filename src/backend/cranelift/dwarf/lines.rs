//! The DWARF line table, which maps machine instructions to source lines.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use gimli::LineEncoding;
use gimli::write::{FileId, LineProgram, LineString};
use rustc_hash::FxHashMap;

use super::{ENCODING, FunctionSymbol};
use crate::backend::Input;
use crate::backend::cranelift::sites::{CodeMap, Site};
use crate::mir::SourceFunction;
use crate::source::Location;

pub(super) struct Lines<'a> {
    input: Input<'a>,
    program: LineProgram,
    files: FxHashMap<usize, FileId>,
}

/// Returns a source file's name. gimli rejects an empty name, so there is a placeholder for a
/// program that is made only of object files.
pub(super) fn file_name(input: Input, file: usize) -> Vec<u8> {
    let name = input.sources.get(file).map(|source| source.name());
    name.filter(|name| !name.is_empty()).unwrap_or("<none>").into()
}

/// Returns the ranges of code from which a function's line table is made, each extended to the
/// start of the next. If the module has source functions, a generated function keeps only the code
/// that was inlined from them.
pub(super) fn rows(input: Input, map: &CodeMap, source: Option<&SourceFunction>) -> Vec<Site> {
    let outline = &input.module.outline;
    // A generated wrapper has its callee's name as its origin, but is not part of the callee.
    let is_shown = |site: &&Site| {
        let place = input.module.origins.location(site.origin);
        source.is_some() || outline.is_empty() || outline.function_around(place).is_some()
    };
    let mut rows: Vec<Site> = map.located.iter().filter(is_shown).cloned().collect();
    let mut end = map.size;
    for row in rows.iter_mut().rev() {
        row.code.end = end;
        end = row.code.start;
    }
    rows.retain(|row| !row.code.is_empty());
    rows
}

impl<'a> Lines<'a> {
    pub fn new(input: Input<'a>, folder: &Path, own_file: usize) -> Self {
        let folder = LineString::String(folder.as_os_str().as_bytes().into());
        let name = LineString::String(file_name(input, own_file));
        let program = LineProgram::new(ENCODING, LineEncoding::default(), folder, None, name, None);
        Self { input, program, files: FxHashMap::default() }
    }

    /// Returns the file and line of a location. A file is added to the table only when it is
    /// needed, because gdb associates a compilation unit with every file that it lists.
    pub fn file_and_line(&mut self, place: Location) -> (FileId, u64) {
        let file = self.files.entry(place.file).or_insert_with(|| {
            let name = LineString::String(file_name(self.input, place.file));
            self.program.add_file(name, self.program.default_directory(), None)
        });
        (*file, self.input.sources[place.file].line_number(place.span.start).into())
    }

    /// Adds one function to the line table. `rows` must not be empty.
    pub fn add(&mut self, code: FunctionSymbol, rows: &[Site], source: Option<&SourceFunction>) {
        let place_of = |row: &Site| self.input.module.origins.location(row.origin);
        let places: Vec<Location> = rows.iter().map(place_of).collect();
        let header = source.map(|function| function.place);
        // The prologue ends after the code that stores the parameters, which has the header's
        // origin.
        let first_body_row = places.iter().position(|&place| Some(place) != header);
        self.program.begin_sequence(Some(code.at(0)));
        let mut previous = self.file_and_line(header.unwrap_or(places[0]));
        self.add_row(0, previous);
        for (index, (row, place)) in rows.iter().zip(places).enumerate() {
            let line = self.file_and_line(place);
            if line != previous || Some(index) == first_body_row {
                self.program.row().prologue_end = Some(index) == first_body_row;
                self.add_row(row.code.start, line);
            }
            previous = line;
        }
        self.program.end_sequence(rows[rows.len() - 1].code.end.into());
    }

    fn add_row(&mut self, offset: u32, (file, line): (FileId, u64)) {
        let row = self.program.row();
        row.address_offset = offset.into();
        row.file = file;
        row.line = line;
        self.program.generate_row();
    }

    pub fn finish(self) -> LineProgram {
        self.program
    }
}

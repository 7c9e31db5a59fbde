//! The table of which line each instruction comes from.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use gimli::LineEncoding;
use gimli::write::{FileId, LineProgram, LineString};

use super::{Code, ENCODING};
use crate::backend::Input;
use crate::backend::cranelift::sites::{CodeMap, Site};
use crate::mir::SourceFunction;
use crate::source::Location;

pub(super) struct Lines<'a> {
    input: Input<'a>,
    program: LineProgram,
    files: Vec<FileId>,
}

/// gimli refuses an empty name, which a program made only of objects would have.
pub(super) fn file_name(input: Input, file: usize) -> Vec<u8> {
    let name = input.sources.get(file).map(|source| source.name());
    name.filter(|name| !name.is_empty()).unwrap_or("<none>").into()
}

/// A function's sites, each stretched over the code without an origin that follows it.
pub(super) fn rows(input: Input, map: &CodeMap, source: Option<&SourceFunction>) -> Vec<Site> {
    let outline = &input.module.outline;
    // A wrapper borrows the name of the function that it calls, but is no part of that.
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
        let name = |file| LineString::String(file_name(input, file));
        let mut program =
            LineProgram::new(ENCODING, LineEncoding::default(), folder, None, name(own_file), None);
        let folder = program.default_directory();
        let files = (0..input.sources.len()).map(|file| program.add_file(name(file), folder, None));
        Self { input, files: files.collect(), program }
    }

    pub fn file_and_line(&self, place: Location) -> (FileId, u64) {
        let line = self.input.sources[place.file].line_number(place.span.start);
        (self.files[place.file], line.into())
    }

    /// Adds one function, whose rows are not empty.
    pub fn add(&mut self, code: Code, rows: &[Site], source: Option<&SourceFunction>) {
        let place_of = |row: &Site| self.input.module.origins.location(row.origin);
        let places: Vec<Location> = rows.iter().map(place_of).collect();
        let header = source.map(|function| function.place);
        // A debugger stops behind the code that stores the parameters, which has the header's origin.
        let body = places.iter().position(|&place| Some(place) != header);
        self.program.begin_sequence(Some(code.at(0)));
        let mut previous = self.file_and_line(header.unwrap_or(places[0]));
        self.add_row(0, previous);
        for (index, (row, place)) in rows.iter().zip(places).enumerate() {
            let line = self.file_and_line(place);
            if line != previous || Some(index) == body {
                self.program.row().prologue_end = Some(index) == body;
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

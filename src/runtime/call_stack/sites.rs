//! The table that an executable uses to map a code address to the entries of a call stack. A *site*
//! is a range of machine code. A *place* is a source location, including any calls through which
//! the code was inlined.
//!
//! Object files from earlier releases contain these tables, so the layout cannot change. Parts 1 to
//! 4 are 32-bit words. They refer to functions and places by index, and to names by their byte
//! offset in part 5.
//!
//! 1. three counts: functions, sites and places;
//! 2. each function's size in bytes;
//! 3. each site: its function, its start and end in that function's code, and its place;
//! 4. each place, in one of two forms:
//!    - for inlined code: [`INLINED`], the place in the inlined body, the place of the call, and 0;
//!    - for a line of the source: [`SOURCE_LINE`] (or [`LOOPED`] if its function's recursion
//!      became a loop), the function's name, the file's name, and the line;
//! 5. the names, as C strings.

use std::collections::BTreeMap;
use std::ffi::CStr;
use std::ops::Range;

use super::Call;

const SOURCE_LINE: u32 = 0;
const LOOPED: u32 = 1;
const INLINED: u32 = 2;
/// The place of code that belongs to no function in the source.
pub(crate) const NO_PLACE: u32 = u32::MAX;

#[derive(Default)]
pub(crate) struct TableWriter {
    sizes: Vec<u32>,
    sites: Vec<[u32; 4]>,
    places: Vec<[u32; 4]>,
    names: Vec<u8>,
    name_offsets: BTreeMap<String, u32>,
}

impl TableWriter {
    /// Starts the next function. The sites that are added after this call belong to it.
    pub fn function(&mut self, size: u32) {
        self.sizes.push(size);
    }

    /// Adds a site to the current function. Where two sites overlap, the first one applies.
    pub fn site(&mut self, code: Range<u32>, place: u32) {
        self.sites.push([self.sizes.len() as u32 - 1, code.start, code.end, place]);
    }

    pub fn source_line(&mut self, call: Call) -> u32 {
        let kind = if call.has_eliminated_recursion { LOOPED } else { SOURCE_LINE };
        let place = [kind, self.name(call.function), self.name(call.file), call.line];
        self.place(place)
    }

    pub fn inlined(&mut self, body: u32, call: u32) -> u32 {
        self.place([INLINED, body, call, 0])
    }

    fn place(&mut self, place: [u32; 4]) -> u32 {
        self.places.push(place);
        self.places.len() as u32 - 1
    }

    fn name(&mut self, name: String) -> u32 {
        *self.name_offsets.entry(name).or_insert_with_key(|name| {
            let offset = self.names.len() as u32;
            self.names.extend(name.bytes().chain([0]));
            offset
        })
    }

    pub fn finish(self) -> Vec<u8> {
        let counts =
            [self.sizes.len(), self.sites.len(), self.places.len()].map(|count| count as u32);
        let parts =
            [&counts[..], &self.sizes, self.sites.as_flattened(), self.places.as_flattened()];
        parts.concat().into_iter().flat_map(u32::to_ne_bytes).chain(self.names).collect()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct SiteTable<'a> {
    addresses: &'a [usize],
    sizes: &'a [u32],
    sites: &'a [[u32; 4]],
    places: &'a [[u32; 4]],
    names: *const u8,
}

impl SiteTable<'_> {
    /// # Safety
    /// `words` must be the output of a [`TableWriter`], and `addresses` must contain the start of
    /// each of its functions, in the table's order.
    pub unsafe fn read(words: *const u32, addresses: *const usize) -> Self {
        use std::slice::from_raw_parts;
        // SAFETY: the table has the layout that this file's header describes.
        unsafe {
            let [functions, sites, places] =
                words.cast::<[u32; 3]>().read().map(|count| count as usize);
            let sizes = from_raw_parts(words.add(3), functions);
            let sites = from_raw_parts(sizes.as_ptr_range().end.cast(), sites);
            let places: &[[u32; 4]] = from_raw_parts(sites.as_ptr_range().end, places);
            let names = places.as_ptr_range().end.cast();
            Self { addresses: from_raw_parts(addresses, functions), sizes, sites, places, names }
        }
    }

    fn functions(&self) -> impl Iterator<Item = Range<usize>> {
        self.addresses.iter().zip(self.sizes).map(|(&start, &size)| start..start + size as usize)
    }

    /// Returns the address range of the module's functions, which are adjacent in memory.
    pub fn code(&self) -> Option<Range<usize>> {
        self.functions().reduce(|all, one| all.start.min(one.start)..all.end.max(one.end))
    }

    /// Returns the calls that are active at `address`, innermost first.
    pub fn calls_at(&self, address: usize) -> Vec<Call> {
        let mut calls = Vec::new();
        let mut pending = Vec::from_iter(self.place_of(address));
        while let Some(place) = pending.pop() {
            match self.places.get(place as usize) {
                Some(&[INLINED, body, call, _]) => pending.extend([call, body]),
                Some(&[kind, function, file, line]) => {
                    let [function, file] = [function, file].map(|offset| self.name(offset));
                    calls.push(Call {
                        function,
                        file,
                        line,
                        has_eliminated_recursion: kind == LOOPED,
                    });
                }
                None => {}
            }
        }
        calls
    }

    fn place_of(&self, address: usize) -> Option<u32> {
        let function = self.functions().position(|code| code.contains(&address))?;
        let offset = (address - self.addresses[function]) as u32;
        let first = self.sites.partition_point(|site| (site[0] as usize) < function);
        let mut own = self.sites[first..].iter().take_while(|site| site[0] as usize == function);
        own.find(|&&[_, start, end, _]| (start..end).contains(&offset)).map(|&[.., place]| place)
    }

    fn name(&self, offset: u32) -> String {
        // SAFETY: the offset comes from a place, and so is the start of a name.
        unsafe { CStr::from_ptr(self.names.add(offset as usize).cast()) }.to_string_lossy().into()
    }
}

#[cfg(test)]
mod tests {
    use super::{Call, SiteTable, TableWriter};

    #[test]
    fn the_layout_stays_as_stored_objects_have_it() {
        let call = |function: &str, line, has_eliminated_recursion| Call {
            function: function.into(),
            file: "a".into(),
            line,
            has_eliminated_recursion,
        };
        let mut writer = TableWriter::default();
        writer.function(16);
        let body = writer.source_line(call("f", 2, true));
        let caller = writer.source_line(call("ggg", 7, false));
        let inlined = writer.inlined(body, caller);
        writer.site(4..9, inlined);
        let names = [*b"f\0a\0", *b"ggg\0"].map(u32::from_ne_bytes);
        let words = [
            &[1, 1, 3][..],
            &[16],
            &[0, 4, 9, 2],
            &[1, 0, 2, 2],
            &[0, 4, 2, 7],
            &[2, 0, 1, 0],
            &names,
        ]
        .concat();
        assert_eq!(
            writer.finish(),
            Vec::from_iter(words.iter().flat_map(|word| word.to_ne_bytes()))
        );

        let addresses = [1_000];
        // SAFETY: `words` is a valid table, with one function.
        let table = unsafe { SiteTable::read(words.as_ptr(), addresses.as_ptr()) };
        assert!(table.calls_at(1_008) == [call("f", 2, true), call("ggg", 7, false)]);
        assert!(table.calls_at(1_009).is_empty());
    }
}

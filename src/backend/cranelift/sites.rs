//! Maps machine code back to the source, for run-time errors, call stacks and debuggers.

use std::ops::Range;

use cranelift_codegen::ir::SourceLoc;
use rustc_hash::FxHashMap;

use super::frame::Frame;
use crate::backend::Input;
use crate::mir::{FunctionId, Origin, OriginStep};
use crate::runtime::call_stack::Call;
use crate::runtime::call_stack::sites::{NO_PLACE, TableWriter};
use crate::source::Location;

/// A range of bytes in a function's machine code, and the origin that it was generated from.
#[derive(Clone)]
pub(super) struct Site {
    pub code: Range<u32>,
    pub origin: Origin,
}

/// Encodes an origin as a `SourceLoc`, an opaque number that Cranelift carries through to the
/// machine code. Cranelift stores each location relative to the function's first, and treats a
/// difference of -1 as no location. Doubling the origins makes every difference even.
pub(super) fn source_location(origin: Origin) -> SourceLoc {
    SourceLoc::new(origin.as_u32().wrapping_mul(2))
}

pub(super) fn origin_of(location: SourceLoc) -> Option<Origin> {
    (!location.is_default()).then(|| Origin::from_u32(location.bits() / 2))
}

/// The information about a function that is kept after its code has been added to the module.
pub(super) struct CodeMap {
    pub function: FunctionId,
    pub size: u32,
    /// The memory accesses that have a trap code (see `translate/memory.rs`). They are searched
    /// before `located`, because an access may be inside a range that has another origin.
    pub accesses: Vec<Site>,
    /// The code with source locations, in address order: all code for a debugger, and otherwise
    /// only calls and the accesses that may fault but have no trap code.
    pub located: Vec<Site>,
    /// The frame layout, which is recorded only for a debugger.
    pub frame: Option<Frame>,
}

impl CodeMap {
    fn sites(&self) -> impl Iterator<Item = &Site> {
        self.accesses.iter().chain(&self.located)
    }

    pub fn origin_at(&self, offset: u32) -> Option<Origin> {
        self.sites().find(|site| site.code.contains(&offset)).map(|site| site.origin)
    }
}

fn call_at(input: Input, place: Location) -> Option<Call> {
    let function = input.module.outline.function_around(place)?;
    let source = &input.sources[place.file];
    Some(Call {
        function: function.name.to_string(),
        file: source.name().into(),
        line: source.line_number(place.span.start),
        has_eliminated_recursion: function.has_eliminated_recursion,
    })
}

/// Returns the call stack entries for an origin and its inlined calls, innermost first.
pub(super) fn calls_at(input: Input, origin: Origin) -> Vec<Call> {
    let path = input.module.origins.path(origin);
    let mut calls: Vec<_> = path.filter_map(|place| call_at(input, place)).collect();
    calls.reverse();
    calls
}

/// Encodes the site table, from which an executable builds call stacks without origins or sources.
pub(super) fn table(input: Input, maps: &[&CodeMap]) -> Vec<u8> {
    let mut places =
        PlaceNumbering { input, writer: TableWriter::default(), numbers: FxHashMap::default() };
    for map in maps {
        places.writer.function(map.size);
        for site in map.sites() {
            let place = places.number(site.origin);
            places.writer.site(site.code.clone(), place);
        }
    }
    places.writer.finish()
}

struct PlaceNumbering<'a> {
    input: Input<'a>,
    writer: TableWriter,
    numbers: FxHashMap<Origin, u32>,
}

impl PlaceNumbering<'_> {
    /// Returns an origin's number in the table, first adding the origins that it is made of. It
    /// uses an explicit stack, because a chain of inlined calls may be too long for recursion.
    fn number(&mut self, wanted: Origin) -> u32 {
        let mut pending = vec![wanted];
        while let Some(origin) = pending.pop() {
            if self.numbers.contains_key(&origin) {
                continue;
            }
            let number = match self.input.module.origins.step(origin) {
                OriginStep::Written(place) => call_at(self.input, place)
                    .map_or(NO_PLACE, |call| self.writer.source_line(call)),
                OriginStep::Inlined { body, call } => {
                    match [body, call].map(|part| self.numbers.get(&part)) {
                        [Some(&body), Some(&call)] => self.writer.inlined(body, call),
                        _ => {
                            pending.extend([origin, body, call]);
                            continue;
                        }
                    }
                }
            };
            self.numbers.insert(origin, number);
        }
        self.numbers[&wanted]
    }
}

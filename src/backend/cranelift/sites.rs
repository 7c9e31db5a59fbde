//! The way back from machine code to the source.

use std::ops::Range;

use cranelift_codegen::ir::SourceLoc;
use rustc_hash::FxHashMap;

use super::frame::Frame;
use crate::backend::Input;
use crate::mir::{FunctionId, Origin, OriginStep};
use crate::runtime::call_stack::Call;
use crate::runtime::call_stack::sites::{NO_PLACE, TableWriter};
use crate::source::Location;

/// Bytes of a function's code, and what they were made from.
#[derive(Clone)]
pub(super) struct Site {
    pub code: Range<u32>,
    pub origin: Origin,
}

/// Cranelift stores a location as its distance from the function's first, and takes a distance of
/// -1 for no location at all. Even numbers are never that far apart.
pub(super) fn source_location(origin: Origin) -> SourceLoc {
    SourceLoc::new(origin.as_u32().wrapping_mul(2))
}

pub(super) fn origin_of(location: SourceLoc) -> Option<Origin> {
    (!location.is_default()).then(|| Origin::from_u32(location.bits() / 2))
}

/// What is remembered of a function once its code has been handed over.
pub(super) struct CodeMap {
    pub function: FunctionId,
    pub size: u32,
    /// The uses of the program's own pointers. One may lie inside the code of another origin.
    pub accesses: Vec<Site>,
    /// The calls, or for a debugger all the code, in its order.
    pub located: Vec<Site>,
    /// Only for a debugger.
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
        is_looped: function.is_looped,
    })
}

/// The calls that an origin stands for, innermost first.
pub(super) fn calls_at(input: Input, origin: Origin) -> Vec<Call> {
    let path = input.module.origins.path(origin);
    let mut calls: Vec<_> = path.filter_map(|place| call_at(input, place)).collect();
    calls.reverse();
    calls
}

/// The same for an executable, which has neither origins nor sources.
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
    /// Adds the origin after those that it is made of. Their chain may be too long to recurse on.
    fn number(&mut self, wanted: Origin) -> u32 {
        let mut pending = vec![wanted];
        while let Some(origin) = pending.pop() {
            if self.numbers.contains_key(&origin) {
                continue;
            }
            let number = match self.input.module.origins.step(origin) {
                OriginStep::Written(place) => {
                    call_at(self.input, place).map_or(NO_PLACE, |call| self.writer.written(call))
                }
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

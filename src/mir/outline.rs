//! The program's functions as the source has them, whatever the optimiser makes of their code.
//!
//! An origin is only a place in the text. This says whose place it is.

use std::collections::BTreeMap;

use super::Name;
use crate::source::Location;

#[derive(Clone, Default)]
pub(crate) struct Outline {
    /// By the file and the offset of their names.
    functions: BTreeMap<(usize, u32), SourceFunction>,
}

#[derive(Clone)]
pub(crate) struct SourceFunction {
    pub name: Name,
    /// Of the name in its header.
    pub place: Location,
    /// The offset behind its body.
    pub end: u32,
    /// Some of its calls to itself have become jumps.
    pub is_looped: bool,
}

impl Outline {
    pub fn add(&mut self, function: SourceFunction) {
        self.functions.insert((function.place.file, function.place.span.start), function);
    }

    pub fn is_empty(&self) -> bool {
        self.functions.is_empty()
    }

    /// The function whose body holds this place. Code at a function's name only enters it.
    pub fn function_around(&self, Location { file, span }: Location) -> Option<&SourceFunction> {
        let (_, function) = self.functions.range((file, 0)..(file, span.start)).next_back()?;
        (span.start < function.end).then_some(function)
    }

    /// Says that the call at this place has become a jump.
    pub fn note_loop(&mut self, Location { file, span }: Location) {
        if let Some((_, function)) =
            self.functions.range_mut((file, 0)..(file, span.start)).next_back()
        {
            function.is_looped = true;
        }
    }
}

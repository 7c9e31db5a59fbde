//! The program's functions as the source has them, whatever the optimiser makes of their code.
//!
//! An origin is only a place in the text. This says whose place it is.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Global, Name, Slot};
use crate::source::{Location, Span};

#[derive(Clone, Default)]
pub(crate) struct Outline {
    /// By the file and the offset of their names.
    functions: BTreeMap<(usize, u32), SourceFunction>,
    keys_by_lowered_name: FxHashMap<Name, (usize, u32)>,
    pub globals: Vec<SourceGlobal>,
}

#[derive(Clone)]
pub(crate) struct SourceFunction {
    pub name: Name,
    /// The name of the function that it was lowered to.
    pub lowered_name: Name,
    /// Of the name in its header.
    pub place: Location,
    /// The offset behind its body.
    pub end: u32,
    /// Some of its calls to itself have become jumps.
    pub is_looped: bool,
    /// `None` unless it has exactly one.
    pub result: Option<SourceType>,
    /// The parameters come first.
    pub variables: Vec<SourceVariable>,
    pub parameter_count: usize,
}

/// Its slot has its name, and holds its value unless the optimiser has run.
#[derive(Clone)]
pub(crate) struct SourceVariable {
    pub slot: Slot,
    pub of: SourceType,
    pub scope: Span,
}

#[derive(Clone)]
pub(crate) struct SourceGlobal {
    pub name: Name,
    /// Likewise valid only before the optimiser has run.
    pub global: Global,
    pub is_public: bool,
    pub of: SourceType,
}

/// A type as a debugger should show it. The names are the language's own.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum SourceType {
    Integer {
        bytes: u8,
    },
    Float {
        name: &'static str,
    },
    Bool,
    /// The address of bytes that end with a NUL.
    CString,
    /// A [`Type::Text`](super::Type::Text).
    Text,
    /// `None` if it points to anything.
    Pointer(Option<Box<SourceType>>),
    /// The address of its cells.
    Tensor {
        cell: Box<SourceType>,
        shape: Box<[u32]>,
    },
}

impl Outline {
    pub fn add(&mut self, function: SourceFunction) {
        let key = (function.place.file, function.place.span.start);
        self.keys_by_lowered_name.insert(function.lowered_name.clone(), key);
        self.functions.insert(key, function);
    }

    /// `None` for a function that the compiler has made up.
    pub fn lowered_to(&self, name: &str) -> Option<&SourceFunction> {
        self.functions.get(self.keys_by_lowered_name.get(name)?)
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

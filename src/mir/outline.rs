//! Describes the functions and variables of the source, whatever the optimiser does to their code.
//!
//! An origin is only a location in a source file. Call stacks, listings and debugging information
//! use the outline to find the source function that contains it.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Global, Name, Slot};
use crate::source::{Location, Span};

#[derive(Clone, Default)]
pub(crate) struct Outline {
    /// The functions, keyed by the file and the offset of their names.
    functions: BTreeMap<(usize, u32), SourceFunction>,
    keys_by_lowered_name: FxHashMap<Name, (usize, u32)>,
    pub globals: Vec<SourceGlobal>,
}

#[derive(Clone)]
pub(crate) struct SourceFunction {
    pub name: Name,
    /// The name of the IR function that this function was lowered to.
    pub lowered_name: Name,
    /// The location of the name in the function's header.
    pub place: Location,
    /// The offset just after the function's body.
    pub end: u32,
    /// Whether the optimiser has turned some of the function's recursive calls into jumps.
    pub has_eliminated_recursion: bool,
    /// The result type, or `None` unless the function has exactly one result.
    pub result: Option<SourceType>,
    /// The function's parameters, followed by its local variables.
    pub variables: Vec<SourceVariable>,
    pub parameter_count: usize,
}

/// A parameter or local variable. `slot` has the variable's name and, at `-O0`, its value.
#[derive(Clone)]
pub(crate) struct SourceVariable {
    pub slot: Slot,
    pub ty: SourceType,
    pub scope: Span,
}

#[derive(Clone)]
pub(crate) struct SourceGlobal {
    pub name: Name,
    /// The IR's global for this variable. It is valid only until the optimiser runs.
    pub global: Global,
    pub is_public: bool,
    pub ty: SourceType,
}

/// A type as a debugger should show it, with the source language's own names.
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
    /// A pointer to the given type, or a generic pointer if the type is `None`.
    Pointer(Option<Box<SourceType>>),
    /// A tensor, which is represented by the address of its cells.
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

    /// Returns the source of the IR function `name`, or `None` if the compiler generated it.
    pub fn lowered_to(&self, name: &str) -> Option<&SourceFunction> {
        self.functions.get(self.keys_by_lowered_name.get(name)?)
    }

    pub fn is_empty(&self) -> bool {
        self.functions.is_empty()
    }

    /// Returns the function that contains a location. The name in a function's header does not
    /// count as inside it, because that is the origin only of prologues and generated wrappers.
    pub fn function_around(&self, Location { file, span }: Location) -> Option<&SourceFunction> {
        let (_, function) = self.functions.range((file, 0)..(file, span.start)).next_back()?;
        (span.start < function.end).then_some(function)
    }

    /// Records that the recursive call at the given location has become a jump.
    pub fn record_tail_call(&mut self, Location { file, span }: Location) {
        if let Some((_, function)) =
            self.functions.range_mut((file, 0)..(file, span.start)).next_back()
        {
            function.has_eliminated_recursion = true;
        }
    }
}

//! The symbol table, which records what is known about each variable and function. The prompt keeps
//! one table for its whole session.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::functions::DefinedFunction;
use super::typed::{Node, Variable};
use super::{Dialect, IntegerType};
use crate::source::Span;

/// The name of the variable that contains the last printed value, in `bits`.
pub(super) const LAST_VALUE: &str = "ans";

#[derive(Clone, Copy)]
pub(super) enum State {
    /// A known value, in 64 bits. It is wrapped only when it is read, so `:type` loses no bits.
    Known(i64),
    /// The variable is defined, but its value depends on an input or on an invalid line.
    Unknown,
    /// Only malformed lines have assigned the variable. The span is its name in the first of them.
    AssignmentFailed(Span),
}

/// What is known about a variable at one point of the program.
#[derive(Clone, Copy)]
pub(super) struct Binding {
    pub state: State,
    /// The type, or `None` for the program's type, which `:type` can change.
    pub ty: Option<IntegerType>,
    pub declared: Declared,
    /// Whether the value may be negative only because a literal in it wrapped around.
    pub has_wrapped_literal: bool,
}

/// Whether a declaration gave a variable its type. If so, assignments convert to that type.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Declared {
    No,
    InRust,
    /// The variable is also promoted to `int` where it is an operand.
    InC,
}

impl Binding {
    pub fn new(state: State) -> Self {
        Self { state, ty: None, declared: Declared::No, has_wrapped_literal: false }
    }

    /// Returns the binding of a variable after `expression` has been assigned to it.
    pub fn of(expression: &Node, declared: Declared, dialect: Dialect) -> Self {
        let state =
            expression.number().map_or(State::Unknown, |number| State::Known(number as i64));
        let has_own_type = declared != Declared::No || expression.ty != dialect.integer;
        Self { ty: has_own_type.then_some(expression.ty), declared, ..Self::new(state) }
    }

    pub fn ty(self, dialect: Dialect) -> IntegerType {
        self.ty.unwrap_or(dialect.integer)
    }

    pub fn value(self, dialect: Dialect) -> Option<i64> {
        if let State::Known(value) = self.state { Some(self.ty(dialect).wrap(value)) } else { None }
    }
}

#[derive(Clone, Default)]
pub(super) struct Variables {
    /// The binding of each variable, by its ASCII name. The index of an entry is its [`Variable`].
    bindings: IndexMap<Box<[u8]>, Binding, FxBuildHasher>,
    /// The functions that the program has defined. A variable may have the same name as one.
    pub functions: IndexMap<String, Arc<DefinedFunction>, FxBuildHasher>,
    pub inputs: Vec<Variable>,
    /// Whether printing a value assigns it to [`LAST_VALUE`]. This becomes false once the program
    /// uses that name for a variable of its own.
    pub keeps_last_value: bool,
}

impl Variables {
    pub fn new(keeps_last_value: bool) -> Self {
        Self { keeps_last_value, ..Self::default() }
    }

    #[inline]
    pub fn find(&self, name: &[u8]) -> Option<(Variable, Binding)> {
        let (index, _, &binding) = self.bindings.get_full(name)?;
        Some((index as Variable, binding))
    }

    /// Returns the variable and its binding. If the variable is new, adds it with the given
    /// `state`.
    #[inline]
    pub fn find_or_add(&mut self, name: &[u8], state: State) -> (Variable, Binding) {
        self.find(name).unwrap_or_else(|| {
            let binding = Binding::new(state);
            (self.bindings.insert_full(name.into(), binding).0 as Variable, binding)
        })
    }

    pub fn add_input(&mut self, name: &[u8]) -> Variable {
        let (variable, _) = self.find_or_add(name, State::Unknown);
        self.set(variable, Binding::new(State::Unknown));
        self.keeps_last_value &= name != LAST_VALUE.as_bytes();
        self.inputs.push(variable);
        variable
    }

    pub fn binding(&self, variable: Variable) -> Binding {
        self.bindings[variable as usize]
    }

    /// Forgets the value of a variable, and gives it the type `ty`.
    pub fn make_unknown(&mut self, variable: Variable, ty: IntegerType) {
        self.set(
            variable,
            Binding { state: State::Unknown, ty: Some(ty), ..self.binding(variable) },
        );
    }

    pub fn set(&mut self, variable: Variable, binding: Binding) {
        self.bindings[variable as usize] = binding;
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.bindings.keys().map(|name| str::from_utf8(name).unwrap_or_default())
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, Binding)> {
        self.names().zip(self.bindings.values().copied())
    }
}

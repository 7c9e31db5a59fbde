//! The symbol table, which records what is known about each variable. The prompt keeps one table
//! for its whole session.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Dialect;
use super::typed::{Node, Variable};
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

impl State {
    /// Returns the state of a variable after `expression` has been assigned to it.
    pub fn of(expression: &Node) -> Self {
        expression.number().map_or(Self::Unknown, |number| Self::Known(number as i64))
    }
}

#[derive(Clone, Default)]
pub(super) struct Variables {
    /// The state of each variable, by its ASCII name. The index of an entry is its [`Variable`].
    states: IndexMap<Box<[u8]>, State, FxBuildHasher>,
    pub inputs: Vec<Variable>,
    /// Whether printing a value assigns it to [`LAST_VALUE`]. This becomes false once the program
    /// uses that name for a variable of its own.
    pub keeps_last_value: bool,
}

impl Variables {
    pub fn new(keeps_last_value: bool) -> Self {
        Self { keeps_last_value, ..Self::default() }
    }

    pub fn for_program(text: &[u8], dialect: Dialect, inputs: &[String]) -> Self {
        // Most programs never use `ans`, so their code does not need to store the last value.
        let names_last_value = || memchr::memmem::find(text, LAST_VALUE.as_bytes()).is_some();
        let mut variables = Self::new(dialect.is_bits && names_last_value());
        for name in inputs {
            variables.add_input(name.as_bytes());
        }
        variables
    }

    #[inline]
    pub fn find(&self, name: &[u8]) -> Option<(Variable, State)> {
        let (index, _, &state) = self.states.get_full(name)?;
        Some((index as Variable, state))
    }

    /// Returns the variable and its state. If the variable is new, adds it with the given `state`.
    #[inline]
    pub fn find_or_add(&mut self, name: &[u8], state: State) -> (Variable, State) {
        self.find(name)
            .unwrap_or_else(|| (self.states.insert_full(name.into(), state).0 as Variable, state))
    }

    pub fn add_input(&mut self, name: &[u8]) -> Variable {
        let (variable, _) = self.find_or_add(name, State::Unknown);
        self.keeps_last_value &= name != LAST_VALUE.as_bytes();
        self.inputs.push(variable);
        variable
    }

    pub fn set(&mut self, variable: Variable, state: State) {
        self.states[variable as usize] = state;
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.states.keys().map(|name| str::from_utf8(name).unwrap_or_default())
    }

    /// Returns the name and value of each variable whose value is known.
    pub fn values(&self) -> impl Iterator<Item = (&str, i64)> {
        self.names().zip(self.states.values()).filter_map(|(name, state)| match *state {
            State::Known(value) => Some((name, value)),
            State::Unknown | State::AssignmentFailed(_) => None,
        })
    }
}

//! What is known about each variable. At the prompt, it lasts from one entry to the next.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Dialect;
use super::typed::{Node, Variable};
use crate::source::Span;

/// In `bits`, the variable that holds the last value printed.
pub(super) const LAST_VALUE: &str = "ans";

#[derive(Clone, Copy)]
pub(super) enum State {
    /// The number in 64 bits. It is wrapped only when it is read, so `:type` loses nothing.
    Known(i64),
    /// It is defined, but its value depends on an input, or was to come from an invalid line.
    Unknown,
    /// Only an invalid line, which has this target, would have defined it.
    Undefined(Span),
}

impl State {
    /// The state of a variable that has been assigned this expression.
    pub fn of(expression: &Node) -> Self {
        expression.number().map_or(Self::Unknown, |number| Self::Known(number as i64))
    }
}

#[derive(Clone, Default)]
pub(super) struct Variables {
    /// In the order of their first assignment, which numbers them. Names are ASCII.
    states: IndexMap<Box<[u8]>, State, FxBuildHasher>,
    pub inputs: Vec<Variable>,
    /// Whether printing assigns [`LAST_VALUE`]. That stops once the program assigns it itself.
    pub keeps_last_value: bool,
}

impl Variables {
    pub fn new(keeps_last_value: bool) -> Self {
        Self { keeps_last_value, ..Self::default() }
    }

    pub fn for_program(text: &[u8], dialect: Dialect, inputs: &[String]) -> Self {
        // Most programs never name the last value, and their code need not store it.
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

    /// A new variable starts in this state.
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

    /// The variables whose values are known.
    pub fn values(&self) -> impl Iterator<Item = (&str, i64)> {
        self.names().zip(self.states.values()).filter_map(|(name, state)| match *state {
            State::Known(value) => Some((name, value)),
            State::Unknown | State::Undefined(_) => None,
        })
    }
}

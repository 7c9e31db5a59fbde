//! What is known about each variable. At the prompt, it lasts from one entry to the next.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::typed::Variable;
use crate::source::Span;

/// In `bits`, the variable that holds the last value printed.
pub(super) const LAST_VALUE: &str = "ans";

#[derive(Clone, Copy)]
pub(super) enum State {
    /// The number in 64 bits. It is wrapped only when it is read, so `:type` loses nothing.
    Known(i64),
    /// It is defined, but its value depends on an input, or was to come from a faulty line.
    Unknown,
    /// Only a faulty line, which has this target, would have defined it.
    Promised(Span),
}

#[derive(Clone, Default)]
pub(super) struct Variables {
    /// In the order of their first assignment, which numbers them. Names are ASCII.
    states: IndexMap<Box<[u8]>, State, FxBuildHasher>,
    pub inputs: Vec<Variable>,
    /// The program has assigned [`LAST_VALUE`], which is then a variable like any other.
    pub has_own_last_value: bool,
}

impl Variables {
    pub fn with_inputs(names: &[String]) -> Self {
        let mut variables = Self::default();
        for name in names {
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
        self.has_own_last_value |= name == LAST_VALUE.as_bytes();
        self.inputs.push(variable);
        variable
    }

    pub fn set(&mut self, variable: Variable, state: State) {
        self.states[variable as usize] = state;
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.states.keys().map(|name| str::from_utf8(name).unwrap_or_default())
    }

    pub fn into_names(self) -> Vec<Box<str>> {
        let text_of = |name: Box<[u8]>| String::from_utf8(name.into()).unwrap_or_default().into();
        self.states.into_keys().map(text_of).collect()
    }

    /// The variables whose values are known.
    pub fn values(&self) -> impl Iterator<Item = (&str, i64)> {
        self.names().zip(self.states.values()).filter_map(|(name, state)| match *state {
            State::Known(value) => Some((name, value)),
            State::Unknown | State::Promised(_) => None,
        })
    }
}

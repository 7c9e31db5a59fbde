//! What is known about each variable. At the prompt, it lasts from one entry to the next.

use rustc_hash::FxHashMap;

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
    by_name: FxHashMap<Box<[u8]>, Variable>,
    /// In the order of their first assignment.
    names: Vec<Box<str>>,
    states: Vec<State>,
    pub inputs: Vec<Variable>,
    /// The program has assigned [`LAST_VALUE`], which is then a variable like any other.
    pub has_own_last_value: bool,
}

impl Variables {
    #[inline]
    pub fn find(&self, name: &[u8]) -> Option<(Variable, State)> {
        let variable = *self.by_name.get(name)?;
        Some((variable, self.states[variable as usize]))
    }

    /// A new variable starts in this state.
    #[inline]
    pub fn find_or_add(&mut self, name: &[u8], state: State) -> (Variable, State) {
        self.find(name).unwrap_or_else(|| {
            let variable = self.states.len() as Variable;
            self.by_name.insert(name.into(), variable);
            self.names.push(String::from_utf8_lossy(name).into());
            self.states.push(state);
            (variable, state)
        })
    }

    pub fn with_inputs(names: &[String]) -> Self {
        let mut variables = Self::default();
        for name in names {
            variables.add_input(name.as_bytes());
        }
        variables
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
        self.names.iter().map(|name| &**name)
    }

    pub fn into_names(self) -> Vec<Box<str>> {
        self.names
    }

    /// The variables whose values are known.
    pub fn values(&self) -> impl Iterator<Item = (&str, i64)> {
        self.names().zip(&self.states).filter_map(|(name, state)| match *state {
            State::Known(value) => Some((name, value)),
            State::Unknown | State::Promised(_) => None,
        })
    }
}

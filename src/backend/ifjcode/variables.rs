//! Creates readable names that cannot collide. Source names contain only letters, digits and `_`,
//! so the other characters that IFJcode20 allows are used for the parts that the compiler adds.

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use crate::mir::FunctionId;

/// The length at which names are truncated, since each variable's name repeats its function's name.
const MAX_NAME_LENGTH: usize = 48;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Variable(u32);
entity_impl!(Variable);

#[derive(Default)]
pub(super) struct Variables {
    /// The full name of each variable, including its frame, as in `GF@x`.
    names: PrimaryMap<Variable, String>,
    times_taken: FxHashMap<String, u32>,
    shared: FxHashMap<String, Variable>,
}

pub(super) fn shortened(name: &str) -> String {
    name[..name.len().min(MAX_NAME_LENGTH)].replace('.', "-")
}

pub(super) fn label_of(id: FunctionId, name: &str) -> String {
    if name.len() > MAX_NAME_LENGTH {
        format!("{}*{}", shortened(name), id.as_u32())
    } else {
        shortened(name)
    }
}

impl Variables {
    pub fn new_global(&mut self, name: &str) -> Variable {
        self.new_named(format!("GF@{name}"))
    }

    pub fn new_named(&mut self, name: String) -> Variable {
        let times = self.times_taken.entry(name.clone()).or_default();
        *times += 1;
        self.names.push(if *times == 1 { name } else { format!("{name}&{times}") })
    }

    /// Returns a global that all functions share, and that therefore cannot be live across a call.
    pub fn shared(&mut self, purpose: &str) -> Variable {
        if let Some(&variable) = self.shared.get(purpose) {
            return variable;
        }
        let variable = self.new_global(&format!("%{purpose}"));
        self.shared.insert(purpose.into(), variable);
        variable
    }

    pub fn result(&mut self, index: usize) -> Variable {
        self.shared(&format!("result{}", index + 1))
    }

    pub fn name(&self, variable: Variable) -> &str {
        &self.names[variable]
    }

    pub fn count(&self) -> usize {
        self.names.len()
    }

    pub fn globals(&self) -> impl Iterator<Item = &str> {
        self.names.values().map(String::as_str).filter(|name| name.starts_with("GF@"))
    }

    /// Returns the names of the local variables that were created after the first `count`
    /// variables.
    pub fn locals_since(&self, count: usize) -> impl Iterator<Item = &str> {
        self.names.values().skip(count).map(String::as_str).filter(|name| name.starts_with("LF@"))
    }
}

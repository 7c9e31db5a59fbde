//! Records how each pass changed each function, for `emit mir --passes` and the explorer.

use std::sync::{Mutex, PoisonError};

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::listing::{Annotation, FunctionName, Listing};
use crate::mir::{self, Function, Module, Name};

#[derive(Clone, Copy)]
pub(crate) struct Pass {
    /// The name of the pass, which is also the name of its source file.
    pub name: &'static str,
    /// A one-sentence description for users who do not know the pass.
    pub summary: &'static str,
}

/// A pseudo-pass for the differences between the front end's output at `-O0` and at `-O1`.
const FRONT_END: Pass = Pass {
    name: "front_end",
    summary: "At -O1 the front end does some optimising itself: the calculator computes constant \
              values, and UDF fuses tensor arithmetic and records the roots for the garbage \
              collector.",
};

/// The successive versions of one function during optimisation.
pub(crate) struct History {
    pub function: FunctionName,
    /// The function at `-O0`.
    pub start: Listing,
    /// Each pass that changed the function, with its result. The listing is empty if the pass
    /// removed the function.
    pub steps: Vec<(Pass, Listing)>,
}

/// Snapshots of the code, taken while the optimiser runs. They are printed afterwards, because
/// printing a function requires its module, which several threads are modifying.
#[derive(Default)]
pub(crate) struct Journal(Mutex<Vec<(Pass, Snapshot)>>);

enum Snapshot {
    Function(Box<Function>),
    Module(Box<Module>),
}

impl Journal {
    /// Creates a journal whose first entry is the front end's output at `-O1`.
    pub fn new(lowered: &Module) -> Self {
        let journal = Self::default();
        journal.record_module(FRONT_END, lowered);
        journal
    }

    pub fn record_function(&self, pass: Pass, function: &Function) {
        self.record(pass, Snapshot::Function(Box::new(function.clone())));
    }

    pub fn record_module(&self, pass: Pass, module: &Module) {
        self.record(pass, Snapshot::Module(Box::new(module.clone())));
    }

    fn record(&self, pass: Pass, snapshot: Snapshot) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push((pass, snapshot));
    }

    /// Converts the snapshots to one history for each function. `unoptimised` is the module at
    /// `-O0`, and `optimised` is the module after the last pass.
    pub fn into_histories(self, unoptimised: &Module, optimised: &Module) -> Vec<History> {
        let mut replay = Replay::default();
        for function in unoptimised.bodies() {
            let start = mir::function_listing(unoptimised, function);
            let history =
                History { function: unoptimised.name_of(function), start, steps: Vec::new() };
            replay.histories.insert(function.name.clone(), history);
        }
        let mut entries = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        // Instructions refer to the module's tables of origins (source locations) and traps. Passes
        // only append to those tables, so the final ones are valid for every snapshot.
        for (_, snapshot) in &mut entries {
            if let Snapshot::Module(module) = snapshot {
                module.origins = optimised.origins.clone();
                module.traps = optimised.traps.clone();
            }
        }
        // The callee IDs in a function's snapshot refer to the latest snapshot of the whole module.
        let mut current_module = unoptimised;
        for (pass, snapshot) in &entries {
            match snapshot {
                Snapshot::Function(function) => replay.function(*pass, current_module, function),
                Snapshot::Module(module) => {
                    replay.module(*pass, module);
                    current_module = module;
                }
            }
        }
        replay.histories.into_values().collect()
    }
}

#[derive(Default)]
struct Replay<'a> {
    histories: IndexMap<Name, History, FxBuildHasher>,
    /// The most recently printed snapshot of each function.
    printed: FxHashMap<&'a Name, &'a Function>,
}

impl<'a> Replay<'a> {
    fn module(&mut self, pass: Pass, module: &'a Module) {
        module.bodies().for_each(|function| self.function(pass, module, function));
        let remaining: FxHashSet<_> = module.bodies().map(|function| &function.name).collect();
        for (_, history) in self.histories.iter_mut().filter(|(name, _)| !remaining.contains(name))
        {
            history.add(pass, Listing::new(Annotation::NONE));
        }
    }

    fn function(&mut self, pass: Pass, module: &Module, function: &'a Function) {
        let last = self.printed.insert(&function.name, function);
        if last.is_none_or(|last| !last.has_same_code(function))
            && let Some(history) = self.histories.get_mut(&function.name)
        {
            history.add(pass, mir::function_listing(module, function));
        }
    }
}

impl History {
    fn add(&mut self, pass: Pass, after: Listing) {
        let before = self.steps.last().map_or(&self.start, |(_, listing)| listing);
        if before.text() != after.text() {
            self.steps.push((pass, after));
        }
    }

    /// Returns each pass that changed the function, with the listings before and after it.
    pub fn changes(&self) -> impl Iterator<Item = (Pass, &Listing, &Listing)> {
        let before = std::iter::once(&self.start).chain(self.steps.iter().map(|(_, after)| after));
        self.steps.iter().zip(before).map(|((pass, after), before)| (*pass, before, after))
    }
}

//! What each pass did to each function, for `emit mir --passes` and the explorer.

use std::sync::{Mutex, PoisonError};

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::listing::{Annotation, FunctionName, Listing};
use crate::mir::{self, Function, Module, Name};

#[derive(Clone, Copy)]
pub(crate) struct Pass {
    /// That of its file.
    pub name: &'static str,
    /// One sentence, for somebody who has not met it.
    pub summary: &'static str,
}

/// No pass, but the first step from `-O0` to `-O1`.
const FRONT_END: Pass = Pass {
    name: "front_end",
    summary: "At -O1 the front end does more itself: a calculator's checker has computed the \
              values, and UDF fuses arithmetic on tensors and marks what the collector must see.",
};

/// One function's way through the optimiser.
pub(crate) struct History {
    pub function: FunctionName,
    /// At `-O0`.
    pub start: Listing,
    /// Each pass that changed it, with the result. That is empty once the function is gone.
    pub steps: Vec<(Pass, Listing)>,
}

/// Copies of the code, taken while the optimiser works. They are printed afterwards, since a
/// function cannot be printed without its module, which is being changed on several threads.
#[derive(Default)]
pub(crate) struct Journal(Mutex<Vec<(Pass, Snapshot)>>);

enum Snapshot {
    Function(Box<Function>),
    Module(Box<Module>),
}

impl Journal {
    /// It starts with what the front end has made for `-O1`.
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

    /// `unoptimised` is the module at `-O0`, and `optimised` what the last pass has left.
    pub fn into_histories(self, unoptimised: &Module, optimised: &Module) -> Vec<History> {
        let mut replay = Replay::default();
        for function in unoptimised.bodies() {
            let start = mir::function_listing(unoptimised, function);
            let history =
                History { function: unoptimised.name_of(function), start, steps: Vec::new() };
            replay.histories.insert(function.name.clone(), history);
        }
        let mut entries = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        // Passes only add origins and faults, so the last tables serve for all the copies.
        for (_, snapshot) in &mut entries {
            if let Snapshot::Module(module) = snapshot {
                module.origins = optimised.origins.clone();
                module.traps = optimised.traps.clone();
            }
        }
        // A function's callees are numbered as in the last copy of the whole module.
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
    /// The copy of each function that was last printed.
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

    /// Each step, with the function before and after it.
    pub fn changes(&self) -> impl Iterator<Item = (Pass, &Listing, &Listing)> {
        let before = std::iter::once(&self.start).chain(self.steps.iter().map(|(_, after)| after));
        self.steps.iter().zip(before).map(|((pass, after), before)| (*pass, before, after))
    }
}

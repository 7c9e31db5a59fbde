//! Each program uses only some of the features. With all of them, a shape that needs three rare
//! things side by side hardly ever comes out; with few, it fills the program.

use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Feature {
    Reals,
    Texts,
    Pointers,
    Tensors,
    /// Pointers into tensors that no variable holds.
    CellPointers,
    /// More arguments than there are registers for.
    LongSignatures,
    /// More live variables and branches than the analyses have a budget for.
    Crowds,
    Assignments,
    Output,
    Input,
    Calls,
    /// Functions that end by calling themselves.
    TailCalls,
    Library,
    Branches,
    CountedLoops,
    /// Loops without a condition, which are left from the middle.
    OpenLoops,
    /// Loops that only a fault ends.
    EndlessLoops,
    /// Loops that move along an array or a string.
    Walks,
    Searches,
    /// Stores to one place before, inside and after a loop.
    Overwrites,
    /// Calls that are never inlined, and that print memory.
    Observers,
    /// Loops that allocate enough for the collector to run.
    Collections,
    /// Pointers and tensors that may be null.
    Nulls,
    /// Functions that may reach their end without a `return`.
    MissingReturns,
}

/// The subset of one program. A feature's lot is drawn when it is first asked for.
pub struct Features {
    random: fastrand::Rng,
    percentage: u8,
    drawn: HashMap<Feature, bool>,
}

impl Features {
    pub fn new(mut random: fastrand::Rng) -> Self {
        let percentage = random.choice([30, 50, 50, 90]).unwrap();
        Self { random, percentage, drawn: HashMap::new() }
    }

    pub fn has(&mut self, feature: Feature) -> bool {
        *self.drawn.entry(feature).or_insert_with(|| self.random.u8(..100) < self.percentage)
    }

    /// One of the candidates that the program has. Repeating a candidate makes it likelier.
    pub fn pick(&mut self, candidates: &[Feature]) -> Option<Feature> {
        let mut candidates = candidates.to_vec();
        candidates.retain(|&feature| self.has(feature));
        self.random.choice(candidates)
    }
}

//! Swarm testing: each program uses only a random subset of the generator's features. These are not
//! the features in `reference`, which describe a finished program.
//!
//! If every program used all of them, three rare constructs would hardly ever appear together, and
//! one common bug would hide the rare ones.

use super::choices::Choices;
use crate::lang::ifj20::{Extension, Extensions};

/// The purpose of a program, which determines what it may contain.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Profile {
    /// Small programs for students' compilers. They avoid unspecified behaviour as far as is
    /// possible without running them, and the reference interpreter discards any that still have
    /// it.
    Course(Extensions),
    /// Large *differential programs*, whose output under advcalc is compared with an oracle's. They
    /// stress the optimiser, and depend on how advcalc defines unspecified behaviour.
    Differential,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum SwarmFeature {
    Reals,
    Strings,
    Pointers,
    Tensors,
    Globals,
    /// More arguments than there are registers for.
    LongSignatures,
    Assignments,
    Output,
    Input,
    Calls,
    Recursion,
    /// Functions that end by calling themselves.
    TailCalls,
    Library,
    Branches,
    CountedLoops,
    /// Loops whose exit is in the middle of the body.
    MidExitLoops,
    EarlyReturns,
    Sums,
    Products,
    Division,
    Bits,
    Shifts,
    Rotates,
    Negatives,
    LargeNumbers,
    /// Parentheses that are not needed.
    Brackets,
    /// Extra spaces, blank lines and comments.
    Layout,
    /// Names that resemble each other, or resemble reserved words.
    ConfusableNames,
    Escapes,

    // Each of these features needs one extension of IFJ20.
    Logic,
    Bases,
    NestedCalls,
    SeveralNames,
    Signs,

    // These features are only for the differential tests. They depend on unspecified behaviour, or
    // are too demanding for a student's compiler. `Swarm::allows` needs `CellPointers` to be the
    // first of them.
    /// Pointers into tensors that no variable refers to.
    CellPointers,
    /// More live variables and branches than the analyses have a budget for.
    ManyLiveVariables,
    /// Loops that only a run-time error ends.
    EndlessLoops,
    /// Loops that move along an array or a string.
    Traversals,
    Searches,
    /// Stores to one place before, inside and after a loop.
    Overwrites,
    /// Calls that are never inlined, and that print memory.
    Observers,
    /// Loops that allocate enough for the garbage collector to run.
    GarbageCollection,
    /// Pointers and tensors that may be null.
    Nulls,
    /// Functions that may reach their end without a `return`.
    MissingReturns,
    /// Loops over arrays and tensors that may be vectorised.
    VectorLoops,
    /// Addresses in tensors that only a temporary value refers to, across a call that allocates.
    Temporaries,
}

impl SwarmFeature {
    fn extension(self) -> Option<Extension> {
        Some(match self {
            SwarmFeature::Logic => Extension::BoolThen,
            SwarmFeature::Bases => Extension::Base,
            SwarmFeature::NestedCalls => Extension::FunExp,
            SwarmFeature::SeveralNames => Extension::MultiVal,
            SwarmFeature::Signs => Extension::Unary,
            _ => return None,
        })
    }

    /// Returns whether every differential program has the feature, since it would test too little
    /// without it.
    fn is_basic(self) -> bool {
        use SwarmFeature::*;
        matches!(self, Recursion | EarlyReturns | Sums | Products | Division | Negatives)
            || matches!(self, Bits | Shifts | Rotates | LargeNumbers | Escapes)
            || (self != Bases && self.extension().is_some())
    }
}

/// The subset of features that one program uses. The subset only weights choices and is not
/// recorded, so shrinking can remove each use of a feature separately.
pub(super) struct Swarm {
    pub profile: Profile,
    /// The features in the subset, as one bit for each.
    subset: u64,
}

impl Swarm {
    pub fn new(profile: Profile, choices: &mut Choices) -> Self {
        let subset = choices.unrecorded().map_or(0, |random| {
            let percentage = [30, 50, 50, 90][random.u32(..4) as usize];
            (0..u64::BITS).map(|bit| u64::from(random.u32(..100) < percentage) << bit).sum()
        });
        Self { profile, subset }
    }

    fn allows(&self, feature: SwarmFeature) -> bool {
        let Profile::Course(extensions) = self.profile else { return true };
        let is_declared = feature.extension().is_none_or(|extension| extensions.has(extension));
        is_declared && (feature as u8) < SwarmFeature::CellPointers as u8
    }

    fn is_drawn(&self, feature: SwarmFeature) -> bool {
        let is_always_on = self.profile == Profile::Differential && feature.is_basic();
        self.allows(feature) && (is_always_on || self.subset >> feature as u8 & 1 == 1)
    }

    pub fn has(&self, feature: SwarmFeature, choices: &mut Choices) -> bool {
        self.pick(&[feature], choices).is_some()
    }

    /// Picks one of the candidates that are in the subset. Repeating a candidate makes it likelier.
    pub fn pick(&self, candidates: &[SwarmFeature], choices: &mut Choices) -> Option<SwarmFeature> {
        // The choice 0 means that no candidate is picked.
        let candidate = |number: u64| candidates.get((number as usize).checked_sub(1)?).copied();
        let draw = |random: &mut fastrand::Rng| {
            let numbers = (1..).zip(candidates).filter(|&(_, &feature)| self.is_drawn(feature));
            let numbers: Vec<u64> = numbers.map(|(number, _)| number).collect();
            let index = random.u64(..numbers.len().max(1) as u64);
            numbers.get(index as usize).copied().unwrap_or(0)
        };
        let fits = |number| candidate(number).is_some_and(|feature| self.allows(feature));
        candidate(choices.choose(draw, fits, 0))
    }
}

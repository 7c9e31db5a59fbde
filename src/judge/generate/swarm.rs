//! Each program uses only some of the features. With all of them, a shape that needs three rare
//! things side by side hardly ever comes out, and one common bug hides the rare ones.

use super::choices::Choices;
use crate::lang::ifj20::{Extension, Extensions};

/// What a program may hold.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Profile {
    /// Small programs that keep to what the course fixes, as far as can be known without running
    /// them. The survey turns away the rest.
    Course(Extensions),
    /// Large programs that use all our rulings, and are hard on an optimiser.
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
    /// Loops without a condition, which are left from the middle.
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
    /// Spaces, blank lines and comments.
    Layout,
    /// Names that are alike, or like reserved words.
    ConfusableNames,
    Escapes,

    // Each of these is one extension of IFJ20.
    Logic,
    Bases,
    NestedCalls,
    SeveralNames,
    Signs,

    // No course fixes what these do, or else no student's compiler need be strained by them.
    /// Pointers into tensors that no variable holds.
    CellPointers,
    /// More live variables and branches than the analyses have a budget for.
    ManyLiveVariables,
    /// Loops that only a fault ends.
    EndlessLoops,
    /// Loops that move along an array or a string.
    Traversals,
    Searches,
    /// Stores to one place before, inside and after a loop.
    Overwrites,
    /// Calls that are never inlined, and that print memory.
    Observers,
    /// Loops that allocate enough for the collector to run.
    GarbageCollection,
    /// Pointers and tensors that may be null.
    Nulls,
    /// Functions that may reach their end without a `return`.
    MissingReturns,
    /// Loops along arrays and tensors that may be vectorised.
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

    /// Our own tests would lose too much in the programs that lacked it.
    fn is_basic(self) -> bool {
        use SwarmFeature::*;
        matches!(self, Recursion | EarlyReturns | Sums | Products | Division | Negatives)
            || matches!(self, Bits | Shifts | Rotates | LargeNumbers | Escapes)
            || (self != Bases && self.extension().is_some())
    }
}

/// The subset of one program. It only weights choices, so a replay may drop a feature anywhere.
pub(super) struct Swarm {
    pub profile: Profile,
    /// One bit for each feature.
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

    /// One of the candidates that the program has. Repeating a candidate makes it likelier.
    pub fn pick(&self, candidates: &[SwarmFeature], choices: &mut Choices) -> Option<SwarmFeature> {
        // The choice 0 stands for none of them.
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

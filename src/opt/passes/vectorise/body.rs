//! One turn of a loop, as straight code.

use rustc_hash::FxHashSet;

use crate::mir::{Access, Operation, Origin, Type, Value};
use crate::opt::analysis::linear::Linear;

#[derive(Default)]
pub(super) struct Body {
    pub steps: Vec<Step>,
    /// The header's parameters that do not just count.
    pub carried: Vec<Carried>,
}

pub(super) struct Carried {
    pub parameter: Value,
    /// What it is in the next turn.
    pub next: Value,
}

pub(super) enum Step {
    Compute {
        result: Value,
        operation: Operation,
        origin: Origin,
    },
    Load {
        result: Value,
        from: Stream,
    },
    /// Without a condition, it happens in every turn.
    Store {
        value: Value,
        condition: Option<Value>,
        to: Stream,
    },
}

/// The places that one load or store goes through, turn by turn.
#[derive(Clone)]
pub(super) struct Stream {
    pub address: Linear,
    pub holds: Type,
    pub access: Access,
    pub origin: Origin,
    /// In the loop itself, only some turns reach this very instruction.
    pub is_conditional: bool,
    /// It stands for the stores of several arms, but has the origin of only one.
    pub is_merged: bool,
}

impl Stream {
    pub fn is_same_as(&self, other: &Self) -> bool {
        (&self.address, self.holds) == (&other.address, other.holds)
    }
}

impl Step {
    pub fn stream(&self) -> Option<&Stream> {
        match self {
            Step::Compute { .. } => None,
            Step::Load { from: stream, .. } | Step::Store { to: stream, .. } => Some(stream),
        }
    }

    /// Addresses do not count, since they come from the streams.
    pub fn operands(&self) -> Vec<Value> {
        let mut operands = Vec::new();
        match self {
            Step::Compute { operation, .. } => {
                operation.for_each_operand(|operand| operands.push(operand))
            }
            Step::Load { .. } => {}
            Step::Store { value, condition, .. } => {
                operands.extend(condition.iter().chain([value]))
            }
        }
        operands
    }
}

impl Body {
    pub fn streams(&self) -> impl Iterator<Item = &Stream> {
        self.steps.iter().filter_map(Step::stream)
    }

    /// Drops what only served to count, to branch or to work out an address.
    pub fn prune(&mut self) {
        let mut needed: FxHashSet<Value> =
            self.carried.iter().map(|carried| carried.next).collect();
        self.steps.reverse();
        self.steps.retain(|step| {
            let is_needed =
                !matches!(step, Step::Compute { result, .. } if !needed.contains(result));
            if is_needed {
                needed.extend(step.operands());
            }
            is_needed
        });
        self.steps.reverse();
    }
}

//! One turn of a loop, as straight code.

use rustc_hash::FxHashSet;

use crate::mir::{Access, Operation, Origin, Type, Value};
use crate::opt::analysis::linear::Linear;

#[derive(Default)]
pub(super) struct FlatBody {
    pub instructions: Vec<FlatInstruction>,
    /// The header's parameters that do not just count.
    pub carried: Vec<LoopCarried>,
}

pub(super) struct LoopCarried {
    pub parameter: Value,
    /// What it is in the next turn.
    pub next: Value,
}

pub(super) enum FlatInstruction {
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
    pub element_type: Type,
    pub access: Access,
    pub origin: Origin,
    /// In the loop itself, only some turns reach this very instruction.
    pub is_conditional: bool,
    /// It stands for the stores of several arms, but has the origin of only one.
    pub is_merged: bool,
}

impl Stream {
    pub fn is_same_as(&self, other: &Self) -> bool {
        (&self.address, self.element_type) == (&other.address, other.element_type)
    }
}

impl FlatInstruction {
    pub fn stream(&self) -> Option<&Stream> {
        match self {
            FlatInstruction::Compute { .. } => None,
            FlatInstruction::Load { from: stream, .. }
            | FlatInstruction::Store { to: stream, .. } => Some(stream),
        }
    }

    /// Addresses do not count, since they come from the streams.
    pub fn operands(&self) -> Vec<Value> {
        let mut operands = Vec::new();
        match self {
            FlatInstruction::Compute { operation, .. } => {
                operation.for_each_operand(|operand| operands.push(operand))
            }
            FlatInstruction::Load { .. } => {}
            FlatInstruction::Store { value, condition, .. } => {
                operands.extend(condition.iter().chain([value]))
            }
        }
        operands
    }
}

impl FlatBody {
    pub fn streams(&self) -> impl Iterator<Item = &Stream> {
        self.instructions.iter().filter_map(FlatInstruction::stream)
    }

    /// Drops what only served to count, to branch or to work out an address.
    pub fn remove_dead_code(&mut self) {
        let mut needed: FxHashSet<Value> =
            self.carried.iter().map(|carried| carried.next).collect();
        self.instructions.reverse();
        self.instructions.retain(|instruction| {
            let is_needed =
                !matches!(instruction, FlatInstruction::Compute { result, .. } if !needed.contains(result));
            if is_needed {
                needed.extend(instruction.operands());
            }
            is_needed
        });
        self.instructions.reverse();
    }
}

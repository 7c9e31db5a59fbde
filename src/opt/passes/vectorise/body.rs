//! The body of a loop as straight-line code, which is the form that the vectoriser analyses.

use rustc_hash::FxHashSet;

use crate::mir::{Access, Operation, Origin, Type, Value};
use crate::opt::analysis::linear::Linear;

#[derive(Default)]
pub(super) struct FlatBody {
    pub instructions: Vec<FlatInstruction>,
    /// The parameters of the loop header that are not induction variables.
    pub carried: Vec<LoopCarried>,
}

pub(super) struct LoopCarried {
    pub parameter: Value,
    /// The value of the parameter in the next iteration.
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
    /// A store, which runs in every iteration unless it has a condition.
    Store {
        value: Value,
        condition: Option<Value>,
        to: Stream,
    },
}

/// The sequence of addresses that one load or store accesses in successive iterations.
#[derive(Clone)]
pub(super) struct Stream {
    pub address: Linear,
    pub element_type: Type,
    pub access: Access,
    pub origin: Origin,
    /// Whether the original instruction runs in only some iterations of the scalar loop.
    pub is_conditional: bool,
    /// Whether the access replaces the stores of several arms. Its `origin` is that of only one.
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

    /// Returns the values that the instruction uses, except for its address, which is in its
    /// stream.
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

    /// Removes the computations that were needed only for induction variables, branches or
    /// addresses.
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

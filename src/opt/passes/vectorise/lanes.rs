//! Which steps vectors can do, and how many turns fit side by side.

use rustc_hash::FxHashSet;

use super::body::{FlatBody, FlatInstruction};
use crate::mir::{BinaryOperator, Function, Lane, Operation, Type, UnaryOperator, Value};
use crate::opt::analysis::countable_loops::CountableLoop;

/// As many turns as a vector has of the narrowest lanes. Wider values take several vectors.
pub(super) fn vectorisation_factor(
    function: &Function,
    countable: &CountableLoop,
    body: &FlatBody,
) -> Option<u32> {
    let mut computed = FxHashSet::default();
    let mut types = Vec::new();
    for instruction in &body.instructions {
        types.extend(instruction.operands().into_iter().map(|operand| function.type_of(operand)));
        let is_possible = match *instruction {
            FlatInstruction::Compute { result, ref operation, .. } => {
                types.push(function.type_of(result));
                computed.insert(result);
                let is_uniform =
                    |value| !computed.contains(&value) && countable.evolution.is_invariant(value);
                has_vector_form(function, operation, is_uniform)
            }
            FlatInstruction::Load { result, .. } if countable.evolution.is_invariant(result) => {
                true
            }
            // A place is one for all lanes, or each lane's lies next to the last one's.
            FlatInstruction::Load { from: ref stream, .. }
            | FlatInstruction::Store { to: ref stream, .. } => {
                types.push(stream.element_type);
                let is_uniform_load = stream.address.stride == 0
                    && matches!(instruction, FlatInstruction::Load { .. });
                let is_contiguous =
                    stream.address.stride.abs() == i64::from(stream.element_type.size());
                stream.element_type != Type::Bool && (is_uniform_load || is_contiguous)
            }
        };
        if !is_possible {
            return None;
        }
    }
    // A bool becomes a mask, as wide as whatever it is used with. Two `i64`s at a time do not pay.
    let lanes = types
        .into_iter()
        .filter(|&of| of != Type::Bool)
        .map(|of| Lane::of(of).filter(|&lane| lane != Lane::I64));
    lanes.collect::<Option<Vec<_>>>()?.into_iter().map(Lane::per_vector).max()
}

fn has_vector_form(
    function: &Function,
    operation: &Operation,
    is_uniform: impl Fn(Value) -> bool,
) -> bool {
    use UnaryOperator::{FromBool, Negate, Not, ToFloat};
    match *operation {
        Operation::Unary(operator, _) => matches!(operator, Negate | Not | FromBool | ToFloat),
        Operation::Binary(operator, _, count) if operator.is_shift() => is_uniform(count),
        // A division that cannot fail is by a constant, or of floats.
        Operation::Binary(operator, ..) => operator != BinaryOperator::Offset,
        Operation::Compare(_, left, _) => function.type_of(left) != Type::Bool,
        Operation::Select(..) => true,
        _ => false,
    }
}

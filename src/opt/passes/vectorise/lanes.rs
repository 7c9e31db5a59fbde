//! Checks that every instruction of a loop has a vector form, and chooses the vectorisation factor.

use rustc_hash::FxHashSet;

use super::body::{FlatBody, FlatInstruction};
use crate::mir::{BinaryOperator, Function, Lane, Operation, Type, UnaryOperator, Value};
use crate::opt::analysis::countable_loops::CountableLoop;

/// Returns the vectorisation factor, or `None` if the body cannot be vectorised. The factor is the
/// number of lanes in a vector of the narrowest type in the body. Wider types use several vectors.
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
            // An access must be a load from one address for all lanes, or move by one element in
            // each iteration.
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
    // A bool becomes a mask with the width of the values it is used with, so it does not affect the
    // factor. A body with an `i64` is rejected, because two integer lanes are not profitable.
    let lanes = types
        .into_iter()
        .filter(|&ty| ty != Type::Bool)
        .map(|ty| Lane::of(ty).filter(|&lane| lane != Lane::I64));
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
        // `flatten` accepts only divisions that cannot trap: those by a constant, and those of
        // floats.
        Operation::Binary(operator, ..) => operator != BinaryOperator::Offset,
        Operation::Compare(_, left, _) => function.type_of(left) != Type::Bool,
        Operation::Select(..) => true,
        _ => false,
    }
}

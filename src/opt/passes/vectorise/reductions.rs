//! Recognises reductions: loop-carried values that accumulate a result such as a sum or a maximum.
//!
//! Each lane can accumulate its own partial result, provided that the operator is associative and
//! commutative, and that nothing else in the body uses the intermediate values.

use rustc_hash::FxHashMap;

use super::body::{FlatBody, FlatInstruction};
use crate::mir::{BinaryOperator, Function, Operation, Value};

pub(super) struct Reduction {
    pub parameter: Value,
    pub next: Value,
    /// The operator that accumulates the result, and that combines the partial results at the end.
    pub operator: BinaryOperator,
}

/// Returns the reductions of the body, or `None` if some loop-carried value is not a reduction.
pub(super) fn find(function: &Function, body: &FlatBody) -> Option<Vec<Reduction>> {
    use BinaryOperator::*;
    // `partials` maps each value that contains a partial result to the index of its reduction. Such
    // a value may be used only by the reduction's one operator, or in a select between two partial
    // results of that reduction.
    let mut partials: FxHashMap<Value, usize> =
        body.carried.iter().map(|carried| carried.parameter).zip(0..).collect();
    let mut operators = vec![None; body.carried.len()];
    for instruction in &body.instructions {
        if !instruction.operands().iter().any(|operand| partials.contains_key(operand)) {
            continue;
        }
        let FlatInstruction::Compute { result, ref operation, .. } = *instruction else {
            return None;
        };
        let reduction_of = |value| partials.get(&value).copied();
        let number = match *operation {
            Operation::Binary(operator, left, right) => {
                let (number, combiner) = match (operator, reduction_of(left), reduction_of(right)) {
                    (Subtract, Some(number), None) => (number, Add),
                    (Add | Multiply | And | Or | Xor | Minimum | Maximum, Some(number), None)
                    | (Add | Multiply | And | Or | Xor | Minimum | Maximum, None, Some(number)) => {
                        (number, operator)
                    }
                    _ => return None,
                };
                Some(number).filter(|_| *operators[number].get_or_insert(combiner) == combiner)?
            }
            Operation::Select(condition, left, right)
                if reduction_of(condition).is_none()
                    && reduction_of(left) == reduction_of(right) =>
            {
                reduction_of(left)?
            }
            _ => return None,
        };
        partials.insert(result, number);
    }
    let numbered = body.carried.iter().zip(operators).enumerate();
    numbered
        .map(|(number, (carried, operator))| {
            // Floating-point operations round, so they cannot be reordered.
            let is_valid = function.type_of(carried.parameter).is_integer()
                && partials.get(&carried.next) == Some(&number);
            Some(Reduction {
                parameter: carried.parameter,
                next: carried.next,
                operator: operator.filter(|_| is_valid)?,
            })
        })
        .collect()
}

//! Values that gather something over all turns, such as a sum or a maximum. Each lane can gather
//! its own share, if the order does not matter and nothing looks at the value on the way.

use rustc_hash::FxHashMap;

use super::body::{FlatBody, FlatInstruction};
use crate::mir::{BinaryOperator, Function, Operation, Value};

pub(super) struct Reduction {
    pub parameter: Value,
    pub next: Value,
    /// It also joins the lanes' shares.
    pub operator: BinaryOperator,
}

/// `None` unless all that a turn hands to the next are reductions.
pub(super) fn find(function: &Function, body: &FlatBody) -> Option<Vec<Reduction>> {
    use BinaryOperator::*;
    // The values that hold a share so far, each with the number of its reduction.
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
            // Floats round, so their order does matter.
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

//! Decides a query by building the binary decision diagram (BDD) of its circuit. With the inputs'
//! bits interleaved, the diagrams of sums, counts and comparisons stay small.

use std::cell::Cell;

use biodivine_lib_bdd::{Bdd, BddVariableSet, op_function};

use super::blast::Blasted;
use super::circuit::{Bit, Gate};
use super::query::{Answer, Budget, Query, Stop};

/// The limit on the nodes of all the diagrams that are still needed. A node takes 12 bytes.
const MAX_NODES: usize = 8_000_000;
/// The limit on the work of one operation, whose tables take up to 20 bytes for each step.
const MAX_OPERATION_STEPS: u64 = 6_000_000;
const MAX_VARIABLES: usize = 4_096;
/// The library evaluates an operator up to four times for each pair of nodes.
const CALLS_PER_STEP: u64 = 4;

/// The order of the variables, from the root. The highest bits first suit a division, and the
/// lowest bits first suit a multiplication or a shift by a variable count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Order {
    HighestFirst,
    LowestFirst,
}

pub(super) fn solve(query: &Query, order: Order, budget: &mut Budget) -> Result<Answer, Stop> {
    let mut blasted = Blasted::new(query, &[query.condition, query.goal], budget)?;
    let root = blasted.circuit.and(blasted.outputs[0][0], blasted.outputs[1][0]);
    let width = blasted.inputs.first().map_or(0, Vec::len);
    let interleaved = (0..width).flat_map(|n| blasted.inputs.iter().map(move |word| word[n]));
    let mut input_bits = Vec::from_iter(interleaved);
    if order == Order::HighestFirst {
        input_bits.reverse();
    }
    if input_bits.len() > MAX_VARIABLES {
        return Err(Stop::GaveUp);
    }
    let set = BddVariableSet::new_anonymous(input_bits.len() as u16);
    let variables = set.variables();
    let variable_of = |bit| variables[input_bits.iter().take_while(|&&each| each != bit).count()];

    let mut readers = blasted.circuit.reader_counts(&[root]);
    let mut diagrams: Vec<Option<Bdd>> = vec![None; readers.len()];
    let mut node_count = 0;
    for (index, gate) in blasted.circuit.gates.iter().enumerate() {
        if readers[index] == 0 {
            continue;
        }
        let operand = |bit: Bit| {
            (diagrams[bit.gate()].as_ref().expect("a reader is left"), bit.is_inverted())
        };
        let diagram = match *gate {
            Gate::False => set.mk_false(),
            Gate::Free => set.mk_var(variable_of(Bit::output_of(index))),
            Gate::And(bits) => apply(op_function::and, bits.map(operand), budget)?,
            Gate::Xor(bits) => apply(op_function::xor, bits.map(operand), budget)?,
            Gate::Select([condition, if_true, if_false]) => {
                let first = apply(op_function::and, [condition, if_true].map(operand), budget)?;
                let second = apply(op_function::and, [!condition, if_false].map(operand), budget)?;
                apply(op_function::or, [(&first, false), (&second, false)], budget)?
            }
        };
        node_count += diagram.size();
        diagrams[index] = Some(diagram);
        for operand in gate.operands() {
            readers[operand.gate()] -= 1;
            let freed = diagrams[operand.gate()].take_if(|_| readers[operand.gate()] == 0);
            node_count -= freed.map_or(0, |diagram| diagram.size());
        }
        if node_count > MAX_NODES {
            return Err(Stop::GaveUp);
        }
    }
    let diagram = diagrams[root.gate()].take().expect("the root is never freed");
    let diagram = if root.is_inverted() { diagram.not() } else { diagram };
    Ok(diagram.first_valuation().map_or(Answer::Unsatisfiable, |valuation| {
        Answer::Model(blasted.model(|bit| valuation.value(variable_of(bit))))
    }))
}

/// Combines two diagrams, each of which may be inverted.
fn apply(
    operator: fn(Option<bool>, Option<bool>) -> Option<bool>,
    [(left, inverts_left), (right, inverts_right)]: [(&Bdd, bool); 2],
    budget: &mut Budget,
) -> Result<Bdd, Stop> {
    let limit = budget.steps.min(MAX_OPERATION_STEPS) * CALLS_PER_STEP;
    let calls = Cell::new(0);
    let result = Bdd::binary_op(left, right, |left, right| {
        calls.set(calls.get() + 1);
        // The library cannot be interrupted, but it stops at once if every result is a constant.
        if calls.get() > limit {
            return Some(false);
        }
        operator(left.map(|bit| bit != inverts_left), right.map(|bit| bit != inverts_right))
    });
    budget.spend(4 + (calls.get() / CALLS_PER_STEP) as usize)?;
    if calls.get() > limit { Err(Stop::GaveUp) } else { Ok(result) }
}

#[cfg(test)]
mod tests {
    use crate::tools::equiv::tests::{BDD, decides};

    #[test]
    fn counts_and_remainders_are_decided() {
        decides(
            BDD,
            &[
                "u32 ; popcount(x ^ y) & 1 ; popcount(x) + popcount(y) & 1",
                "u64 ; x % 3 ; (popcount(x) + popcount(x & 0xaaaaaaaaaaaaaaaa)) % 3",
                "u64! ; popcount(x) == 63 && x % 5 == 2 ; 0",
            ],
        );
    }
}

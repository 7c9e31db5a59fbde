//! Decides a query by building the binary decision diagram (BDD) of its circuit. With the inputs'
//! bits interleaved, the diagrams of sums, counts and comparisons stay small.

use std::cell::Cell;

use biodivine_lib_bdd::{Bdd, BddVariable, BddVariableSet, op_function};

use super::blast::Blasted;
use super::circuit::{Bit, Gate};
use super::query::{Answer, Budget, Query, Stop};

/// The limit on the nodes of all the diagrams that are still needed. A node takes 12 bytes.
const MAX_NODES: usize = 8_000_000;
/// The limit on the work of one operation, whose tables take up to 10 bytes for each step.
const MAX_OPERATION_STEPS: u64 = 12_000_000;
const MAX_VARIABLES: usize = 4_096;
/// The library evaluates an operator up to four times for each pair of nodes.
const CALLS_PER_STEP: u64 = 2;
const CALLS_PER_CLOCK_READING: u64 = 1 << 16;

/// The order of the variables, from the root. The highest bits first suit a division, and the
/// lowest bits first suit a multiplication or a shift by a variable count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Order {
    HighestFirst,
    LowestFirst,
}

/// The diagrams of the gates so far. Building continues where the last budget ran out.
pub(super) struct Diagrams {
    blasted: Blasted,
    root: Bit,
    /// The bits of the inputs, in the order of their variables.
    input_bits: Vec<Bit>,
    variables: BddVariableSet,
    /// For each gate, how many others still need its diagram.
    readers: Vec<u32>,
    diagrams: Vec<Option<Bdd>>,
    node_count: usize,
}

impl Diagrams {
    pub fn new(query: &Query, order: Order, budget: &mut Budget) -> Result<Self, Stop> {
        let mut blasted = Blasted::new(query, &[query.condition, query.goal], budget)?;
        let root = blasted.circuit.and(blasted.outputs[0][0], blasted.outputs[1][0]);
        let interleaved =
            (0..64).flat_map(|n| blasted.inputs.iter().filter_map(move |word| word.get(n)));
        let mut input_bits = Vec::from_iter(interleaved.copied());
        if order == Order::HighestFirst {
            input_bits.reverse();
        }
        if input_bits.len() > MAX_VARIABLES {
            return Err(Stop::GaveUp);
        }
        let variables = BddVariableSet::new_anonymous(input_bits.len() as u16);
        let readers = blasted.circuit.reader_counts(&[root]);
        Ok(Self {
            blasted,
            root,
            input_bits,
            variables,
            readers,
            diagrams: Vec::new(),
            node_count: 0,
        })
    }

    pub fn solve(&mut self, budget: &mut Budget) -> Result<Answer, Stop> {
        while self.diagrams.len() <= self.root.gate() {
            let index = self.diagrams.len();
            if self.readers[index] == 0 {
                self.diagrams.push(None);
                continue;
            }
            let diagram = self.build(index, budget)?;
            self.node_count += diagram.size();
            self.diagrams.push(Some(diagram));
            for operand in self.blasted.circuit.gates[index].operands().iter().map(|bit| bit.gate())
            {
                self.readers[operand] -= 1;
                let freed = self.diagrams[operand].take_if(|_| self.readers[operand] == 0);
                self.node_count -= freed.map_or(0, |diagram| diagram.size());
            }
            if self.node_count > MAX_NODES {
                return Err(Stop::GaveUp);
            }
        }
        let (diagram, is_inverted) = self.operand(self.root);
        let models = if is_inverted { &diagram.not() } else { diagram };
        Ok(models.first_valuation().map_or(Answer::Unsatisfiable, |valuation| {
            Answer::Model(self.blasted.model(|bit| valuation.value(self.variable(bit))))
        }))
    }

    fn build(&self, index: usize, budget: &mut Budget) -> Result<Bdd, Stop> {
        let operands = |bits: [Bit; 2]| bits.map(|bit| self.operand(bit));
        match self.blasted.circuit.gates[index] {
            Gate::False => Ok(self.variables.mk_false()),
            Gate::Free => Ok(self.variables.mk_var(self.variable(Bit::output_of(index)))),
            Gate::And(bits) => apply(op_function::and, operands(bits), budget),
            Gate::Xor(bits) => apply(op_function::xor, operands(bits), budget),
            Gate::Select([condition, if_true, if_false]) => {
                let first = apply(op_function::and, operands([condition, if_true]), budget)?;
                let second = apply(op_function::and, operands([!condition, if_false]), budget)?;
                apply(op_function::or, [(&first, false), (&second, false)], budget)
            }
        }
    }

    fn operand(&self, bit: Bit) -> (&Bdd, bool) {
        (self.diagrams[bit.gate()].as_ref().expect("a reader is left"), bit.is_inverted())
    }

    fn variable(&self, input_bit: Bit) -> BddVariable {
        BddVariable::from_index(self.input_bits.iter().take_while(|&&bit| bit != input_bit).count())
    }
}

/// Combines two diagrams, each of which may be inverted.
fn apply(
    operator: fn(Option<bool>, Option<bool>) -> Option<bool>,
    [(left, inverts_left), (right, inverts_right)]: [(&Bdd, bool); 2],
    budget: &mut Budget,
) -> Result<Bdd, Stop> {
    let limit = Cell::new(budget.steps.min(MAX_OPERATION_STEPS) * CALLS_PER_STEP);
    let calls = Cell::new(0u64);
    let result = Bdd::binary_op(left, right, |left, right| {
        calls.set(calls.get() + 1);
        if calls.get().is_multiple_of(CALLS_PER_CLOCK_READING) && budget.is_late() {
            limit.set(0);
        }
        // The library cannot be interrupted, but it stops at once if every result is a constant.
        if calls > limit {
            return Some(false);
        }
        operator(left.map(|bit| bit != inverts_left), right.map(|bit| bit != inverts_right))
    });
    budget.spend(4 + (calls.get() / CALLS_PER_STEP) as usize)?;
    if calls > limit { Err(Stop::GaveUp) } else { Ok(result) }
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

//! Decides a query with the SAT solver batsat, after a Tseitin encoding of its circuit.

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};

use super::blast::{Blasted, number};
use super::circuit::{Bit, Gate};
use super::query::{Answer, Budget, Query, Stop};
use super::term::Term;

/// A solver that keeps what it has learnt from one call to the next.
pub(super) struct Sat {
    solver: Solver<Meter>,
    blasted: Blasted,
    /// The literal of each gate that the outputs depend on.
    literals: Vec<Option<Lit>>,
}

/// Charges the solver's conflicts to a budget, and stops the solver when that is spent.
struct Meter {
    budget: Budget,
    steps_per_conflict: usize,
    is_spent: bool,
}

impl Callbacks for Meter {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            self.is_spent = self.budget.spend(self.steps_per_conflict).is_err();
        }
    }

    fn stop(&self) -> bool {
        self.is_spent
    }
}

impl Sat {
    pub fn new(query: &Query, budget: &mut Budget) -> Result<Self, Stop> {
        let mut sat = Self::encode(query, &[query.condition, query.goal], budget)?;
        sat.add_clause(&[sat.blasted.outputs[1][0]]);
        Ok(sat)
    }

    /// Encodes `roots`, and asserts the first of them.
    fn encode(query: &Query, roots: &[Term], budget: &mut Budget) -> Result<Self, Stop> {
        let blasted = Blasted::new(query, roots, budget)?;
        let readers = blasted.circuit.reader_counts(&blasted.outputs.concat());
        let size = readers.iter().filter(|&&count| count > 0).count();
        budget.spend(6 * size)?;
        let meter = Meter { budget: *budget, steps_per_conflict: 200 + size / 30, is_spent: false };
        let mut solver = Solver::new(SolverOpts::default(), meter);
        let literal = |count| (count > 0).then(|| Lit::new(solver.new_var_default(), true));
        let literals = readers.into_iter().map(literal).collect();
        let mut sat = Self { solver, blasted, literals };
        for index in 0..sat.literals.len() {
            if sat.literals[index].is_some() {
                sat.define(Bit::output_of(index), sat.blasted.circuit.gates[index]);
            }
        }
        sat.add_clause(&[sat.blasted.outputs[0][0]]);
        Ok(sat)
    }

    fn define(&mut self, out: Bit, gate: Gate) {
        let clauses: &[&[Bit]] = match gate {
            Gate::False => &[&[!out]],
            Gate::Free => &[],
            Gate::And([a, b]) => &[&[!out, a], &[!out, b], &[out, !a, !b]],
            Gate::Xor([a, b]) => &[&[!out, a, b], &[!out, !a, !b], &[out, !a, b], &[out, a, !b]],
            // The last two clauses are redundant, but let the solver propagate equal arms.
            Gate::Select([c, a, b]) => &[
                &[!out, !c, a],
                &[out, !c, !a],
                &[!out, c, b],
                &[out, c, !b],
                &[!out, a, b],
                &[out, !a, !b],
            ],
        };
        clauses.iter().for_each(|clause| self.add_clause(clause));
    }

    fn literal(&self, bit: Bit) -> Option<Lit> {
        Some(self.literals[bit.gate()]?.apply_sign(!bit.is_inverted()))
    }

    fn add_clause(&mut self, bits: &[Bit]) {
        let literals = bits.iter().map(|&bit| self.literal(bit).expect("the gate is encoded"));
        self.solver.add_clause_reuse(&mut literals.collect());
    }

    /// Returns the value of a bit in the last model. An input bit that nothing reads is 0.
    fn value(&self, bit: Bit) -> bool {
        self.literal(bit).is_some_and(|literal| self.solver.value_lit(literal) == lbool::TRUE)
    }

    pub fn solve(&mut self, budget: &mut Budget) -> Result<Answer, Stop> {
        budget.spend(self.solver.num_vars() as usize)?;
        let meter = self.solver.cb_mut();
        (meter.budget, meter.is_spent) = (*budget, false);
        let result = self.solver.solve_limited(&[]);
        *budget = self.solver.cb().budget;
        if result == lbool::TRUE {
            Ok(Answer::Model(self.blasted.model(|bit| self.value(bit))))
        } else if result == lbool::FALSE {
            Ok(Answer::Unsatisfiable)
        } else {
            Err(Stop::OutOfBudget)
        }
    }
}

/// Returns all the values that `term` has for inputs that meet the condition. Gives up if there are
/// more than `limit`.
pub(super) fn values_of(
    term: Term,
    query: &Query,
    limit: usize,
    budget: &mut Budget,
) -> Result<Vec<u64>, Stop> {
    let mut sat = Sat::encode(query, &[query.condition, term], budget)?;
    let word = sat.blasted.outputs[1].clone();
    let mut values = Vec::new();
    while sat.solve(budget)? != Answer::Unsatisfiable {
        if values.len() == limit {
            return Err(Stop::GaveUp);
        }
        values.push(number(&word, |bit| sat.value(bit)));
        let another_value = word.iter().map(|&bit| bit.inverted_if(sat.value(bit)));
        sat.add_clause(&Vec::from_iter(another_value));
    }
    values.sort_unstable();
    Ok(values)
}

#[cfg(test)]
mod tests {
    use crate::tools::equiv::tests::{SAT, decides};

    #[test]
    fn adders_and_shifters_are_decided() {
        decides(
            SAT,
            &[
                "u64 ; (x & y) + ((x ^ y) >> 1) ; (x >> 1) + (y >> 1) + (x & y & 1)",
                "i32 ; x[n] ; (x & 1 << n) != 0",
                "u32! ; x + (x << 7) ^ x >> 3 ; x + (x << 7) ^ x >> 3 ^ (x - (x << 9) == 0x1234567)",
            ],
        );
    }
}

//! Splits a query into one case for each value of a term that has few, such as a shift count, or an
//! input that the condition confines to the powers of two. In each case that term is a constant.

use rustc_hash::FxHashSet;

use super::query::{Answer, Budget, Query, Stop};
use super::sat;
use super::simulation::Samples;
use super::term::{Operator, Term};

const MAX_CASES: usize = 256;
const MAX_CANDIDATES: usize = 12;
const LOW_BITS: u64 = 0xf;

/// A split in progress, which continues where its last budget ran out.
pub(super) struct Split {
    /// The terms to choose from, the most promising first.
    candidates: Vec<Term>,
    /// The term with the fewest values so far, and those values.
    chosen: Option<(Term, Vec<u64>)>,
    proved_count: usize,
}

impl Split {
    pub fn new(query: &mut Query, samples: &Samples, budget: &mut Budget) -> Result<Self, Stop> {
        use Operator::{Divide, Input, Multiply, MultiplyHigh, Remainder, ShiftLeft, ShiftRight};
        let is_variable = |&term: &Term| query.terms.as_constant(term).is_none();
        let has_condition = is_variable(&query.condition);
        let mut has_products = false;
        let mut candidates = Vec::new();
        for term in query.terms.reachable(&[query.goal]) {
            let node = &query.terms[term];
            match node.operator {
                Input(_) if has_condition => candidates.push(term),
                ShiftLeft | ShiftRight(_) | Divide(_) | Remainder(_) => {
                    candidates.push(node.operands[1])
                }
                Multiply | MultiplyHigh(_) if node.operands.iter().all(is_variable) => {
                    has_products = true;
                    candidates.extend(node.operands.iter().copied())
                }
                _ => {}
            }
        }
        // Fixing an early term also fixes the later ones that are computed from it.
        candidates.retain(is_variable);
        candidates.sort_unstable();
        candidates.dedup();
        // Counting values takes the SAT solver long, but those of a term with few repeat quickly.
        let values = samples.values(&query.terms, &query.terms.reachable(&candidates), budget)?;
        candidates.retain(|term| {
            let distinct = FxHashSet::from_iter(values.iter().map(|row| row[term.index()])).len();
            distinct <= 32 || 6 * distinct <= 5 * values.len()
        });
        candidates.truncate(MAX_CANDIDATES);
        // With the low bits of the only input fixed, bitwise operations on those become linear.
        if let [input] = query.inputs[..]
            && has_products
        {
            candidates.push(query.terms.with_constant(Operator::And, input, LOW_BITS));
        }
        Ok(Self { candidates, chosen: None, proved_count: 0 })
    }

    pub fn case_count(&self) -> usize {
        self.chosen.as_ref().map_or(0, |(_, values)| values.len())
    }

    /// Decides each case that is left with `solve_case`.
    pub fn solve(
        &mut self,
        query: &Query,
        budget: &mut Budget,
        solve_case: impl Fn(&Query, &mut Budget) -> Result<Answer, Stop>,
    ) -> Result<Answer, Stop> {
        let share = budget.steps / self.candidates.len().max(1) as u64;
        let mut is_unfinished = false;
        for &term in &self.candidates {
            // A later term must have far fewer values, since it makes fewer others constant.
            let limit = self.chosen.as_ref().map_or(MAX_CASES, |(_, values)| values.len() / 4);
            match budget.lend(share, |budget| sat::values_of(term, query, limit, budget)) {
                Ok(values) => self.chosen = Some((term, values)),
                Err(stop) => is_unfinished |= stop == Stop::OutOfBudget,
            }
        }
        if is_unfinished && self.chosen.is_none() {
            return Err(Stop::OutOfBudget);
        }
        self.candidates.clear();
        let (term, values) = self.chosen.as_ref().ok_or(Stop::GaveUp)?;
        for &value in &values[self.proved_count..] {
            if let model @ Answer::Model(_) =
                solve_case(&case(query.clone(), *term, value), budget)?
            {
                return Ok(model);
            }
            self.proved_count += 1;
        }
        Ok(Answer::Unsatisfiable)
    }
}

/// Returns the query for the case in which `term` has the value `bits`.
fn case(mut query: Query, term: Term, bits: u64) -> Query {
    let constant = query.terms.constant(bits, query.terms[term].width);
    let mut case = query.replaced(&[(term, constant)]);
    let is_case = case.terms.binary(Operator::Equal, term, constant);
    case.condition = case.terms.binary(Operator::And, is_case, case.condition);
    case
}

#[cfg(test)]
mod tests {
    use crate::tools::equiv::tests::{SPLIT, decides};

    #[test]
    fn counts_and_confined_inputs_become_constants() {
        decides(
            SPLIT,
            &[
                "u64 ; x % y ; x & (y - 1) ; popcount(y) == 1",
                "u64 ; rotr(rotl(x, n), n) ; x",
                "u32 ; v = 3 * x ^ 2; v * x & 31 ; 1 ; x[0]",
                "u32! ; x % y ; x & (y - 1) ; popcount(y) == 1 || y == 4000000000",
            ],
        );
    }
}

//! Splits a query into one case for each value of a term that has few, such as a shift count, or an
//! input that the condition confines to the powers of two. In each case that term is a constant.

use super::query::{Answer, Budget, Query, Stop};
use super::sat;
use super::term::{Operator, Term};

const MAX_CASES: usize = 256;
const MAX_CANDIDATES: usize = 12;

/// A split in progress, which continues where its last budget ran out.
pub(super) struct Split {
    /// The terms whose values have not been counted yet, the most promising last.
    candidates: Vec<Term>,
    /// The term with the fewest values so far, and those values.
    chosen: Option<(Term, Vec<u64>)>,
    proved_count: usize,
}

impl Split {
    pub fn new(query: &Query) -> Self {
        use Operator::{Divide, Input, Multiply, MultiplyHigh, Remainder, ShiftLeft, ShiftRight};
        let is_variable = |&term: &Term| query.terms.as_constant(term).is_none();
        let has_condition = is_variable(&query.condition);
        let mut candidates = Vec::new();
        for term in query.terms.reachable(&[query.goal]) {
            let node = &query.terms[term];
            match node.operator {
                Input(_) if has_condition => candidates.push(term),
                ShiftLeft | ShiftRight(_) | Divide(_) | Remainder(_) => {
                    candidates.push(node.operands[1])
                }
                Multiply | MultiplyHigh(_) if node.operands.iter().all(is_variable) => {
                    candidates.extend(node.operands.iter().copied())
                }
                _ => {}
            }
        }
        // Fixing an early term also fixes the later ones that are computed from it.
        candidates.retain(is_variable);
        candidates.sort_unstable();
        candidates.dedup();
        candidates.truncate(MAX_CANDIDATES);
        candidates.reverse();
        Self { candidates, chosen: None, proved_count: 0 }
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
        while let Some(&term) = self.candidates.last() {
            // A later term must have far fewer values, since it makes fewer others constant.
            let limit = if self.chosen.is_some() { self.case_count() / 4 } else { MAX_CASES };
            let steps = if self.chosen.is_some() { budget.steps / 4 } else { budget.steps };
            match budget.lend(steps, |budget| sat::values_of(term, query, limit, budget)) {
                Ok(values) => self.chosen = Some((term, values)),
                Err(Stop::OutOfBudget) if self.chosen.is_none() => return Err(Stop::OutOfBudget),
                Err(_) => {}
            }
            self.candidates.pop();
        }
        let (term, values) = self.chosen.as_ref().ok_or(Stop::GaveUp)?;
        for &value in &values[self.proved_count..] {
            if let model @ Answer::Model(_) = solve_case(&query.case(*term, value), budget)? {
                return Ok(model);
            }
            self.proved_count += 1;
        }
        Ok(Answer::Unsatisfiable)
    }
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
                "u32! ; x % y ; x & (y - 1) ; popcount(y) == 1 || y == 4000000000",
            ],
        );
    }
}

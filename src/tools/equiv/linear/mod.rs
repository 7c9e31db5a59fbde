//! Decides a normalised query as a problem in linear integer arithmetic. A multiplication or a
//! division by a constant is one coefficient here, however many bits it has. So this one method
//! covers magic-number division, divisibility tests, Barrett reduction and the like.
//!
//! If the linear relaxation of the facts has no integer solution, the query is unsatisfiable. A
//! solution is a model unless it gets a product or a bitwise operation wrong. In that case, the
//! problem is split into simpler cases.

mod cases;
mod lattice;
mod relaxation;
mod search;
mod simplex;
mod system;

use super::algebra::{Algebra, Atom};
use super::query::{Answer, Budget, Query, Stop};
use cases::Cases;
use relaxation::Relaxation;
use simplex::Tableau;

const MAX_VARIABLES: usize = 80;
const MAX_CONSTRAINTS: usize = 400;
const SHORT_SEARCH_STEPS: u64 = 100_000;
const MAX_PENDING_CASES: usize = 300;
/// How many [wide](Cases::is_wide) splits can be nested.
const MAX_WIDE_SPLITS: usize = 4;

/// The cases that are left, each with the number of wide splits that led to it.
pub(super) struct Linear(Vec<(Algebra, usize)>);

enum Outcome {
    Decided(Answer),
    Split(Cases),
}

impl Linear {
    /// `algebra` has the query's condition and goal as its assumptions.
    pub fn new(algebra: Algebra) -> Self {
        Self(vec![(algebra, 0)])
    }

    pub fn solve(&mut self, query: &Query, budget: &mut Budget) -> Result<Answer, Stop> {
        while let Some((algebra, wide_splits)) = self.0.last() {
            if algebra.relevant().0.len() > 4 * MAX_VARIABLES {
                return Err(Stop::GaveUp);
            }
            // The first rebuild may find facts about earlier atoms, which only the second can use.
            let (algebra, wide_splits) = (algebra.rebuilt(budget)?.rebuilt(budget)?, *wide_splits);
            let outcome = solve_case(query, &algebra, budget)?;
            self.0.pop();
            let cases = match outcome {
                Outcome::Decided(Answer::Unsatisfiable) => continue,
                Outcome::Decided(model) => return Ok(model),
                Outcome::Split(cases) => cases,
            };
            let wide_splits = wide_splits + usize::from(cases.is_wide);
            if wide_splits > MAX_WIDE_SPLITS || self.0.len() > MAX_PENDING_CASES {
                return Err(Stop::GaveUp);
            }
            for range in cases.ranges.iter().rev() {
                let mut case = algebra.clone();
                case.assume(&cases.polynomial, range);
                self.0.push((case, wide_splits));
            }
        }
        Ok(Answer::Unsatisfiable)
    }
}

fn solve_case(query: &Query, algebra: &Algebra, budget: &mut Budget) -> Result<Outcome, Stop> {
    const REFUTED: Outcome = Outcome::Decided(Answer::Unsatisfiable);
    if algebra.is_contradictory {
        return Ok(REFUTED);
    }
    let mut relaxation = Relaxation::new(algebra);
    let is_small = relaxation.monomials.len() <= MAX_VARIABLES
        && relaxation.constraints.len() <= MAX_CONSTRAINTS;
    if let Some(cases) = cases::by_sign(algebra, &relaxation) {
        let is_refuted =
            is_small && Tableau::new(&relaxation.system(), budget)?.range_of(0, budget)?.is_none();
        return Ok(if is_refuted { REFUTED } else { Outcome::Split(cases) });
    } else if !is_small {
        return Err(Stop::GaveUp);
    }
    let cases = cases::by_factor(algebra, &relaxation);
    relaxation.add_products();
    // Splitting a truth value costs little, and is often quicker than a long search.
    let can_halve = cases.as_ref().is_some_and(|cases| cases.ranges.len() == 2 && !cases.is_wide);
    let limit = if can_halve { SHORT_SEARCH_STEPS } else { u64::MAX };
    let solution = match budget.lend(limit, |budget| search::solve(relaxation.system(), budget)) {
        Ok(None) => return Ok(REFUTED),
        Ok(Some(solution)) => solution,
        Err(_) => budget.spend(1).map(|()| Vec::new())?,
    };
    let mut inputs = vec![0; query.inputs.len()];
    for (monomial, value) in relaxation.monomials.iter().zip(&solution) {
        if let (&Atom::Input(number), 1) = (algebra.definition(monomial[0]), monomial.len()) {
            inputs[number] = i128::try_from(value).unwrap_or(0) as u64;
        }
    }
    match query.is_satisfied_by(&inputs) {
        true => Ok(Outcome::Decided(Answer::Model(inputs))),
        false => cases.map(Outcome::Split).ok_or(Stop::GaveUp),
    }
}

#[cfg(test)]
mod tests {
    use crate::tools::equiv::tests::{LINEAR, decides};

    #[test]
    fn magic_numbers_are_proved_or_refuted() {
        decides(
            LINEAR,
            &[
                "u64 ; mulhi(x, 0xcccccccccccccccd) >> 3 ; x / 10",
                "i64 ; (mulhi(x, 0x6666666666666667) >> 2) - (x >> 63) ; x / 10",
                "u64 ; x * 0xcccccccccccccccd <= 0x3333333333333333 ; x % 5 == 0",
                "u64! ; mulhi(x, 0x20c49ba5e353f7cf) >> 7 ; x / 1000",
            ],
        );
    }

    #[test]
    fn a_single_counterexample_is_found() {
        decides(LINEAR, &["u64! ; x * 0x9e3779b97f4a7c15 == 12345 ; 0"]);
    }

    #[test]
    fn products_are_tied_to_their_factors() {
        decides(
            LINEAR,
            &[
                "u64 ; x != 0 && x * y / x != y ; mulhi(x, y) != 0",
                "u64 ; x + y >= m ? x + y - m : x + y ; (x + y) % m ; max(x, y) < m && !m[63]",
                "i64 ; x % y ; x % -y",
                "u32 ; (x + y - 1) / y * y ; align_up(x, y) ; y != 0 && x + y > x",
                "u64 ; mulhi(x, y) ; 0 ; clz(x) + clz(y) >= 64",
                "u64 ; r = x - mulhi(x, ~0 / d) * d; r >= d ? r - d : r ; x % d",
            ],
        );
    }
}

//! Decides a normalised query as a problem in linear integer arithmetic. A multiplication or a
//! division by a constant is one coefficient here, however many bits it has. So this one method
//! covers magic-number division, divisibility tests, Barrett reduction and the like.
//!
//! If the linear relaxation of the facts has no integer solution, the query is unsatisfiable. A
//! solution is a model unless it gets a product or a bitwise operation wrong. In that case, the
//! problem is split into simpler cases.

mod lattice;
mod relaxation;
mod search;
mod simplex;
mod system;

use num_bigint::BigInt;

use super::algebra::{Algebra, Atom, Interval, Polynomial};
use super::normalise::Normalised;
use super::query::{Answer, Budget, Query, Stop};
use relaxation::Relaxation;
use simplex::Tableau;

const MAX_VARIABLES: usize = 80;
const MAX_CONSTRAINTS: usize = 400;
/// A factor with more values than this is *wide*. Only its first few values become cases.
const MAX_NARROW_VALUES: u16 = 256;
const MAX_WIDE_SPLITS: usize = 4;
const MAX_DEPTH: usize = 300;

/// A polynomial, and the ranges into which its values are divided.
struct Split {
    polynomial: Polynomial,
    cases: Vec<Interval>,
    is_wide: bool,
}

pub(super) fn solve(normalised: &Normalised, budget: &mut Budget) -> Result<Answer, Stop> {
    if normalised.algebra.relevant().0.len() > 4 * MAX_VARIABLES {
        return Err(Stop::GaveUp);
    }
    solve_case(&normalised.query, &normalised.algebra, 0, 0, budget)
}

fn solve_case(
    query: &Query,
    algebra: &Algebra,
    depth: usize,
    wide_splits: usize,
    budget: &mut Budget,
) -> Result<Answer, Stop> {
    // The first rebuild may find assumptions about earlier atoms, which only the second can use.
    let algebra = algebra.rebuilt(budget)?.rebuilt(budget)?;
    if algebra.is_contradictory {
        return Ok(Answer::Unsatisfiable);
    }
    let mut relaxation = Relaxation::new(&algebra);
    if relaxation.monomials.len() > MAX_VARIABLES || relaxation.constraints.len() > MAX_CONSTRAINTS
    {
        return Err(Stop::GaveUp);
    }
    let split = if let Some(split) = sign_split(&algebra, &relaxation) {
        if Tableau::new(&relaxation.system(), budget)?.range_of(0, budget)?.is_none() {
            return Ok(Answer::Unsatisfiable);
        }
        split
    } else {
        relaxation.add_products();
        let Some(solution) = search::solve(relaxation.system(), budget)? else {
            return Ok(Answer::Unsatisfiable);
        };
        let mut inputs = vec![0; query.inputs.len()];
        for (monomial, value) in relaxation.monomials.iter().zip(&solution) {
            if let (&Atom::Input(number), 1) = (algebra.definition(monomial[0]), monomial.len()) {
                inputs[number] = i128::try_from(value).unwrap_or(0) as u64;
            }
        }
        if query.is_satisfied_by(&inputs) {
            return Ok(Answer::Model(inputs));
        }
        factor_split(&algebra, &Relaxation::new(&algebra)).ok_or(Stop::GaveUp)?
    };
    let wide_splits = wide_splits + usize::from(split.is_wide);
    if depth == MAX_DEPTH || wide_splits > MAX_WIDE_SPLITS {
        return Err(Stop::GaveUp);
    }
    for range in &split.cases {
        let mut case = algebra.clone();
        case.assume(&split.polynomial, range);
        if let model @ Answer::Model(_) = solve_case(query, &case, depth + 1, wide_splits, budget)?
        {
            return Ok(model);
        }
    }
    Ok(Answer::Unsatisfiable)
}

impl Split {
    /// Divides the values into the one that is nearest to zero, those above it and those below it.
    fn around_zero(algebra: &Algebra, polynomial: Polynomial) -> Option<Self> {
        let range = algebra.range(&polynomial);
        let (centre, count) = (range.nearest_to_zero(), range.count());
        let ends =
            [(centre.clone(), centre.clone()), (&centre + 1, range.high), (range.low, centre - 1)];
        let cases = Vec::from_iter(ends.into_iter().filter_map(|(a, b)| Interval::checked(a, b)));
        let is_wide = count > MAX_NARROW_VALUES.into();
        (cases.len() > 1).then_some(Self { polynomial, cases, is_wide })
    }
}

/// Returns a split on the first indicator that is a factor, or divisor whose sign is unknown. The
/// relaxation says so little about these that solving it first would be a waste.
fn sign_split(algebra: &Algebra, relaxation: &Relaxation) -> Option<Split> {
    let is_factor =
        |number| relaxation.monomials.iter().any(|m| m.len() > 1 && m.contains(&number));
    let mut atoms = relaxation.monomials.iter().filter(|monomial| monomial.len() == 1);
    let split = atoms.find_map(|atom| match algebra.definition(atom[0]) {
        Atom::NonNegative(_) if is_factor(atom[0]) => {
            Split::around_zero(algebra, Polynomial::variable(atom[0]))
        }
        Atom::Truncated([_, divisor]) => Split::around_zero(algebra, divisor.clone()),
        _ => None,
    });
    split.map(|split| Split { is_wide: false, ..split })
}

/// Returns a split that makes the relaxation of the products more exact. That is a truth value if
/// one is left, since its cases add inequalities, and otherwise the factor with the fewest values.
fn factor_split(algebra: &Algebra, relaxation: &Relaxation) -> Option<Split> {
    let mut factors = Vec::new();
    for monomial in &relaxation.monomials {
        for &number in monomial {
            match algebra.definition(number) {
                Atom::PowerOfTwo(exponent) => factors.push(exponent.clone()),
                _ if monomial.len() > 1 => factors.push(Polynomial::variable(number)),
                _ => {}
            }
        }
    }
    let count = |polynomial: &Polynomial| algebra.range(polynomial).count();
    factors.retain(|factor| count(factor) > 1.into());
    // Of the wide factors, a quotient is the most likely to be near zero.
    let rank = |factor: &Polynomial| {
        let is_quotient = factor.as_variable().is_some_and(|number| {
            matches!(algebra.definition(number), Atom::Floor([_, divisor]) if divisor.degree() > 0)
        });
        (count(factor).min(BigInt::from(MAX_NARROW_VALUES) + 1), !is_quotient)
    };
    let factor = factors.into_iter().rev().min_by_key(rank)?;
    let mut constrained = relaxation.constraints.iter().map(|(polynomial, _)| polynomial);
    let truth_value = constrained.rfind(|polynomial| count(polynomial) == 2.into());
    Split::around_zero(algebra, truth_value.cloned().unwrap_or(factor))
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
                "u64 ; x + y >= m ? x + y - m : x + y ; (x + y) % m ; x < m && y < m && m < 1 << 63",
                "i64 ; x % y ; x % -y",
            ],
        );
    }
}

//! Chooses how to split a problem whose linear relaxation is not exact.

use num_bigint::BigInt;
use smallvec::smallvec;

use super::relaxation::Relaxation;
use crate::tools::equiv::algebra::{Algebra, Atom, Interval, Polynomial, monomial_product};

const MAX_NARROW_VALUES: u16 = 256;

/// A polynomial, and the ranges into which its values are divided.
pub(super) struct Cases {
    pub polynomial: Polynomial,
    pub ranges: Vec<Interval>,
    /// Whether there are too many values to split them all off, one after another.
    pub is_wide: bool,
}

impl Cases {
    /// Divides the values into the one that is nearest to zero, those above it and those below it.
    fn around_zero(algebra: &Algebra, polynomial: Polynomial) -> Option<Self> {
        let range = algebra.range(&polynomial);
        let (centre, is_wide) = (range.nearest_to_zero(), range.count() > MAX_NARROW_VALUES.into());
        let ends =
            [(centre.clone(), centre.clone()), (&centre + 1, range.high), (range.low, centre - 1)];
        let ranges = Vec::from_iter(ends.into_iter().filter_map(|(a, b)| Interval::checked(a, b)));
        (ranges.len() > 1).then_some(Self { polynomial, ranges, is_wide })
    }
}

/// Splits on the first indicator that is a factor, or divisor whose sign is unknown. The relaxation
/// says so little about these that solving it first would be a waste.
pub(super) fn by_sign(algebra: &Algebra, relaxation: &Relaxation) -> Option<Cases> {
    let cases = relaxation.atoms().find_map(|number| match algebra.definition(number) {
        Atom::NonNegative(_) if relaxation.is_factor(number) => {
            Cases::around_zero(algebra, Polynomial::variable(number))
        }
        Atom::Truncated([_, divisor]) => Cases::around_zero(algebra, divisor.clone()),
        _ => None,
    });
    cases.map(|cases| Cases { is_wide: false, ..cases })
}

/// Returns a split that makes the relaxation of the products more exact. That is a truth value if
/// one is left, since its cases add inequalities, and otherwise the factor with the fewest values.
pub(super) fn by_factor(algebra: &Algebra, relaxation: &Relaxation) -> Option<Cases> {
    let count = |polynomial: &Polynomial| algebra.range(polynomial).count();
    let factors = relaxation.atoms().filter_map(|number| match algebra.definition(number) {
        Atom::PowerOfTwo(exponent) => Some(exponent.clone()),
        Atom::BitLength(_) => Some(Polynomial::variable(number)),
        _ => relaxation.is_factor(number).then(|| Polynomial::variable(number)),
    });
    let candidates = factors.chain(quotient_differences(algebra, relaxation));
    let rank = |factor: &Polynomial| {
        let quotients = factor.variables().filter(|&number| divisor(algebra, number).is_some());
        let is_difference = factor.variables().count() > 1;
        (
            count(factor).min(BigInt::from(MAX_NARROW_VALUES) + 1),
            !is_difference,
            quotients.count() == 0,
        )
    };
    let candidates = Vec::from_iter(candidates.filter(|each| count(each) > 1.into()));
    let factor = candidates.into_iter().rev().min_by_key(rank)?;
    let mut constrained = relaxation.constraints.iter().map(|(polynomial, _)| polynomial);
    let truth_value = constrained.rfind(|polynomial| count(polynomial) == 2.into());
    Cases::around_zero(algebra, truth_value.cloned().unwrap_or(factor))
}

/// Returns an atom of the divisor, if the given atom is a quotient whose divisor is not constant.
fn divisor(algebra: &Algebra, number: usize) -> Option<usize> {
    let Atom::Floor([_, divisor]) = algebra.definition(number) else { return None };
    divisor.variables().max()
}

/// Returns factors of a divisor that are likely to be near zero, such as `q1 - q2` in
/// `q1 * d - q2 * d`. The more promising ones, which occur in an assumption, come last.
fn quotient_differences(algebra: &Algebra, relaxation: &Relaxation) -> Vec<Polynomial> {
    let facts = algebra.relevant().1;
    let mut differences = Vec::new();
    for quotient in relaxation.atoms() {
        let Some(divisor) = divisor(algebra, quotient) else { continue };
        let is_multiplied = |&other: &usize| {
            let product = monomial_product(&smallvec![other], &smallvec![divisor]);
            matches!(algebra.definition(other), Atom::Floor(_))
                && relaxation.monomials.contains(&product)
        };
        let others = relaxation.atoms().take_while(|&other| other < quotient).filter(is_multiplied);
        let minus = |other| &Polynomial::variable(quotient) - &Polynomial::variable(other);
        differences.splice(..0, others.map(minus));
        let assumed = facts.iter().filter(|(_, fact)| fact.is_assumed);
        differences
            .extend(assumed.map(|(each, _)| each.divided_by(&Polynomial::variable(divisor)).0));
    }
    differences
}

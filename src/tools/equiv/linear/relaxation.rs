//! Turns the facts of an algebra into linear constraints, by treating each product of atoms as a
//! variable of its own. Every model of the facts solves the system, but not the other way round.

use indexmap::IndexSet;
use num_bigint::BigInt;
use rustc_hash::FxBuildHasher;
use smallvec::smallvec;

use super::system::System;
use crate::tools::equiv::algebra::{
    Algebra, Atom, Interval, Monomial, Polynomial, monomial_product,
};

/// The limit on the products of inequalities that are added.
const MAX_PRODUCTS: usize = 80;

pub(super) struct Relaxation<'a> {
    algebra: &'a Algebra,
    /// The variables. The single atoms come first.
    pub monomials: IndexSet<Monomial, FxBuildHasher>,
    /// The constraints. The first ones are the ranges of the variables, in the same order.
    pub constraints: Vec<(Polynomial, Interval)>,
}

impl<'a> Relaxation<'a> {
    pub fn new(algebra: &'a Algebra) -> Self {
        let (atoms, facts) = algebra.relevant();
        let facts = facts.into_iter().map(|(each, fact)| (each.clone(), fact.range.clone()));
        let monomials = atoms.iter().map(|&number| smallvec![number]).collect();
        let mut relaxation = Self { algebra, monomials, constraints: facts.collect() };
        for number in atoms {
            if let Atom::NonNegative(operand) = algebra.definition(number) {
                relaxation.define_indicator(number, operand);
            }
        }
        let cleared = relaxation.without_denominators();
        let Self { monomials, constraints, .. } = &mut relaxation;
        let polynomials = constraints.iter().map(|(polynomial, _)| polynomial).chain(&cleared);
        let used = polynomials.flat_map(Polynomial::terms);
        monomials.extend(used.map(|(each, _)| each.clone()).filter(|each| !each.is_empty()));
        let variables = monomials.iter().map(|monomial| Polynomial::term(monomial.clone(), 1));
        let ranges = variables.map(|variable| (variable.clone(), algebra.range(&variable)));
        constraints.splice(..0, ranges);
        relaxation
    }

    /// A quotient is known only through its product with its divisor. So a constraint in which it
    /// has another factor is of use only when multiplied by that divisor. Returns those multiples,
    /// whose monomials must become variables.
    fn without_denominators(&self) -> Vec<Polynomial> {
        let mut multiples = Vec::new();
        for number in self.atoms() {
            let Atom::Floor([dividend, divisor]) = self.algebra.definition(number) else {
                continue;
            };
            let Some(in_divisor) = divisor.variables().max() else { continue };
            for (polynomial, _) in &self.constraints {
                let factor = polynomial.divided_by(&Polynomial::variable(number)).0;
                if factor.degree() == 1 && factor.variables().all(|each| each != in_divisor) {
                    multiples.push(self.algebra.product(polynomial, divisor));
                    multiples.push(self.algebra.product(&factor, dividend));
                }
            }
        }
        multiples
    }

    pub fn atoms(&self) -> impl Iterator<Item = usize> {
        self.monomials.iter().take_while(|monomial| monomial.len() == 1).map(|atom| atom[0])
    }

    pub fn is_factor(&self, atom: usize) -> bool {
        self.monomials.iter().any(|monomial| monomial.len() > 1 && monomial.contains(&atom))
    }

    /// With `operand` from `low` to `high`, the indicator `s` satisfies
    /// `low * (1 - s) <= operand <= (high + 1) * s - 1`.
    fn define_indicator(&mut self, number: usize, operand: &Polynomial) {
        let Interval { low, high } = self.algebra.range(operand).hull(&Interval::new(-1, 0));
        let indicator = Polynomial::variable(number);
        self.add_non_negative(operand + &indicator.mapped(&low, &-&low));
        self.add_non_negative(&indicator.mapped(&(high + 1), &(-1).into()) - operand);
    }

    fn add_non_negative(&mut self, polynomial: Polynomial) {
        let range = Interval::new(0, self.algebra.range(&polynomial).magnitude());
        self.constraints.push((polynomial, range));
    }

    /// Adds `g * h >= 0` for each two constraints `g >= 0` and `h >= 0`, unless that needs a new
    /// variable. This is what ties a product to its factors.
    pub fn add_products(&mut self) {
        let mut factors = Vec::new();
        for (polynomial, range) in &self.constraints {
            let implied = self.algebra.range_of_terms(polynomial);
            let is_atom = polynomial.as_variable().is_some();
            if is_atom || range.low > implied.low {
                factors.push(polynomial.mapped(&1.into(), &-&range.low));
            }
            if is_atom || range.high < implied.high {
                factors.push(polynomial.mapped(&(-1).into(), &range.high));
            }
        }
        let is_known =
            |monomial: &Monomial| monomial.is_empty() || self.monomials.contains(monomial);
        let pairs = (0..factors.len()).flat_map(|i| (0..=i).map(move |j| [i, j]));
        let products = pairs.filter_map(|pair| {
            let [left, right] = pair.map(|index| &factors[index]);
            let mut terms = left.terms().rev().flat_map(|a| right.terms().map(move |b| (a.0, b.0)));
            let needs_no_variable = terms.all(|(a, b)| is_known(&monomial_product(a, b)));
            needs_no_variable.then(|| left.product(right, |_| false))
        });
        for product in Vec::from_iter(products.take(MAX_PRODUCTS)) {
            self.add_non_negative(product);
        }
    }

    pub fn system(&self) -> System {
        let mut columns = vec![vec![BigInt::ZERO; self.constraints.len()]; self.monomials.len()];
        let mut ranges = Vec::new();
        for (row, (polynomial, range)) in self.constraints.iter().enumerate() {
            for (monomial, coefficient) in polynomial.terms() {
                if let Some(variable) = self.monomials.get_index_of(monomial) {
                    columns[variable][row] = coefficient.clone();
                }
            }
            ranges.push(range + &Interval::point(-polynomial.constant_term()));
        }
        System { columns, ranges }
    }
}

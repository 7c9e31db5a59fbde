//! Describes bit vectors as polynomials over the integers, in which nothing overflows.
//!
//! The variables of the polynomials are *atoms*: inputs, and the results of the operations that are
//! not polynomial, such as a quotient. Wrapping around is a quotient too, since `p` modulo 2^w is
//! `p - 2^w * floor(p / 2^w)`. The functions that build atoms simplify them first, so that equal
//! values tend to get equal polynomials.
//!
//! A *fact* says that a polynomial is in a range. It is either assumed, or derived from the
//! definitions of the atoms and the earlier assumptions.

mod bitwise;
mod division;
mod interval;
mod polynomial;
mod rebuild;
mod value;

use std::collections::BTreeSet;

use indexmap::IndexMap;
use num_bigint::BigInt;
use num_traits::{One, Signed};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::term::Term;
use crate::lang::syntax::descend;
pub(super) use interval::Interval;
pub(super) use polynomial::{Monomial, Polynomial, monomial_product};
pub(super) use value::Value;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Atom {
    Input(usize),
    /// The unsigned value of a term of which only the range is known.
    Opaque(Term),
    /// A quotient that is rounded down. The divisor is positive.
    Floor([Polynomial; 2]),
    /// A quotient that is rounded towards zero. The divisor's sign is not known.
    Truncated([Polynomial; 2]),
    /// An indicator, which is 1 if the polynomial is at least 0, and otherwise 0.
    NonNegative(Polynomial),
    PowerOfTwo(Polynomial),
    /// The number of bits in an unsigned value, without leading zeros.
    BitLength(Polynomial),
    /// The bitwise and of unsigned values of the given width.
    And(BTreeSet<Polynomial>, u32),
}

#[derive(Clone, Debug)]
pub(super) struct Fact {
    pub range: Interval,
    pub is_assumed: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Algebra {
    /// Each atom, after those that define it, with its own range.
    pub atoms: IndexMap<Atom, Fact, FxBuildHasher>,
    /// The ranges of other polynomials. Each key is [primitive](Polynomial::primitive).
    facts: IndexMap<Polynomial, Fact, FxBuildHasher>,
    /// The inputs that an assumed equation determines, such as `x` in `x - 2 * floor(x / 2) = 1`.
    solved: FxHashMap<usize, Polynomial>,
    /// Whether the assumptions are known to have no model.
    pub is_contradictory: bool,
}

impl Atom {
    pub fn arguments(&self) -> Vec<&Polynomial> {
        match self {
            Self::Input(_) | Self::Opaque(_) => Vec::new(),
            Self::Floor(operands) | Self::Truncated(operands) => operands.iter().collect(),
            Self::NonNegative(operand) | Self::PowerOfTwo(operand) | Self::BitLength(operand) => {
                vec![operand]
            }
            Self::And(operands, _) => operands.iter().collect(),
        }
    }
}

impl Algebra {
    pub fn definition(&self, number: usize) -> &Atom {
        self.atoms.get_index(number).expect("a variable is an atom").0
    }

    pub fn is_indicator(&self, number: usize) -> bool {
        matches!(self.definition(number), Atom::NonNegative(_))
    }

    /// Returns the value of an atom, which is known to be in `range`.
    pub fn atom(&mut self, atom: Atom, range: Interval) -> Value {
        let entry = self.atoms.entry(atom);
        let number = entry.index();
        entry.or_insert(Fact { range: range.clone(), is_assumed: false });
        let variable = Polynomial::variable(number);
        self.derive(&variable, &range);
        let polynomial = self.solved.get(&number).cloned().unwrap_or(variable);
        self.value(polynomial).within(&self.atoms[number].range)
    }

    pub fn value(&self, polynomial: Polynomial) -> Value {
        let range = self.range(&polynomial);
        Value { polynomial, range: range.clone() }.within(&range)
    }

    /// Narrows the range of `value` by the facts.
    pub fn refined(&self, value: Value) -> Value {
        let range = self.range(&value.polynomial);
        value.within(&range)
    }

    pub fn range(&self, polynomial: &Polynomial) -> Interval {
        let range = self.range_of_terms(polynomial);
        if range.as_point().is_some() {
            return range;
        }
        let (primitive, factor, offset) = polynomial.primitive();
        let known = self.facts.get(&primitive).map(|fact| fact.range.mapped(&factor, &offset));
        known.and_then(|known| known.intersection(&range)).unwrap_or(range)
    }

    /// Returns the range that follows from the ranges of the atoms alone.
    pub fn range_of_terms(&self, polynomial: &Polynomial) -> Interval {
        polynomial.terms().fold(Interval::point(0), |sum, (monomial, coefficient)| {
            let factors = monomial.iter().map(|&number| &self.atoms[number].range);
            &sum + &factors.fold(Interval::point(coefficient.clone()), |product, f| &product * f)
        })
    }

    pub fn product(&self, left: &Polynomial, right: &Polynomial) -> Polynomial {
        left.product(right, |number| self.is_indicator(number))
    }

    pub fn multiply(&mut self, left: &Value, right: &Value) -> Value {
        let polynomial = self.product(&left.polynomial, &right.polynomial);
        let product = self.value(polynomial).within(&(&left.range * &right.range));
        // Linear reasoning could not find this range again from the expanded product.
        if left.range.as_point().or(right.range.as_point()).is_none() {
            self.remember(&product);
        }
        product
    }

    /// Returns 2 to the power of `exponent`, which must be from 0 to 63.
    pub fn power_of_two(&mut self, exponent: &Value) -> Value {
        let power = |end: &BigInt| 1u64 << u32::try_from(end).unwrap_or(0).min(63);
        let range = Interval::point(power(&exponent.range.low))
            .hull(&Interval::point(power(&exponent.range.high)));
        self.remember(exponent);
        self.atom(Atom::PowerOfTwo(exponent.polynomial.clone()), range)
    }

    pub fn bit_length(&mut self, unsigned: &Value) -> Value {
        let ends =
            [&unsigned.range.low, &unsigned.range.high].map(|end| Interval::point(end.bits()));
        self.remember(unsigned);
        self.atom(Atom::BitLength(unsigned.polynomial.clone()), ends[0].hull(&ends[1]))
    }

    fn remember(&mut self, value: &Value) {
        self.derive(&value.polynomial, &value.range);
    }

    fn derive(&mut self, polynomial: &Polynomial, range: &Interval) {
        self.restrict(polynomial, range, false);
    }

    pub fn assume(&mut self, polynomial: &Polynomial, range: &Interval) {
        self.restrict(polynomial, range, true);
    }

    fn assume_non_negative(&mut self, polynomial: &Polynomial) {
        self.assume(polynomial, &Interval::new(0, self.range(polynomial).magnitude()));
    }

    /// Records a fact, unless it is known already. An assumption also narrows the ranges of its
    /// atoms, and through them those of the inputs.
    fn restrict(&mut self, polynomial: &Polynomial, range: &Interval, is_assumed: bool) {
        if let Some(number) = polynomial.as_constant() {
            self.is_contradictory |= number < range.low || number > range.high;
            return;
        }
        let (primitive, factor, offset) = polynomial.primitive();
        let old = self.range(&primitive);
        let new = range.unmapped(&factor, &offset).and_then(|new| new.intersection(&old));
        self.is_contradictory |= new.is_none();
        let Some(new) = new.filter(|new| *new != old && !self.is_contradictory) else { return };
        if let Some(number) = primitive.as_variable() {
            self.atoms[number].range = new.clone();
            if is_assumed {
                descend(|| self.assume_of_definition(number, &old, &new));
            }
            return;
        }
        let fact = self.facts.entry(primitive.clone()).or_insert(Fact { range: old, is_assumed });
        *fact = Fact { range: new.clone(), is_assumed: is_assumed || fact.is_assumed };
        if is_assumed {
            self.assume_of_terms(&primitive, &new);
        }
    }

    /// Turns the assumption that an atom's range has shrunk into assumptions about its arguments.
    fn assume_of_definition(&mut self, number: usize, old: &Interval, new: &Interval) {
        match self.definition(number).clone() {
            Atom::NonNegative(operand) if new.low.is_one() => self.assume_non_negative(&operand),
            Atom::NonNegative(operand) => {
                self.assume_non_negative(&(&Polynomial::constant(-1) - &operand))
            }
            Atom::Floor([dividend, divisor]) => {
                if new.low > old.low {
                    self.assume_non_negative(&(&dividend - &divisor.mapped(&new.low, &0.into())));
                }
                if new.high < old.high {
                    let largest = divisor.mapped(&(&new.high + 1), &(-1).into());
                    self.assume_non_negative(&(&largest - &dividend));
                }
            }
            Atom::BitLength(operand) => {
                let power = |end: &BigInt| BigInt::one() << u32::try_from(end).unwrap_or(0);
                self.assume(&operand, &Interval::new(power(&new.low) >> 1, power(&new.high) - 1));
            }
            _ => self.atoms[number].is_assumed = true,
        }
    }

    /// Bounds each linear term of `sum` by `range` minus the other terms.
    fn assume_of_terms(&mut self, sum: &Polynomial, range: &Interval) {
        for (monomial, coefficient) in sum.terms().filter(|(monomial, _)| monomial.len() == 1) {
            let term = Polynomial::term(monomial.clone(), coefficient.clone());
            let minus_others = &term - sum;
            self.assume(&term, &(range + &self.range(&minus_others)));
            if let Some(total) = range.as_point()
                && coefficient.abs().is_one()
                && minus_others.variables().all(|other| other != monomial[0])
            {
                self.solve(monomial[0], minus_others.mapped(coefficient, &(total * coefficient)));
            }
        }
    }

    /// Uses the assumption that an atom equals `solution` to express the inputs by other atoms.
    fn solve(&mut self, number: usize, solution: Polynomial) {
        // Two inputs that are solved in terms of each other would only swap places.
        if solution.variables().any(|other| self.solved.contains_key(&other)) {
            return;
        }
        for earlier in self.solved.values_mut().filter(|earlier| earlier.degree() == 1) {
            let (factor, rest) = earlier.divided_by(&Polynomial::variable(number));
            *earlier = &factor.product(&solution, |_| false) + &rest;
        }
        if let Atom::Input(_) = self.definition(number) {
            self.solved.insert(number, solution);
        }
    }
}

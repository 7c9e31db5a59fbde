//! Polynomials with integer coefficients. Their variables are the numbers of atoms.

use std::collections::BTreeMap;
use std::ops::{Add, Sub};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use smallvec::{SmallVec, smallvec};

/// [`Polynomial::modulo`] expands no product of falling factorials with more terms than this.
const MAX_FACTORIAL_TERMS: usize = 130;

/// A product of variables, in descending order and with a power written out as repeated factors.
/// The last monomial of a polynomial, which is its *leading* one, thus has its newest variable.
pub(crate) type Monomial = SmallVec<[usize; 2]>;

/// No coefficient is zero, so equal polynomials have the same representation.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Polynomial(BTreeMap<Monomial, BigInt>);

impl FromIterator<(Monomial, BigInt)> for Polynomial {
    fn from_iter<I: IntoIterator<Item = (Monomial, BigInt)>>(terms: I) -> Self {
        let mut sum = BTreeMap::<_, BigInt>::new();
        for (monomial, coefficient) in terms {
            *sum.entry(monomial).or_default() += coefficient;
        }
        sum.retain(|_, coefficient| !coefficient.is_zero());
        Self(sum)
    }
}

pub(crate) fn monomial_product(left: &Monomial, right: &Monomial) -> Monomial {
    let mut factors = Monomial::from_iter(left.iter().chain(right).copied());
    factors.sort_unstable_by(|a, b| b.cmp(a));
    factors
}

fn monomial_quotient(dividend: &Monomial, divisor: &Monomial) -> Option<Monomial> {
    let mut rest = dividend.clone();
    for factor in divisor {
        rest.remove(rest.iter().position(|each| each == factor)?);
    }
    Some(rest)
}

/// Returns the quotient that leaves the smallest remainder, which is positive in a tie.
fn nearest_quotient(dividend: &BigInt, divisor: &BigInt) -> BigInt {
    (dividend + (divisor - 1u8) / 2u8).div_floor(divisor)
}

impl Polynomial {
    pub fn term(monomial: Monomial, coefficient: impl Into<BigInt>) -> Self {
        Self::from_iter([(monomial, coefficient.into())])
    }

    pub fn constant(value: impl Into<BigInt>) -> Self {
        Self::term(Monomial::new(), value)
    }

    pub fn variable(number: usize) -> Self {
        Self::term(smallvec![number], 1)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn terms(&self) -> impl DoubleEndedIterator<Item = (&Monomial, &BigInt)> {
        self.0.iter()
    }

    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.0.keys().flatten().copied()
    }

    pub fn degree(&self) -> usize {
        self.0.keys().map(Monomial::len).max().unwrap_or(0)
    }

    pub fn leading(&self) -> Option<(&Monomial, &BigInt)> {
        self.0.last_key_value()
    }

    pub fn leads_with_minus(&self) -> bool {
        self.leading().is_some_and(|(_, coefficient)| coefficient.is_negative())
    }

    pub fn constant_term(&self) -> BigInt {
        self.0.get(&Monomial::new()).cloned().unwrap_or_default()
    }

    pub fn as_constant(&self) -> Option<BigInt> {
        self.variables().next().is_none().then(|| self.constant_term())
    }

    /// Returns the variable of the leading term, if that term is just a variable.
    pub fn leading_variable(&self) -> Option<usize> {
        let (monomial, coefficient) = self.leading()?;
        (monomial.len() == 1 && coefficient.is_one()).then(|| monomial[0])
    }

    pub fn as_variable(&self) -> Option<usize> {
        self.leading_variable().filter(|_| self.len() == 1)
    }

    pub fn map_coefficients(&self, map: impl Fn(&BigInt) -> BigInt) -> Self {
        self.terms().map(|(monomial, coefficient)| (monomial.clone(), map(coefficient))).collect()
    }

    /// Returns `self * factor + offset`.
    pub fn mapped(&self, factor: &BigInt, offset: &BigInt) -> Self {
        let scaled = self.terms().map(|(monomial, each)| (monomial.clone(), each * factor));
        scaled.chain([(Monomial::new(), offset.clone())]).collect()
    }

    /// Multiplies two polynomials. A variable for which `is_bit` holds is equal to its own square.
    pub fn product(&self, other: &Self, is_bit: impl Fn(usize) -> bool) -> Self {
        let pairs = self.terms().flat_map(|left| other.terms().map(move |right| (left, right)));
        let products = pairs.map(|((left, a), (right, b))| {
            let mut monomial = monomial_product(left, right);
            monomial.dedup_by(|first, second| first == second && is_bit(*first));
            (monomial, a * b)
        });
        products.collect()
    }

    /// Returns the greatest common divisor of all the coefficients but the constant term.
    pub fn content(&self) -> BigInt {
        let terms = self.terms().filter(|(monomial, _)| !monomial.is_empty());
        terms.fold(BigInt::ZERO, |gcd, (_, each)| match gcd.is_one() {
            true => gcd,
            false => gcd.gcd(each),
        })
    }

    /// Writes a polynomial that is not constant as `primitive * factor + offset`, and returns those
    /// three. `primitive` has a content of 1, no constant term, and a positive leading coefficient.
    pub fn primitive(&self) -> (Self, BigInt, BigInt) {
        let factor = if self.leads_with_minus() { -self.content() } else { self.content() };
        let mut primitive = self.clone();
        let offset = primitive.0.remove(&Monomial::new()).unwrap_or_default();
        primitive.0.values_mut().for_each(|coefficient| *coefficient /= &factor);
        (primitive, factor, offset)
    }

    /// Returns a quotient and a remainder, such that `self` is `quotient * divisor + remainder`.
    /// A constant divisor must be positive, and leaves coefficients that are as small as possible.
    pub fn divided_by(&self, divisor: &Self) -> (Self, Self) {
        /// Long division can lengthen the remainder with every step, and may stop after any.
        const MAX_STEPS: usize = 32;
        if let Some(divisor) = divisor.as_constant() {
            let quotient = self.map_coefficients(|each| nearest_quotient(each, &divisor));
            let remainder = self - &quotient.mapped(&divisor, &BigInt::ZERO);
            return (quotient, remainder);
        }
        let (leading, factor) = divisor.leading().expect("the divisor is not constant");
        let (mut quotient, mut remainder) = (Self::default(), self.clone());
        for _ in 0..MAX_STEPS {
            let divide = |(monomial, coefficient): (&Monomial, &BigInt)| {
                let monomial = monomial_quotient(monomial, leading)?;
                coefficient
                    .is_multiple_of(factor)
                    .then(|| Self::term(monomial, coefficient / factor))
            };
            let Some(step) = remainder.terms().rev().find_map(divide) else {
                return (quotient, remainder);
            };
            remainder = &remainder - &step.product(divisor, |_| false);
            quotient = &quotient + &step;
        }
        (Self::default(), self.clone())
    }

    /// Returns a polynomial with the same values modulo 2^`width`, and with small coefficients.
    pub fn modulo(&self, width: u32) -> Self {
        let mut rest = self.0.clone();
        let mut reduced = Self::default();
        while let Some((monomial, mut coefficient)) = rest.pop_last() {
            // The falling factorial x(x - 1)…(x - k + 1) is a multiple of k! for every x. So fewer
            // bits of the coefficient of x^k matter, and the others move to lower powers.
            let powers = || monomial.chunk_by(usize::eq);
            let twos = powers().map(|power| power.len() as u32 - power.len().count_ones()).sum();
            let expansion = powers().fold(1, |terms, power| power.len().saturating_mul(terms));
            let twos = if expansion <= MAX_FACTORIAL_TERMS { twos } else { 0 };
            let modulus = BigInt::one() << width.saturating_sub(twos);
            let excess = nearest_quotient(&coefficient, &modulus) * modulus;
            coefficient -= &excess;
            if twos > 0 && !excess.is_multiple_of(&(BigInt::one() << width)) {
                let factors = powers().flat_map(|power| power.iter().enumerate());
                let mut multiple = factors.fold(Self::constant(excess), |product, (k, &x)| {
                    product.product(&(&Self::variable(x) - &Self::constant(k)), |_| false)
                });
                multiple.0.pop_last();
                for (lower, amount) in multiple.0 {
                    *rest.entry(lower).or_default() -= amount;
                }
            }
            if !coefficient.is_zero() {
                reduced.0.insert(monomial, coefficient);
            }
        }
        reduced
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: Self) -> Polynomial {
        self.0.clone().into_iter().chain(other.0.clone()).collect()
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: Self) -> Polynomial {
        let negated = other.terms().map(|(monomial, each)| (monomial.clone(), -each));
        self.0.clone().into_iter().chain(negated).collect()
    }
}

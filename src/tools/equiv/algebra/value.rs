//! An integer, as a polynomial together with its range.

use std::ops::{Add, Sub};

use num_bigint::BigInt;

use super::interval::Interval;
use super::polynomial::Polynomial;

/// The range is often narrower than the polynomial's terms suggest, as it is for a remainder.
#[derive(Clone, Debug)]
pub(crate) struct Value {
    pub polynomial: Polynomial,
    pub range: Interval,
}

impl Value {
    pub fn constant(number: impl Into<BigInt>) -> Self {
        let number = number.into();
        Self { polynomial: Polynomial::constant(number.clone()), range: Interval::point(number) }
    }

    /// Returns `self * factor + offset`.
    pub fn mapped(&self, factor: impl Into<BigInt>, offset: impl Into<BigInt>) -> Self {
        let (factor, offset) = (factor.into(), offset.into());
        Self {
            polynomial: self.polynomial.mapped(&factor, &offset),
            range: self.range.mapped(&factor, &offset),
        }
    }

    /// Narrows the range to one in which the value is known to be. The two are disjoint only if the
    /// assumptions are contradictory. Any value in `range` will do then, and a constant ensures
    /// that a divisor with a positive range is never the polynomial 0.
    pub fn within(self, range: &Interval) -> Self {
        let range =
            self.range.intersection(range).unwrap_or_else(|| Interval::point(range.low.clone()));
        match range.as_point() {
            Some(number) => Self::constant(number.clone()),
            None => Self { range, ..self },
        }
    }
}

impl Add for &Value {
    type Output = Value;

    fn add(self, other: Self) -> Value {
        let polynomial = &self.polynomial + &other.polynomial;
        match polynomial.as_constant() {
            Some(number) => Value::constant(number),
            None => Value { polynomial, range: &self.range + &other.range },
        }
    }
}

impl Sub for &Value {
    type Output = Value;

    fn sub(self, other: Self) -> Value {
        self + &other.mapped(-1, 0)
    }
}

#[cfg(test)]
mod tests {
    use super::{Interval, Value};

    #[test]
    fn a_contradiction_leaves_the_polynomial_in_its_range() {
        let value = Value::constant(0).within(&Interval::new(1, 9));
        assert_eq!(value.polynomial.as_constant().as_ref(), value.range.as_point());
        assert!(value.range.is_within(1, 9));
    }
}

//! Closed intervals of integers.

use std::ops::{Add, Mul};

use num_bigint::BigInt;
use num_integer::Integer;

/// The integers from `low` to `high`. It is never empty.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Interval {
    pub low: BigInt,
    pub high: BigInt,
}

impl Interval {
    pub fn new(low: impl Into<BigInt>, high: impl Into<BigInt>) -> Self {
        let (low, high) = (low.into(), high.into());
        debug_assert!(low <= high);
        Self { low, high }
    }

    /// Returns the interval, or `None` if it would be empty.
    pub fn checked(low: BigInt, high: BigInt) -> Option<Self> {
        (low <= high).then_some(Self { low, high })
    }

    pub fn point(value: impl Into<BigInt>) -> Self {
        let value = value.into();
        Self::new(value.clone(), value)
    }

    pub fn as_point(&self) -> Option<&BigInt> {
        (self.low == self.high).then_some(&self.low)
    }

    pub fn count(&self) -> BigInt {
        &self.high - &self.low + 1
    }

    pub fn is_within(&self, low: impl Into<BigInt>, high: impl Into<BigInt>) -> bool {
        low.into() <= self.low && self.high <= high.into()
    }

    /// Returns the largest absolute value.
    pub fn magnitude(&self) -> BigInt {
        (-&self.low).max(self.high.clone())
    }

    pub fn nearest_to_zero(&self) -> BigInt {
        BigInt::ZERO.clamp(self.low.clone(), self.high.clone())
    }

    pub fn intersection(&self, other: &Self) -> Option<Self> {
        Self::checked((&self.low).max(&other.low).clone(), (&self.high).min(&other.high).clone())
    }

    /// Returns the smallest interval that contains both.
    pub fn hull(&self, other: &Self) -> Self {
        Self::new((&self.low).min(&other.low).clone(), (&self.high).max(&other.high).clone())
    }

    /// Returns the range of `x * factor + offset`.
    pub fn mapped(&self, factor: &BigInt, offset: &BigInt) -> Self {
        let [first, second] = [&self.low, &self.high].map(|end| end * factor + offset);
        if first <= second { Self::new(first, second) } else { Self::new(second, first) }
    }

    /// Returns the integers `x` for which `x * factor + offset` is in this interval.
    pub fn unmapped(&self, factor: &BigInt, offset: &BigInt) -> Option<Self> {
        let mut ends = [&self.low - offset, &self.high - offset];
        ends.rotate_left(usize::from(*factor < BigInt::ZERO));
        Self::checked(Integer::div_ceil(&ends[0], factor), ends[1].div_floor(factor))
    }

    /// Returns the range of a quotient that is rounded down. The divisor must be positive.
    pub fn floor(&self, divisor: &Self) -> Self {
        let by = |divisor| Self::new(self.low.div_floor(divisor), self.high.div_floor(divisor));
        by(&divisor.low).hull(&by(&divisor.high))
    }
}

impl Add for &Interval {
    type Output = Interval;

    fn add(self, other: Self) -> Interval {
        Interval::new(&self.low + &other.low, &self.high + &other.high)
    }
}

impl Mul for &Interval {
    type Output = Interval;

    fn mul(self, other: Self) -> Interval {
        self.mapped(&other.low, &BigInt::ZERO).hull(&self.mapped(&other.high, &BigInt::ZERO))
    }
}

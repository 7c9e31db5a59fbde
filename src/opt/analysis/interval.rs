//! Interval arithmetic on integers.

use crate::mir::{BinaryOperator, Comparison, Type};

/// An inclusive range of integers. The bounds are wider than any IR type, so that overflow can be
/// detected.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Interval {
    pub low: i128,
    pub high: i128,
}

impl Interval {
    pub fn new(low: impl Into<i128>, high: impl Into<i128>) -> Self {
        Self { low: low.into(), high: high.into() }
    }

    pub fn full(ty: Type) -> Self {
        let half = 1i128 << (ty.width().min(64) - 1);
        Self::new(-half, half - 1)
    }

    pub fn hull(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// Returns the interval if it fits in the type. Otherwise the value may have wrapped around, so
    /// this returns the type's full range.
    pub fn wrapped(self, ty: Type) -> Self {
        let full = Self::full(ty);
        if self.hull(full) == full { self } else { full }
    }

    /// Returns the range of an operator's results before wrapping, or `None` if it is unknown.
    pub fn apply(self, operator: BinaryOperator, right: Self) -> Option<Self> {
        use BinaryOperator::*;
        // If an operator is monotonic in each operand, its extremes lie at the corners.
        let corners = |combine: fn(i128, i128) -> i128| {
            let corners = [self.low, self.high]
                .into_iter()
                .flat_map(|left| [combine(left, right.low), combine(left, right.high)]);
            corners.map(|corner| Self::new(corner, corner)).reduce(Self::hull)
        };
        match operator {
            Add => corners(|left, right| left + right),
            Subtract => corners(|left, right| left - right),
            Multiply => corners(|left, right| left * right),
            Divide if right.low > 0 => corners(|left, right| left / right),
            Remainder => {
                let largest = (right.high.abs().max(right.low.abs()) - 1).max(0);
                Some(Self::new(if self.low < 0 { -largest } else { 0 }, largest))
            }
            And if right.low >= 0 => Some(Self::new(0, right.high)),
            _ => None,
        }
    }

    /// Returns the part of this interval for which the comparison can be true, or `None` if that
    /// part is empty.
    pub fn satisfying(self, comparison: Comparison, right: Self) -> Option<Self> {
        // An interval has no holes, so `!=` can only remove one of its endpoints.
        let is_excluded = |bound| right.low == bound && right.high == bound;
        let (low, high) = match comparison {
            Comparison::Equal => (right.low, right.high),
            Comparison::NotEqual => (
                self.low + i128::from(is_excluded(self.low)),
                self.high - i128::from(is_excluded(self.high)),
            ),
            Comparison::Less => (self.low, right.high - 1),
            Comparison::LessOrEqual => (self.low, right.high),
            Comparison::Greater => (right.low + 1, self.high),
            Comparison::GreaterOrEqual => (right.low, self.high),
            Comparison::Below if right.low >= 0 => (0, right.high - 1),
            Comparison::Below => (self.low, self.high),
        };
        Some(Self::new(low.max(self.low), high.min(self.high))).filter(|part| part.low <= part.high)
    }

    /// Returns the result of the comparison, if it is the same for all values in both intervals.
    pub fn decide(self, comparison: Comparison, right: Self) -> Option<bool> {
        if self.satisfying(comparison, right).is_none() {
            return Some(false);
        }
        let always = match comparison.negated() {
            Some(opposite) => self.satisfying(opposite, right).is_none(),
            // `Below` is the unsigned `<`, and the IR has no comparison that is its negation.
            None => self.low >= 0 && self.high < right.low,
        };
        always.then_some(true)
    }
}

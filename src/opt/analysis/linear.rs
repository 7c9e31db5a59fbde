//! Values that change by a constant stride in each iteration of a loop, such as `i * n + j` in a
//! loop over `j`. They are also known as affine expressions or affine recurrences.

use crate::mir::{Function, Value};

/// The bound on constants and strides. A loop's [guard](crate::opt::guard) allows at most 2^32
/// iterations, so `constant + stride * t` cannot overflow an `i64`.
const MAX_MAGNITUDE: u64 = 1 << 30;

/// The *form* of a linear value, which equals `sum(terms) + constant + stride * t` in iteration
/// `t`, counted from 0. The sum is computed in 64 bits, and a narrower value consists of its low
/// bits.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Linear {
    /// Pairs of a value, as it is in the first iteration, and its coefficient, sorted by value.
    pub terms: Vec<(Value, i64)>,
    pub constant: i64,
    pub stride: i64,
}

impl Linear {
    /// Returns the form that consists of `value` alone, as a small constant or a single term.
    pub fn of(function: &Function, value: Value) -> Self {
        match function.as_integer(value) {
            Some(constant) if constant.unsigned_abs() < MAX_MAGNITUDE => {
                Self { constant, ..Self::default() }
            }
            _ => Self { terms: vec![(value, 1)], ..Self::default() },
        }
    }

    /// Returns `self + factor * other`, or `None` if the constant or the stride becomes too large.
    pub fn plus(&self, factor: i64, other: &Self) -> Option<Self> {
        let mut terms = self.terms.clone();
        for &(value, times) in &other.terms {
            let added = times.wrapping_mul(factor);
            match terms.binary_search_by_key(&value, |&(known, _)| known) {
                Ok(index) => terms[index].1 = terms[index].1.wrapping_add(added),
                Err(index) => terms.insert(index, (value, added)),
            }
        }
        terms.retain(|&(_, times)| times != 0);
        let sum = |own: i64, other: i64| {
            own.checked_add(other.checked_mul(factor)?)
                .filter(|sum| sum.unsigned_abs() < MAX_MAGNITUDE)
        };
        Some(Self {
            terms,
            constant: sum(self.constant, other.constant)?,
            stride: sum(self.stride, other.stride)?,
        })
    }

    /// Returns this form with a constant of 0. The result is the same for values that differ only
    /// by a constant, such as `j - 1` and `j + 1`.
    pub fn without_constant(&self) -> Self {
        Self { constant: 0, ..self.clone() }
    }
}

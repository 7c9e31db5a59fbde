//! Values that change by the same amount in each turn of a loop, such as `i * n + j` when `j`
//! counts. Compilers also call them affine, or scalar evolutions.

use crate::mir::{Function, Value};

/// Constants and steps stay below this, so that no sum over a loop's turns can overflow an `i64`.
const MAX_MAGNITUDE: u64 = 1 << 30;

/// In turn `t`, counted from 0, the value is the sum of the terms, the constant and `stride * t`.
/// That is computed in 64 bits, and a narrower value is its low bits.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Linear {
    /// What some values are in the first turn, each with a factor. They are sorted.
    pub terms: Vec<(Value, i64)>,
    pub constant: i64,
    pub stride: i64,
}

impl Linear {
    /// A value that is not taken apart.
    pub fn of(function: &Function, value: Value) -> Self {
        match function.as_integer(value) {
            Some(constant) if constant.unsigned_abs() < MAX_MAGNITUDE => {
                Self { constant, ..Self::default() }
            }
            _ => Self { terms: vec![(value, 1)], ..Self::default() },
        }
    }

    /// This plus `factor` times `other`, unless the numbers get too large.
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

    /// Values that differ only by a constant, like `j - 1` and `j + 1`, have the same track.
    pub fn without_constant(&self) -> Self {
        Self { constant: 0, ..self.clone() }
    }
}

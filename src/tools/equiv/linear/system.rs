//! A system of linear constraints on integer variables.

use num_bigint::BigInt;

use crate::tools::equiv::algebra::Interval;

/// Each *row* is a linear combination of the variables, and must be in its range. The rows must
/// bound every variable.
#[derive(Clone)]
pub(super) struct System {
    /// For each variable, its coefficient in each row.
    pub columns: Vec<Vec<BigInt>>,
    pub ranges: Vec<Interval>,
}

impl System {
    /// Returns the value of each row, if the last variables have `values` (the very last first) and
    /// the others are 0.
    pub fn rows_at(&self, values: &[BigInt]) -> Vec<BigInt> {
        let terms = || self.columns.iter().rev().zip(values);
        let row =
            |row| terms().map(|(column, value): (&Vec<BigInt>, _)| &column[row] * value).sum();
        (0..self.ranges.len()).map(row).collect()
    }
}

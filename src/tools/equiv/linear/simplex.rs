//! Linear programming with the dual simplex method. The arithmetic is exact, because a rounding
//! error could prove something false, which also rules out the crates that use floats.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::system::System;
use crate::tools::equiv::algebra::Interval;
use crate::tools::equiv::query::{Budget, Stop};

/// Expresses the *basic* unknowns in terms of the *nonbasic* ones. The unknowns are the variables
/// of a system, followed by its rows. Every nonbasic unknown has a range, and is at one end of it.
#[derive(Clone)]
pub(super) struct Tableau {
    /// The coefficients of each basic unknown, and last those of the objective.
    rows: Vec<Vec<BigInt>>,
    /// The positive denominator of all the coefficients. Sharing it avoids computing any gcd.
    denominator: BigInt,
    basic: Vec<usize>,
    nonbasic: Vec<usize>,
    is_at_high: Vec<bool>,
    pub ranges: Vec<Option<Interval>>,
    /// Whether each unknown has been at the low and at the high end of its range in a solution.
    has_reached: Vec<[bool; 2]>,
}

impl Tableau {
    pub fn new(system: &System, budget: &mut Budget) -> Result<Self, Stop> {
        let (variables, rows) = (system.columns.len(), system.ranges.len());
        let row = |row: usize| system.columns.iter().map(|column| column[row].clone()).collect();
        let ranges = system.ranges.iter().cloned().map(Some);
        let mut tableau = Self {
            rows: (0..rows).map(row).chain([vec![BigInt::ZERO; variables]]).collect(),
            denominator: BigInt::one(),
            basic: (variables..variables + rows).collect(),
            nonbasic: (0..variables).collect(),
            is_at_high: vec![false; variables],
            ranges: vec![None; variables].into_iter().chain(ranges).collect(),
            has_reached: vec![[false; 2]; variables + rows],
        };
        for column in 0..variables {
            let row = (0..rows)
                .filter(|&row| tableau.basic[row] >= variables)
                .find(|&row| !tableau.rows[row][column].is_zero());
            tableau.pivot(row.expect("the rows bound every variable"), column, budget)?;
        }
        Ok(tableau)
    }

    /// Returns the integers that `unknown` can be in a real solution, or `None` if there are none.
    pub fn range_of(
        &mut self,
        unknown: usize,
        budget: &mut Budget,
    ) -> Result<Option<Interval>, Stop> {
        let mut ends = [BigInt::ZERO, BigInt::ZERO];
        for (end, sign) in [(0, -1), (1, 1)] {
            ends[end] = match &self.ranges[unknown] {
                Some(range) if self.has_reached[unknown][end] => {
                    [&range.low, &range.high][end].clone()
                }
                _ => match self.maximum(unknown, sign, budget)? {
                    Some(maximum) => maximum * sign,
                    None => return Ok(None),
                },
            };
        }
        let [low, high] = ends;
        Ok(Interval::checked(low, high))
    }

    /// Returns the maximum of `unknown * sign`, rounded down, or `None` if there is no solution.
    fn maximum(
        &mut self,
        unknown: usize,
        sign: i8,
        budget: &mut Budget,
    ) -> Result<Option<BigInt>, Stop> {
        let objective = self.basic.len();
        let row = self.basic.iter().position(|&basic| basic == unknown);
        let coefficient = |(column, &nonbasic): (usize, &usize)| match row {
            Some(row) => &self.rows[row][column] * sign,
            None => &self.denominator * (sign * i8::from(nonbasic == unknown)),
        };
        self.rows[objective] = self.nonbasic.iter().enumerate().map(coefficient).collect();
        for pivots in 0.. {
            // With each nonbasic unknown at its best end, the objective is an upper bound.
            for (is_at_high, slope) in self.is_at_high.iter_mut().zip(&self.rows[objective]) {
                *is_at_high = slope.is_positive() || slope.is_zero() && *is_at_high;
            }
            let values = Vec::from_iter((0..=objective).map(|row| self.numerator(row)));
            let entries = self.rows.iter().flatten().filter(|entry| !entry.is_zero()).count();
            self.charge(entries + 4 * objective, budget)?;
            // Taking the worst violation is quick, but could cycle. Bland's rule cannot.
            let Some((row, is_above)) = self.violated(&values, pivots > 3 * objective) else {
                self.note_reached_ends(&values);
                return Ok(Some(values[objective].div_floor(&self.denominator)));
            };
            let Some(column) = self.entering(row, is_above) else { break };
            self.pivot(row, column, budget)?;
            self.is_at_high[column] = is_above;
        }
        Ok(None)
    }

    fn nonbasic_range(&self, column: usize) -> &Interval {
        self.ranges[self.nonbasic[column]].as_ref().expect("a nonbasic unknown has a range")
    }

    fn numerator(&self, row: usize) -> BigInt {
        let terms = self.rows[row].iter().enumerate().filter(|(_, each)| !each.is_zero());
        terms.fold(BigInt::ZERO, |sum, (column, coefficient)| {
            let range = self.nonbasic_range(column);
            sum + coefficient * if self.is_at_high[column] { &range.high } else { &range.low }
        })
    }

    /// Returns a row whose value is outside its range, and whether it is above that.
    fn violated(&self, values: &[BigInt], uses_blands_rule: bool) -> Option<(usize, bool)> {
        let violations = self.basic.iter().enumerate().filter_map(|(row, &unknown)| {
            let range = self.ranges[unknown].as_ref()?;
            let above = &values[row] - &range.high * &self.denominator;
            let is_above = above.is_positive();
            let excess =
                if is_above { above } else { &range.low * &self.denominator - &values[row] };
            let smallness = range.count().bits() as i64 - excess.bits() as i64;
            let rank = (if uses_blands_rule { 0 } else { smallness }, unknown);
            excess.is_positive().then_some((rank, (row, is_above)))
        });
        Some(violations.min()?.1)
    }

    /// Returns the column that can move `row` towards its range at the least loss in the objective.
    fn entering(&self, row: usize, is_above: bool) -> Option<usize> {
        let (slopes, losses) = (&self.rows[row], &self.rows[self.basic.len()]);
        let helps = |&column: &usize| {
            let lowers_row = slopes[column].is_positive() == self.is_at_high[column];
            let can_move = self.nonbasic_range(column).as_point().is_none();
            can_move && !slopes[column].is_zero() && lowers_row == is_above
        };
        let cross = |a: usize, b: usize| losses[a].magnitude() * slopes[b].magnitude();
        (0..slopes.len()).filter(helps).min_by(|&a, &b| {
            cross(a, b).cmp(&cross(b, a)).then(self.nonbasic[a].cmp(&self.nonbasic[b]))
        })
    }

    fn note_reached_ends(&mut self, values: &[BigInt]) {
        for (&unknown, &is_at_high) in self.nonbasic.iter().zip(&self.is_at_high) {
            self.has_reached[unknown][usize::from(is_at_high)] = true;
        }
        for (&unknown, value) in self.basic.iter().zip(values) {
            let Some(range) = &self.ranges[unknown] else { continue };
            for (end, bound) in [&range.low, &range.high].into_iter().enumerate() {
                self.has_reached[unknown][end] |= *value == bound * &self.denominator;
            }
        }
    }

    /// Exchanges a basic and a nonbasic unknown. As in Bareiss's algorithm, every coefficient is a
    /// determinant of the system, so the division by the old denominator is exact.
    fn pivot(&mut self, row: usize, column: usize, budget: &mut Budget) -> Result<(), Stop> {
        let mut solved = std::mem::take(&mut self.rows[row]);
        let old = self.denominator.clone();
        let pivot = std::mem::replace(&mut solved[column], -&old);
        if pivot.is_positive() {
            solved.iter_mut().for_each(|each| *each = -std::mem::take(each));
        }
        let new = pivot.abs();
        let mut changed_entries = 0;
        for other in self.rows.iter_mut().filter(|other| !other.is_empty()) {
            let factor = std::mem::take(&mut other[column]);
            if factor.is_zero() && new == old {
                continue;
            }
            for (entry, solved) in other.iter_mut().zip(&solved) {
                if !entry.is_zero() || !factor.is_zero() && !solved.is_zero() {
                    *entry = (&*entry * &new + &factor * solved) / &old;
                    changed_entries += 1;
                }
            }
        }
        (self.rows[row], self.denominator) = (solved, new);
        std::mem::swap(&mut self.basic[row], &mut self.nonbasic[column]);
        self.charge(3 * changed_entries, budget)
    }

    fn charge(&self, multiplications: usize, budget: &mut Budget) -> Result<(), Stop> {
        let words = self.denominator.bits() as usize / 64;
        budget.spend(1 + multiplications * (8 + words + words * words / 8) / 16)
    }
}

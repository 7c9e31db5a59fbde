//! Tries boundary values and pseudo-random inputs, at which expressions are likely to differ. The
//! inputs are the same on every run.

use rustc_hash::FxHashSet;

use super::{Counterexample, Progress};
use crate::driver::FormulaComparison;

/// The number of simplest boundary values, which are 0, 1, -1, 2, 3, -2 and -3.
const SIMPLEST_COUNT: u64 = 7;
const TRIALS_PER_UPDATE: u64 = 1 << 12;

/// Tries inputs one at a time, and counts them.
pub(super) struct Trials<'a> {
    comparison: &'a FormulaComparison,
    progress: &'a dyn Fn(Progress),
    /// The boundary values, simplest first.
    boundaries: Vec<i64>,
    pub tried: u64,
    pub meeting_condition: u64,
}

impl<'a> Trials<'a> {
    pub fn new(comparison: &'a FormulaComparison, progress: &'a dyn Fn(Progress)) -> Self {
        Self {
            comparison,
            progress,
            boundaries: boundary_values(comparison),
            tried: 0,
            meeting_condition: 0,
        }
    }

    #[inline]
    pub fn try_inputs(&mut self, inputs: &[i64]) -> Option<Counterexample> {
        self.tried += 1;
        if self.tried.is_multiple_of(TRIALS_PER_UPDATE) {
            (self.progress)(Progress::Sampling { tried: self.tried });
        }
        if !self.comparison.meets_condition(inputs) {
            return None;
        }
        self.meeting_condition += 1;
        let results = self.comparison.results(inputs);
        let number = |result: Option<i64>| Some(self.comparison.result_type.number(result?));
        (results[0] != results[1])
            .then(|| Counterexample { inputs: inputs.into(), results: results.map(number) })
    }

    /// Tries every combination of the first boundary values, using as many values as possible
    /// without exceeding `limit` combinations. Combinations of the simplest values come first,
    /// because they make the clearest counterexamples.
    pub fn boundaries(&mut self, limit: u64) -> Option<Counterexample> {
        let mut inputs = vec![0i64; self.comparison.names.len()];
        let exponent = inputs.len() as u32;
        let fits = |count: &u64| count.checked_pow(exponent).is_some_and(|all| all <= limit);
        let max_count = (1..=self.boundaries.len() as u64).rfind(fits).unwrap_or(1);
        let mut covered = 0;
        for count in [SIMPLEST_COUNT.min(max_count), max_count] {
            // The digits of this number, in base `count`, choose the values.
            for mut number in 0..count.pow(exponent) {
                let mut is_new = false;
                for input in &mut inputs {
                    *input = self.boundaries[(number % count) as usize];
                    is_new |= number % count >= covered;
                    number /= count;
                }
                if is_new && let Some(found) = self.try_inputs(&inputs) {
                    return Some(found);
                }
            }
            covered = count;
        }
        None
    }

    pub fn random(&mut self, count: u64) -> Option<Counterexample> {
        let integer = self.comparison.integer;
        let mut random = fastrand::Rng::with_seed(0);
        let mut inputs = vec![0i64; self.comparison.names.len()];
        for _ in 0..count {
            for index in 0..inputs.len() {
                let bits = integer.wrap(random.i64(..));
                // Uniformly distributed numbers would nearly all be huge and unrelated to each
                // other, so boundary, small, sparse and nearly equal values are mixed in.
                inputs[index] = integer.wrap(match random.u8(..8) {
                    0 => self.boundaries[random.u32(..self.boundaries.len() as u32) as usize],
                    1 | 2 => bits >> random.u32(..integer.width()),
                    3 => bits & random.i64(..) & random.i64(..),
                    4 => inputs[random.u32(..=index as u32) as usize]
                        .wrapping_add(random.i64(-1..=1)),
                    _ => bits,
                });
            }
            if let Some(found) = self.try_inputs(&inputs) {
                return Some(found);
            }
        }
        None
    }
}

/// Returns small numbers, the limits of the type, the expressions' literals, the powers of two and
/// some bit patterns, each with its neighbours, its negation and its complement.
fn boundary_values(comparison: &FormulaComparison) -> Vec<i64> {
    let integer = comparison.integer;
    let top_bit = 1 << (integer.width() - 1);
    let patterns = [0x5555_5555_5555_5555, 0x3333_3333_3333_3333, 0x0f0f_0f0f_0f0f_0f0f];
    let powers = (2..integer.width()).map(|bit| 1 << bit);
    let centres = [0, 2, top_bit]
        .into_iter()
        .chain(comparison.literals.iter().copied())
        .chain(powers)
        .chain(patterns);
    let around = |centre: i64| {
        [centre, centre.wrapping_add(1), centre.wrapping_sub(1), centre.wrapping_neg(), !centre]
    };
    let mut seen = FxHashSet::default();
    centres
        .flat_map(around)
        .map(|value| integer.wrap(value))
        .filter(|&value| seen.insert(value))
        .collect()
}

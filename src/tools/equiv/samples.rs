//! Tries boundary values and pseudo-random inputs, at which expressions are likely to differ. The
//! inputs are the same on every run.

use rustc_hash::FxHashSet;

use super::query::Query;
use super::{Counterexample, Progress};
use crate::driver::FormulaComparison;

/// The number of simplest boundary values, which are 0, 1, -1, 2, 3, -2 and -3.
const SIMPLEST_COUNT: u64 = 7;
const TRIALS_PER_UPDATE: u64 = 1 << 12;
/// The limit on the inputs that are tried to shrink one counterexample.
const MAX_SHRINKING_TRIALS: usize = 1 << 17;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Size {
    /// This takes less than a millisecond, and refutes most false claims.
    Small,
    Large,
}

/// Tries inputs one at a time, and counts them.
pub(super) struct Trials<'a> {
    comparison: &'a FormulaComparison,
    progress: &'a dyn Fn(Progress),
    /// The boundary values, simplest first.
    boundaries: Vec<i64>,
    largest_sample: Option<Size>,
    pub tried: u64,
    pub meeting_condition: u64,
}

impl<'a> Trials<'a> {
    pub fn new(comparison: &'a FormulaComparison, progress: &'a dyn Fn(Progress)) -> Self {
        Self {
            comparison,
            progress,
            boundaries: boundary_values(comparison),
            largest_sample: None,
            tried: 0,
            meeting_condition: 0,
        }
    }

    /// Tries combinations of boundary values, and then random inputs, unless it has done so before.
    pub fn sample(&mut self, size: Size, query: &Query) -> Option<Counterexample> {
        if self.largest_sample >= Some(size) {
            return None;
        }
        self.largest_sample = Some(size);
        let (combinations, random) = match size {
            Size::Small => (1 << 14, 1 << 12),
            Size::Large => (1 << 20, 1 << 22),
        };
        let scaled = |count: u64| (count >> query.size_doublings()).max(1 << 10);
        self.boundaries(scaled(combinations)).or_else(|| self.random(scaled(random)))
    }

    /// Returns a small counterexample if `inputs` are a counterexample.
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
        self.differs(inputs).then(|| {
            let inputs = self.shrink(inputs);
            let results = self.comparison.results(&inputs);
            Counterexample { inputs, results, result_type: self.comparison.result_type }
        })
    }

    #[inline]
    fn differs(&self, inputs: &[i64]) -> bool {
        let [first, second] = self.comparison.results(inputs);
        first != second
    }

    /// Moves the inputs towards zero for as long as they remain a counterexample. Each change is
    /// tried on all the inputs together too, because some counterexamples need them to be related.
    fn shrink(&self, inputs: &[i64]) -> Vec<i64> {
        let integer = self.comparison.integer;
        let mut best = Vec::from_iter(inputs.iter().map(|&input| integer.wrap(input)));
        let powers = || (0..integer.width()).rev().map(|bit| 1i128 << bit);
        let changes = Vec::from_iter(
            (self.boundaries.iter().map(|&value| Change::To(integer.number(value))))
                .chain(powers().map(Change::Divide))
                .chain(powers().map(Change::Approach)),
        );
        let count = best.len();
        let groups = (0..count).map(|input| input..input + 1).chain(std::iter::once(0..count));
        let steps =
            groups.flat_map(|group| changes.iter().map(move |change| (group.clone(), change)));
        let mut unchanged = 0;
        for (group, change) in steps.cycle().take(MAX_SHRINKING_TRIALS) {
            let mut smaller = best.clone();
            for input in &mut smaller[group] {
                let (old, new) = (integer.number(*input), change.apply(integer.number(*input)));
                if (new.abs(), new < 0) < (old.abs(), old < 0) {
                    *input = integer.wrap(new as i64);
                }
            }
            unchanged += 1;
            if smaller != best
                && self.comparison.meets_condition(&smaller)
                && self.differs(&smaller)
            {
                (best, unchanged) = (smaller, 0);
            } else if unchanged > (count + 1) * changes.len() {
                break;
            }
        }
        best
    }

    /// Tries every combination of the first boundary values, using as many values as possible
    /// without exceeding `limit` combinations. Combinations of the simplest values come first,
    /// because they make the clearest counterexamples.
    fn boundaries(&mut self, limit: u64) -> Option<Counterexample> {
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

    fn random(&mut self, count: u64) -> Option<Counterexample> {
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

/// A way to make a number smaller.
enum Change {
    To(i128),
    Divide(i128),
    /// Moves the number towards zero by this distance.
    Approach(i128),
}

impl Change {
    fn apply(&self, number: i128) -> i128 {
        match *self {
            Self::To(other) => other,
            Self::Divide(divisor) => number / divisor,
            Self::Approach(distance) => number.signum() * (number.abs() - distance).max(0),
        }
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

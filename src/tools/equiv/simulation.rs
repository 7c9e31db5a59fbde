//! Evaluates terms on a few inputs that meet the condition, to guess which are equal and which have
//! few values. A guess only chooses what to try, and is never part of a proof.

use super::algebra::Interval;
use super::normalise::Normalised;
use super::query::{Budget, Stop};
use super::term::{Term, Terms};

/// A larger query is not simulated, since that takes 8 bytes for each term and sample.
const MAX_TERMS: usize = 30_000;
const SAMPLES: usize = 96;
const ATTEMPTS_PER_SAMPLE: usize = 4;

pub(super) struct Samples(Vec<Vec<u64>>);

impl Samples {
    /// There may be few samples or none, if the condition is seldom true.
    pub fn new(Normalised { query, input_ranges, .. }: &Normalised) -> Self {
        let cone = query.terms.reachable(&[query.condition]);
        let mut random = fastrand::Rng::with_seed(0);
        let mut value = |range: &Interval| {
            let [low, high] = [&range.low, &range.high].map(|end| i128::try_from(end).unwrap_or(0));
            // Half of the values are uniform, and the others are near an end of the range.
            let shift = random.u32(..128).saturating_sub(64) % (high - low + 2).ilog2();
            let distance = random.i128(0..=high - low) >> shift;
            (if random.u8(..4) == 0 { high - distance } else { low + distance }) as u64
        };
        let attempts =
            if query.terms.len() > MAX_TERMS { 0 } else { SAMPLES * ATTEMPTS_PER_SAMPLE };
        let samples = (0..attempts)
            .map(|_| Vec::from_iter(input_ranges.iter().map(&mut value)))
            .filter(|inputs| query.terms.values(&cone, inputs)[query.condition.index()] == 1);
        Self(samples.take(SAMPLES).collect())
    }

    pub fn add(&mut self, inputs: Vec<u64>) {
        self.0.push(inputs);
    }

    /// Returns the result of [`Terms::values`] for each sample.
    pub fn values(
        &self,
        terms: &Terms,
        order: &[Term],
        budget: &mut Budget,
    ) -> Result<Vec<Vec<u64>>, Stop> {
        if terms.len() > MAX_TERMS {
            return Err(Stop::GaveUp);
        }
        budget.spend(self.0.len() * terms.len() / 4)?;
        Ok(self.0.iter().map(|inputs| terms.values(order, inputs)).collect())
    }
}

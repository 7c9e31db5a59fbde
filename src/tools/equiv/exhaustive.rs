//! Tries every input, on all cores. An input's index has one field of bits for each variable.

use std::cmp::Reverse;
use std::time::{Duration, Instant};

use super::algebra::Interval;
use super::normalise::{Normalised, normalise};
use super::query::{Budget, Query};
use super::samples::Trials;
use super::{Decision, Progress};
use crate::Error;
use crate::driver::FormulaComparison;
use crate::lang::calc::InputRange;
use crate::parallel::Cores;

/// One call of the compiled loop tries a block of up to 2^`BLOCK_BITS` indices.
const BLOCK_BITS: usize = 16;
/// The target duration of a round. The cores synchronise after each round, and rounds double in
/// size until they take this long.
const ROUND_TIME: Duration = Duration::from_millis(40);
/// The budget for finding the ranges that the condition allows.
const RANGE_STEPS: u64 = 1_000_000;
/// Roughly how many operations the compiled loop performs in one step of a [`Budget`].
const OPERATIONS_PER_STEP: u128 = 2_000;

/// The values that the search gives each variable. They include all that the condition allows.
pub(super) struct Domain(Vec<InputRange>);

impl Domain {
    pub fn of(query: &Query) -> Self {
        let deadline = Instant::now() + Duration::from_secs(10);
        let mut budget = Budget { steps: RANGE_STEPS, deadline };
        let assumed = normalise(&query.condition_only(), &mut budget);
        let allowed = assumed.unwrap_or_else(|_| Normalised::unchanged(query)).input_ranges;
        let range = |(allowed, &input): (&Interval, _)| {
            let bits = (&allowed.high - &allowed.low).bits() as u32;
            let first =
                i128::try_from(&allowed.low).ok().filter(|_| bits < query.terms[input].width);
            InputRange { first: first.unwrap_or(0) as i64, bits, lowest_bit: 0 }
        };
        let mut ranges = Vec::from_iter(allowed.iter().zip(&query.inputs).map(range));
        // The lowest field is the vectorised inner loop, so it should be the widest.
        let mut widest_first = Vec::from_iter(&mut ranges);
        widest_first.sort_by_key(|range| Reverse(range.bits));
        widest_first.into_iter().fold(0, |lowest_bit, range| {
            range.lowest_bit = lowest_bit;
            lowest_bit + range.bits
        });
        Self(ranges)
    }

    /// Returns the number of bits in an index.
    pub fn bits(&self) -> usize {
        self.0.iter().map(|range| range.bits as usize).sum()
    }

    /// Estimates the cost of the search, which must have at most 64 bits.
    pub fn search_steps(&self, query: &Query) -> u64 {
        let operations = (query.reachable().len() as u128) << self.bits();
        u64::try_from(operations / OPERATIONS_PER_STEP).unwrap_or(u64::MAX)
    }

    /// Tries every input. A counterexample comes from the first block that has one, so the result
    /// does not depend on how the work is divided between the cores.
    pub fn search(
        &self,
        comparison: &FormulaComparison,
        progress: &dyn Fn(Progress),
    ) -> Result<Decision, Error> {
        let (integer, bits) = (comparison.integer, self.bits());
        let search = comparison.compile_search(&self.0)?;
        let inputs_at = |index| Vec::from_iter(self.0.iter().map(|range| range.value_at(index)));
        let block_size = 1u64 << bits.min(BLOCK_BITS);
        let block_count = 1u64 << bits.saturating_sub(BLOCK_BITS);
        let cores = Cores::all_if(block_count > 1);
        let mut meeting_condition = 0;
        let mut round_size = 2;
        let mut done = 0;
        while done < block_count {
            let began = Instant::now();
            let round = done..block_count.min(done + round_size);
            done = round.end;
            let starts = Vec::from_iter(round.map(|block| block * block_size));
            for (first, summary) in
                cores.map(starts, |first| (first, search.run(first, block_size)))
            {
                if summary.has_difference {
                    // The summary does not say which input differs, so the block is searched again.
                    let mut trials = Trials::new(comparison, progress);
                    let found = (0..block_size)
                        .find_map(|offset| trials.try_inputs(&inputs_at(first + offset)));
                    return Ok(Decision::Differ(
                        found.expect("the loop computes what the formulas do"),
                    ));
                }
                meeting_condition += u128::from(summary.meeting_condition);
            }
            if began.elapsed() < ROUND_TIME {
                round_size *= 2;
            }
            progress(Progress::TryingAll {
                integer,
                bits,
                fraction: done as f64 / block_count as f64,
            });
        }
        Ok(match meeting_condition {
            0 => Decision::UnmetCondition,
            inputs => Decision::Equal { inputs },
        })
    }
}

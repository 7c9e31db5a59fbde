//! Tries every input, on all cores. An input's index is the bits of its variables, concatenated.

use std::time::{Duration, Instant};

use super::samples::Trials;
use super::{Decision, Progress};
use crate::driver::FormulaComparison;
use crate::parallel::Cores;

/// One call of [`FormulaComparison::search`] tries a block of up to 2^`BLOCK_BITS` indices.
const BLOCK_BITS: u32 = 16;
/// The target duration of a round. The cores synchronise after each round, and rounds double in
/// size until they take this long.
const ROUND_TIME: Duration = Duration::from_millis(40);

/// Tries every input. Returns the counterexample with the lowest index if there is any, so the
/// result does not depend on how the work is divided between the cores.
pub(super) fn search(comparison: &FormulaComparison, progress: &dyn Fn(Progress)) -> Decision {
    let integer = comparison.integer;
    let bits = comparison.names.len() as u32 * integer.width();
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
            cores.map(starts, |first| (first, comparison.search(first, block_size)))
        {
            if summary.has_difference {
                // The summary does not say which input differs, so the block is searched again.
                let mut trials = Trials::new(comparison, progress);
                let found = (0..block_size)
                    .find_map(|offset| trials.try_inputs(&comparison.inputs_at(first + offset)));
                return Decision::Differ(found.expect("the loop computes what the formulas do"));
            }
            meeting_condition += u128::from(summary.meeting_condition);
        }
        if began.elapsed() < ROUND_TIME {
            round_size *= 2;
        }
        progress(Progress::TryingAll { integer, bits, fraction: done as f64 / block_count as f64 });
    }
    Decision::Equal { inputs: meeting_condition }
}

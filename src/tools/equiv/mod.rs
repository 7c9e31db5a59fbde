//! Whether two expressions agree for every value of their inputs. Only trying them all says yes.

mod exhaustive;
mod samples;

use crate::diagnostics::Diagnostics;
use crate::driver::Comparison;
use crate::{Error, IntegerType, Source};

/// Before a full search, so many boundary values give a plain counterexample at once, if they can.
const EARLY_COMBINATIONS: u64 = 1 << 14;
const COMBINATIONS: u64 = 1 << 20;
const RANDOM_INPUTS: u64 = 1 << 22;

pub(crate) enum Verdict {
    Decided(Decision),
    Undecided {
        tried: u64,
        meeting_condition: u64,
        /// What a full search found in a narrower type.
        narrower: Option<(IntegerType, Decision)>,
    },
}

pub(crate) enum Decision {
    /// Every input was tried, and so many meet the condition. That may be none.
    Equal {
        inputs: u128,
    },
    Differ(Counterexample),
}

pub(crate) struct Counterexample {
    pub inputs: Vec<i64>,
    /// `None` stands for a zero divisor.
    pub results: [Option<i64>; 2],
}

pub(crate) enum Progress {
    Sampling {
        tried: u64,
    },
    TryingAll {
        integer: IntegerType,
        /// Of all the inputs together.
        bits: u32,
        fraction: f64,
    },
}

/// `comparison` was compiled from `sources`. Inputs of up to `max_bits` in all, which is at most
/// 64, are all tried.
pub(crate) fn decide(
    comparison: &Comparison,
    sources: &[Source],
    max_bits: u32,
    progress: &dyn Fn(Progress),
) -> Result<Verdict, Error> {
    let can_try_all = |integer: IntegerType| {
        comparison.names.len() * integer.width() as usize <= max_bits as usize
    };
    if can_try_all(comparison.integer) {
        return Ok(Verdict::Decided(try_all(comparison, progress)));
    }
    let mut trials = samples::Trials::new(comparison, progress);
    if let Some(found) = trials.boundaries(COMBINATIONS).or_else(|| trials.random(RANDOM_INPUTS)) {
        return Ok(Verdict::Decided(Decision::Differ(found)));
    }

    // The same expressions in fewer bits prove nothing here, but they are good evidence.
    let has_same_sign = |other: &IntegerType| other.is_signed() == comparison.integer.is_signed();
    let widest =
        IntegerType::ALL.into_iter().filter(has_same_sign).rfind(|&other| can_try_all(other));
    let mut narrower = None;
    if let Some(integer) = widest
        && let Some(narrow) = Comparison::compile(sources, integer, &mut Diagnostics::new(Some(0)))?
    {
        let decision = try_all(&narrow, progress);
        // A counterexample there may well be one here.
        if let Decision::Differ(Counterexample { inputs, .. }) = &decision {
            let numbers = Vec::from_iter(inputs.iter().map(|&input| integer.number(input) as i64));
            if let Some(found) = trials.try_inputs(&numbers) {
                return Ok(Verdict::Decided(Decision::Differ(found)));
            }
        }
        narrower = Some((integer, decision));
    }
    Ok(Verdict::Undecided {
        tried: trials.tried,
        meeting_condition: trials.meeting_condition,
        narrower,
    })
}

fn try_all(comparison: &Comparison, progress: &dyn Fn(Progress)) -> Decision {
    match samples::Trials::new(comparison, progress).boundaries(EARLY_COMBINATIONS) {
        Some(found) => Decision::Differ(found),
        None => exhaustive::search(comparison, progress),
    }
}

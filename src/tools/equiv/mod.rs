//! Decides whether two expressions are equal on every input that meets the `--where` condition, for
//! `advcalc equiv`. An input has one value for each variable. Only an exhaustive search proves
//! equality. If there are too many inputs for that, sampling may still find a counterexample.

mod algebra;
mod bdd;
mod blast;
mod circuit;
mod exhaustive;
mod linear;
mod normalise;
mod query;
mod samples;
mod sat;
mod smtlib;
mod split;
mod term;
mod translate;

use crate::diagnostics::Diagnostics;
use crate::driver::FormulaComparison;
use crate::{Error, IntegerType, Source};

/// The limit on the combinations of boundary values that are tried before an exhaustive search.
/// They often find a simple counterexample immediately.
const EARLY_COMBINATIONS: u64 = 1 << 14;
const COMBINATIONS: u64 = 1 << 20;
const RANDOM_INPUTS: u64 = 1 << 22;

pub(crate) enum Verdict {
    Decided(Decision),
    Undecided {
        tried: u64,
        meeting_condition: u64,
        /// The result of an exhaustive search in a narrower integer type.
        narrower: Option<(IntegerType, Decision)>,
    },
}

pub(crate) enum Decision {
    /// The expressions are equal for every input that meets the condition. `inputs` is the number
    /// of those inputs, and may be 0.
    Equal {
        inputs: u128,
    },
    Differ(Counterexample),
}

pub(crate) struct Counterexample {
    pub inputs: Vec<i64>,
    /// The value of each expression, or `None` if it divides by zero.
    pub results: [Option<i128>; 2],
}

pub(crate) enum Progress {
    Sampling {
        tried: u64,
    },
    TryingAll {
        integer: IntegerType,
        /// The total width of the variables.
        bits: u32,
        fraction: f64,
    },
}

/// Compares the two expressions of `comparison`, which was compiled from `sources`. The search is
/// exhaustive if the variables have at most `max_bits` bits in total, which must not exceed 64.
pub(crate) fn decide(
    comparison: &FormulaComparison,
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

    // Equality in a narrower type proves nothing about this type, but it is good evidence.
    let has_same_sign = |other: &IntegerType| other.is_signed() == comparison.integer.is_signed();
    let widest =
        IntegerType::ALL.into_iter().filter(has_same_sign).rfind(|&other| can_try_all(other));
    let mut narrower = None;
    if let Some(integer) = widest
        && let Some(narrow) = FormulaComparison::compile(
            sources,
            comparison.has_condition(),
            integer,
            &mut Diagnostics::new(Some(0)),
        )?
    {
        let decision = try_all(&narrow, progress);
        // A counterexample in the narrower type is often one in the original type too.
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

fn try_all(comparison: &FormulaComparison, progress: &dyn Fn(Progress)) -> Decision {
    match samples::Trials::new(comparison, progress).boundaries(EARLY_COMBINATIONS) {
        Some(found) => Decision::Differ(found),
        None => exhaustive::search(comparison, progress),
    }
}

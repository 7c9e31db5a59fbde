//! Decides whether two expressions, the *sides*, are equal on every input that meets the `--where`
//! condition, for `advcalc equiv`. An input has one value for each variable.
//!
//! ```text
//! samples ─ normalise ─ prover: linear, sat, bdd, split and sweep in turns ─ exhaustive
//! ```
//!
//! Sampling and the exhaustive search run the compiled sides. The other stages reason about terms,
//! and a counterexample that they find counts only after the compiled sides have confirmed it.

mod algebra;
mod bdd;
mod blast;
mod circuit;
mod exhaustive;
mod linear;
mod normalise;
mod prover;
mod query;
mod samples;
mod sat;
mod simulation;
mod smtlib;
mod split;
mod sweep;
mod term;
#[cfg(test)]
mod tests;
mod translate;

use std::time::{Duration, Instant};

use crate::diagnostics::Diagnostics;
use crate::driver::FormulaComparison;
use crate::{Error, IntegerType, Source};
use exhaustive::Domain;
use prover::Prover;
use query::{Answer, Budget, Query, Stop};
use samples::{Size, Trials};

/// If the proof has to wait for turns longer than this, the large sample is tried first.
const STEPS_BEFORE_LARGE_SAMPLE: u64 = 200_000;

#[derive(Clone, Copy)]
pub(crate) struct Limits {
    /// The time for reasoning.
    pub timeout: Duration,
    /// An exhaustive search may try up to 2^`bits` inputs. This must not exceed 64.
    pub bits: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Method {
    Normalisation,
    LinearArithmetic,
    Sat,
    Bdd,
    Sweeping,
    /// A split into this many cases.
    Cases(usize),
}

pub(crate) enum Verdict {
    /// The sides are equal. Unless `is_condition_met`, it is unknown whether any input meets the
    /// condition.
    Proved {
        method: Method,
        is_condition_met: bool,
    },
    Decided(Decision),
    Undecided(Attempts),
}

pub(crate) enum Decision {
    /// The sides agreed on each of the inputs that meet the condition, of which there are `inputs`.
    Equal {
        inputs: u128,
    },
    UnmetCondition,
    Differ(Counterexample),
}

/// What was tried without success.
pub(crate) struct Attempts {
    pub sampled: u64,
    pub meeting_condition: u64,
    pub methods: Vec<Method>,
    /// Whether the reasoning ended at its time limit, and not because every method gave up.
    pub has_timed_out: bool,
    /// An exhaustive search would try 2^`bits` inputs.
    pub bits: usize,
    /// The result of an exhaustive search in a narrower integer type.
    pub narrower: Option<(IntegerType, Decision)>,
}

pub(crate) struct Counterexample {
    pub inputs: Vec<i64>,
    /// The value of each expression, or `None` if it divides by zero.
    pub results: [Option<i64>; 2],
    pub result_type: IntegerType,
}

pub(crate) enum Progress {
    Sampling {
        tried: u64,
    },
    Reasoning {
        left: Duration,
    },
    TryingAll {
        integer: IntegerType,
        /// The search has 2^`bits` inputs.
        bits: usize,
        fraction: f64,
    },
}

/// Returns an SMT-LIB script that is unsatisfiable if the sides are equal.
pub(crate) fn smtlib(comparison: &FormulaComparison) -> String {
    smtlib::script(&translate::query(comparison), &comparison.names)
}

/// Compares the two sides of `comparison`, which was compiled from `sources`.
pub(crate) fn decide(
    comparison: &FormulaComparison,
    sources: &[Source],
    limits: Limits,
    progress: &dyn Fn(Progress),
) -> Result<Verdict, Error> {
    let query = translate::query(comparison);
    let mut trials = Trials::new(comparison, progress);
    if let Some(found) = trials.sample(Size::Small, &query) {
        return Ok(Verdict::Decided(Decision::Differ(found)));
    }
    let domain = Domain::of(&query);
    let can_try_all = domain.bits() <= limits.bits as usize;
    let budget = Budget { steps: u64::MAX, deadline: Instant::now() + limits.timeout };
    // Reasoning is not worth more time than an exhaustive search would take.
    let max_turn_steps = if can_try_all { domain.search_steps(&query) / 10 } else { u64::MAX };
    let mut reasoning = Reasoning { trials, budget, max_turn_steps, methods: Vec::new(), progress };
    if let Some(verdict) = reasoning.verdict(&query, can_try_all) {
        return Ok(verdict);
    } else if can_try_all {
        return Ok(Verdict::Decided(domain.search(comparison, progress)?));
    }

    let Reasoning { mut trials, budget, methods, .. } = reasoning;
    let has_timed_out = budget.is_late();
    if let Some(found) = trials.sample(Size::Large, &query) {
        return Ok(Verdict::Decided(Decision::Differ(found)));
    }
    let max_bits = limits.bits.saturating_sub(query.size_doublings());
    let narrower = search_narrower_type(comparison, sources, max_bits, progress)?;
    // A counterexample in the narrower type is often one in the original type too.
    if let Some((integer, Decision::Differ(Counterexample { inputs, .. }))) = &narrower {
        let numbers = Vec::from_iter(inputs.iter().map(|&input| integer.number(input) as i64));
        if let Some(found) = trials.try_inputs(&numbers) {
            return Ok(Verdict::Decided(Decision::Differ(found)));
        }
    }
    Ok(Verdict::Undecided(Attempts {
        sampled: trials.tried,
        meeting_condition: trials.meeting_condition,
        methods,
        has_timed_out,
        bits: domain.bits(),
        narrower,
    }))
}

/// Searches the widest type of the same signedness that `max_bits` allows. Equality there proves
/// nothing about the given type, but it is good evidence.
fn search_narrower_type(
    comparison: &FormulaComparison,
    sources: &[Source],
    max_bits: u32,
    progress: &dyn Fn(Progress),
) -> Result<Option<(IntegerType, Decision)>, Error> {
    let widest = IntegerType::ALL.into_iter().rfind(|integer| {
        integer.is_signed() == comparison.integer.is_signed()
            && comparison.names.len() * integer.width() as usize <= max_bits as usize
    });
    let Some(integer) = widest else { return Ok(None) };
    let has_condition = comparison.condition.is_some();
    let diagnostics = &mut Diagnostics::new(Some(0));
    let Some(narrow) = FormulaComparison::compile(sources, has_condition, integer, diagnostics)?
    else {
        return Ok(None);
    };
    let query = translate::query(&narrow);
    let decision = match Trials::new(&narrow, progress).sample(Size::Small, &query) {
        Some(found) => Decision::Differ(found),
        None => Domain::of(&query).search(&narrow, progress)?,
    };
    Ok(Some((integer, decision)))
}

/// Runs the prover, and checks its models on the compiled sides.
struct Reasoning<'a> {
    trials: Trials<'a>,
    budget: Budget,
    max_turn_steps: u64,
    methods: Vec<Method>,
    progress: &'a dyn Fn(Progress),
}

impl Reasoning<'_> {
    fn verdict(&mut self, query: &Query, can_try_all: bool) -> Option<Verdict> {
        let method = match self.solve(query)? {
            Ok(method) => method,
            Err(inputs) => {
                let found = self.trials.try_inputs(&inputs);
                debug_assert!(found.is_some(), "the terms and the compiled sides disagree");
                return Some(Verdict::Decided(Decision::Differ(found?)));
            }
        };
        // The proof is empty if no input meets the condition, and that is an error.
        if self.trials.meeting_condition == 0 {
            match self.solve(&query.condition_only()) {
                Some(Ok(_)) => return Some(Verdict::Decided(Decision::UnmetCondition)),
                Some(Err(inputs)) => drop(self.trials.try_inputs(&inputs)),
                None => {}
            }
        }
        let is_condition_met = self.trials.meeting_condition > 0;
        (is_condition_met || !can_try_all).then_some(Verdict::Proved { method, is_condition_met })
    }

    /// Returns the method that proves `query` unsatisfiable, or else a model of it.
    fn solve(&mut self, query: &Query) -> Option<Result<Method, Vec<i64>>> {
        self.budget.spend(1).ok()?;
        let mut prover = Prover::new(query, &mut self.budget);
        loop {
            let result = prover.round(&mut self.budget);
            self.methods.clone_from(&prover.tried);
            match result {
                Ok((Answer::Unsatisfiable, method)) => return Some(Ok(method)),
                Ok((Answer::Model(inputs), _)) => {
                    return Some(Err(inputs.into_iter().map(|bits| bits as i64).collect()));
                }
                Err(Stop::OutOfBudget) if prover.turn_steps <= self.max_turn_steps => {}
                Err(_) => return None,
            }
            self.budget.spend(1).ok()?;
            if prover.turn_steps > STEPS_BEFORE_LARGE_SAMPLE
                && let Some(found) = self.trials.sample(Size::Large, query)
            {
                return Some(Err(found.inputs));
            }
            (self.progress)(Progress::Reasoning { left: self.budget.deadline - Instant::now() });
        }
    }
}

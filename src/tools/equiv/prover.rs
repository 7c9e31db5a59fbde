//! Runs the stages that reason about a query. No stage can tell in advance whether it will succeed,
//! so they take turns, and each round gives them a larger budget than the last.

use super::Method;
use super::bdd::{Diagrams, Order};
use super::linear::Linear;
use super::normalise::{Normalised, normalise};
use super::query::{Answer, Budget, Query, Stop};
use super::sat::Sat;
use super::simulation::Samples;
use super::split::Split;
use super::sweep::{Swept, sweep};
use super::term::Operator;

const FIRST_TURN_STEPS: u64 = 30_000;
const GROWTH: u64 = 2;
/// The limit on normalising, which takes longer only for a formula with thousands of operators.
const NORMALISING_STEPS: u64 = 20_000_000;
/// How deeply cases and lemmas can be nested.
const MAX_DEPTH: u32 = 2;

/// A stage, with its progress. Those with an `Option` are set up in their first turn.
enum Stage {
    Linear(Linear),
    Sat(Option<Box<Sat>>),
    Bdd(Order, Option<Box<Diagrams>>),
    Split(Option<Split>),
    Sweep,
}

pub(super) struct Prover {
    normalised: Normalised,
    samples: Option<Samples>,
    /// The stages that have not given up.
    stages: Vec<Stage>,
    /// The budget of each stage in the next round.
    pub turn_steps: u64,
    depth: u32,
    /// The methods that have had a turn.
    pub tried: Vec<Method>,
}

impl Prover {
    pub fn new(query: &Query, budget: &mut Budget) -> Self {
        Self::nested(query, 0, budget)
    }

    fn nested(query: &Query, depth: u32, budget: &mut Budget) -> Self {
        use Operator::{Divide, Multiply, MultiplyHigh, Remainder};
        let normalised = budget.lend(NORMALISING_STEPS, |budget| normalise(query, budget));
        let mut stages = vec![Stage::Sat(None)];
        stages.extend([Order::HighestFirst, Order::LowestFirst].map(|each| Stage::Bdd(each, None)));
        if let Ok(Normalised { query, algebra, .. }) = &normalised {
            let is_arithmetic = query.reachable().into_iter().any(|term| {
                let operator = query.terms[term].operator;
                matches!(operator, Multiply | MultiplyHigh(_) | Divide(_) | Remainder(_))
            });
            let position = if is_arithmetic { 0 } else { stages.len() };
            stages.insert(position, Stage::Linear(Linear::new(algebra.clone())));
        }
        let normalised = normalised.unwrap_or_else(|_| Normalised::unchanged(query));
        stages.extend((depth < MAX_DEPTH).then_some(Stage::Split(None)));
        stages.extend((depth == 0).then_some(Stage::Sweep));
        let tried = vec![Method::Normalisation];
        Self { normalised, samples: None, stages, turn_steps: FIRST_TURN_STEPS, depth, tried }
    }

    /// Gives each stage one turn. [`Stop::GaveUp`] means that no stage is left.
    pub fn round(&mut self, budget: &mut Budget) -> Result<(Answer, Method), Stop> {
        let mut index = 0;
        let mut method = Method::Normalisation;
        let answer = loop {
            if self.normalised.is_unsatisfiable() {
                break Answer::Unsatisfiable;
            } else if index >= self.stages.len() {
                self.turn_steps = self.turn_steps.saturating_mul(GROWTH);
                return Err(if self.stages.is_empty() { Stop::GaveUp } else { Stop::OutOfBudget });
            }
            budget.spend(1)?;
            let result = budget.lend(self.turn_steps, |budget| self.turn(index, budget));
            method = match &self.stages[index] {
                Stage::Linear(_) => Method::LinearArithmetic,
                Stage::Sat(_) => Method::Sat,
                Stage::Bdd(..) => Method::Bdd,
                Stage::Split(split) => Method::Cases(split.as_ref().map_or(0, Split::case_count)),
                Stage::Sweep => Method::Sweeping,
            };
            if !self.tried.contains(&method) && method != Method::Cases(0) {
                self.tried.push(method);
            }
            match result {
                Ok(Turn::Answered(answer)) => break answer,
                Ok(Turn::Simplified(query)) => {
                    let Self { normalised, stages, .. } = Self::new(&query, budget);
                    (self.normalised, self.stages) = (normalised, stages);
                    index = self.stages.len();
                }
                Err(Stop::OutOfBudget) => index += 1,
                Err(Stop::GaveUp) => drop(self.stages.remove(index)),
            }
        };
        Ok((answer, method))
    }

    /// Runs rounds until one has an answer, or the budget is spent.
    pub fn finish(&mut self, budget: &mut Budget) -> Result<Answer, Stop> {
        loop {
            match self.round(budget) {
                Err(Stop::OutOfBudget) => budget.spend(1)?,
                result => return result.map(|(answer, _)| answer),
            }
        }
    }

    fn turn(&mut self, index: usize, budget: &mut Budget) -> Result<Turn, Stop> {
        let query = &self.normalised.query;
        let prove = |part: &Query, budget: &mut Budget| {
            Self::nested(part, self.depth + 1, budget).finish(budget)
        };
        let answer = match &mut self.stages[index] {
            Stage::Linear(linear) => linear.solve(query, budget),
            Stage::Sat(sat) => set_up(sat, || Ok(Sat::new(query, budget)?.into()))?.solve(budget),
            Stage::Bdd(order, diagrams) => {
                set_up(diagrams, || Ok(Diagrams::new(query, *order, budget)?.into()))?.solve(budget)
            }
            Stage::Split(split) => {
                let samples = self.samples.get_or_insert_with(|| Samples::new(&self.normalised));
                let query = &mut self.normalised.query;
                set_up(split, || Split::new(query, samples, budget))?.solve(query, budget, prove)
            }
            Stage::Sweep => {
                let samples = self.samples.get_or_insert_with(|| Samples::new(&self.normalised));
                match sweep(query, samples, &prove, budget)? {
                    Swept::Merged(query) => return Ok(Turn::Simplified(query)),
                    Swept::Model(inputs) => Ok(Answer::Model(inputs)),
                }
            }
        };
        answer.map(Turn::Answered)
    }
}

enum Turn {
    Answered(Answer),
    Simplified(Query),
}

fn set_up<T>(state: &mut Option<T>, new: impl FnOnce() -> Result<T, Stop>) -> Result<&mut T, Stop> {
    let value = state.take().map_or_else(new, Ok)?;
    Ok(state.insert(value))
}

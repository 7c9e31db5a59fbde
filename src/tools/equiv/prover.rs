//! Runs the stages that reason about a query. No stage can tell in advance whether it will succeed,
//! so they take turns, and each round gives them a larger budget than the last.

use super::algebra::Algebra;
use super::bdd::{self, Order};
use super::normalise::{Normalised, normalise};
use super::query::{Answer, Budget, Query, Stop};
use super::sat::Sat;
use super::split::Split;
use super::term::Operator;
use super::{Method, linear};

const FIRST_TURN_STEPS: u64 = 30_000;
const GROWTH: u64 = 3;
/// The limit on normalising, which takes longer only for a formula with thousands of operators.
const NORMALISING_STEPS: u64 = 20_000_000;
/// How many splits into cases can be nested.
const MAX_SPLIT_DEPTH: u32 = 2;

enum Stage {
    Linear,
    Sat(Option<Box<Sat>>),
    Bdd(Order),
    Split(Split),
}

pub(super) struct Prover {
    normalised: Normalised,
    /// The stages that have not given up.
    stages: Vec<Stage>,
    /// The budget of each stage in the next round.
    pub turn_steps: u64,
    split_depth: u32,
    /// The methods that have had a turn.
    pub tried: Vec<Method>,
}

impl Prover {
    pub fn new(query: &Query, budget: &mut Budget) -> Self {
        Self::nested(query, 0, budget)
    }

    fn nested(query: &Query, split_depth: u32, budget: &mut Budget) -> Self {
        use Operator::{Divide, Multiply, MultiplyHigh, Remainder};
        let normalised = budget.lend(NORMALISING_STEPS, |budget| normalise(query, budget));
        let mut stages =
            vec![Stage::Sat(None), Stage::Bdd(Order::HighestFirst), Stage::Bdd(Order::LowestFirst)];
        if let Ok(Normalised { query, .. }) = &normalised {
            let is_arithmetic = query.reachable().into_iter().any(|term| {
                let operator = query.terms[term].operator;
                matches!(operator, Multiply | MultiplyHigh(_) | Divide(_) | Remainder(_))
            });
            stages.insert(if is_arithmetic { 0 } else { stages.len() }, Stage::Linear);
        }
        let normalised = normalised
            .unwrap_or_else(|_| Normalised { query: query.clone(), algebra: Algebra::default() });
        if split_depth < MAX_SPLIT_DEPTH {
            stages.push(Stage::Split(Split::new(&normalised.query)));
        }
        let tried = vec![Method::Normalisation];
        Self { normalised, stages, turn_steps: FIRST_TURN_STEPS, split_depth, tried }
    }

    /// Gives each stage one turn. [`Stop::GaveUp`] means that no stage is left.
    pub fn round(&mut self, budget: &mut Budget) -> Result<(Answer, Method), Stop> {
        if self.normalised.is_unsatisfiable() {
            return Ok((Answer::Unsatisfiable, Method::Normalisation));
        }
        let mut index = 0;
        while index < self.stages.len() {
            budget.spend(1)?;
            let result = budget.lend(self.turn_steps, |budget| self.turn(index, budget));
            let method = match &self.stages[index] {
                Stage::Linear => Method::LinearArithmetic,
                Stage::Sat(_) => Method::Sat,
                Stage::Bdd(_) => Method::Bdd,
                Stage::Split(split) => Method::Cases(split.case_count()),
            };
            if !self.tried.contains(&method) && method != Method::Cases(0) {
                self.tried.push(method);
            }
            match result {
                Ok(answer) => return Ok((answer, method)),
                Err(Stop::OutOfBudget) => index += 1,
                Err(Stop::GaveUp) => drop(self.stages.remove(index)),
            }
        }
        self.turn_steps = self.turn_steps.saturating_mul(GROWTH);
        Err(if self.stages.is_empty() { Stop::GaveUp } else { Stop::OutOfBudget })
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

    fn turn(&mut self, index: usize, budget: &mut Budget) -> Result<Answer, Stop> {
        let query = &self.normalised.query;
        match &mut self.stages[index] {
            Stage::Linear => linear::solve(&self.normalised, budget),
            Stage::Sat(Some(sat)) => sat.solve(budget),
            Stage::Sat(sat) => sat.insert(Sat::new(query, budget)?.into()).solve(budget),
            Stage::Bdd(order) => bdd::solve(query, *order, budget),
            Stage::Split(split) => split.solve(query, budget, |case, budget| {
                Self::nested(case, self.split_depth + 1, budget).finish(budget)
            }),
        }
    }
}

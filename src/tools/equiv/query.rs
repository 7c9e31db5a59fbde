//! The question that the prover answers: is there an input that meets the condition, and on which
//! the two sides differ? If there is none, the query is *unsatisfiable*, and the sides are equal.

use std::time::Instant;

use rustc_hash::FxHashMap;

use super::term::{Sign, Term, Terms};

#[derive(Clone)]
pub(super) struct Query {
    pub terms: Terms,
    /// The term of each input.
    pub inputs: Vec<Term>,
    pub input_sign: Sign,
    pub condition: Term,
    /// A truth value that is true where the sides differ.
    pub goal: Term,
}

#[derive(Debug, PartialEq)]
pub(super) enum Answer {
    Unsatisfiable,
    /// The bits of each input, for which both the condition and the goal are true.
    Model(Vec<u64>),
}

/// The reason why a stage has no answer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stop {
    /// The stage may succeed with a larger budget.
    OutOfBudget,
    /// The stage does not apply to this query, or has reached its limit on memory.
    GaveUp,
}

/// A limit on a stage's work. Stages take turns, and whichever finds a model first decides which
/// counterexample is shown. So a turn is measured in steps and not in time, to make every run the
/// same. A step takes roughly 100 ns.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub steps: u64,
    pub deadline: Instant,
}

impl Budget {
    pub fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        self.steps = self.steps.saturating_sub(steps as u64);
        if self.steps == 0 || self.is_late() { Err(Stop::OutOfBudget) } else { Ok(()) }
    }

    pub fn is_late(&self) -> bool {
        Instant::now() >= self.deadline
    }

    /// Runs `work` with at most `steps` of this budget.
    pub fn lend<T>(&mut self, steps: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let lent = steps.min(self.steps);
        let mut part = Self { steps: lent, ..*self };
        let result = work(&mut part);
        self.steps -= lent - part.steps;
        result
    }
}

impl Query {
    /// Returns the query whose models are the inputs that meet the condition.
    pub fn condition_only(&self) -> Self {
        let mut query = self.clone();
        query.goal = query.terms.truth(true);
        query
    }

    pub fn reachable(&self) -> Vec<Term> {
        self.terms.reachable(&[self.condition, self.goal])
    }

    /// Returns how many times the query has doubled in size beyond that of a typical bit trick. The
    /// optional searches try fewer inputs by that factor, so that their time stays bounded.
    pub fn size_doublings(&self) -> u32 {
        (self.terms.len() / 64).max(1).ilog2()
    }

    pub fn is_satisfied_by(&self, inputs: &[u64]) -> bool {
        [self.condition, self.goal].iter().all(|&root| self.terms.evaluate(root, inputs) == 1)
    }

    /// Returns this query with each first term of `replacements` replaced by the second.
    pub fn replaced(mut self, replacements: &[(Term, Term)]) -> Self {
        let mut images = FxHashMap::from_iter(replacements.iter().copied());
        for old in self.reachable() {
            if !images.contains_key(&old) {
                images.insert(old, self.terms.with_operands(old, |operand| images[&operand]));
            }
        }
        Self { condition: images[&self.condition], goal: images[&self.goal], ..self }
    }
}

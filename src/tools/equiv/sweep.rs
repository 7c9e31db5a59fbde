//! Sweeping: merges subexpressions that are equal, although they normalise differently. Terms that
//! agree on some samples are probably equal, and that smaller claim, a *lemma*, is given to the
//! other stages. So one proof can use arithmetic for a quotient, and a BDD for what is done to it.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::query::{Answer, Budget, Query, Stop};
use super::simulation::Samples;
use super::term::{Operator, Sign, Term, Terms};

/// The share of a turn that one lemma can use.
const LEMMAS_PER_TURN: u64 = 3;

pub(super) type Prove<'a> = &'a dyn Fn(&Query, &mut Budget) -> Result<Answer, Stop>;

pub(super) enum Swept {
    /// A query with the same models.
    Merged(Query),
    /// A counterexample to a lemma that is a model of the query too.
    Model(Vec<u64>),
}

/// Merges what it can. Gives up if no lemma is left to prove.
pub(super) fn sweep(
    query: &Query,
    samples: &mut Samples,
    prove: Prove,
    budget: &mut Budget,
) -> Result<Swept, Stop> {
    let order = smallest_first(&query.terms, query.goal);
    let mut values = samples.values(&query.terms, &order, budget)?;
    let lemma_steps = budget.steps / LEMMAS_PER_TURN;
    let mut sweep =
        Sweep { query: query.clone(), prove, budget, lemma_steps, is_unfinished: false };
    let mut images = FxHashMap::<Term, Term>::default();
    let mut kept = Vec::<Term>::new();
    let sides = sides(query);
    for &old in &order {
        let mut term = sweep.query.terms.with_operands(old, |operand| images[&operand]);
        while let Some(inner) = sweep.cancel(term) {
            term = inner;
        }
        let width = query.terms[old].width;
        while sweep.budget.spend(kept.len() / 16).is_ok() && !sides.contains(&old) {
            let agree =
                |other: &&Term| values.iter().all(|row| row[other.index()] == row[old.index()]);
            let Some(other) = kept.iter().find(agree).map(|other| images[other]) else { break };
            let other = sweep.query.terms.add(Operator::Resize(Sign::Unsigned), &[other], width);
            match sweep.prove_equal(term, other) {
                Some(Answer::Unsatisfiable) => term = other,
                Some(Answer::Model(inputs)) if query.is_satisfied_by(&inputs) => {
                    return Ok(Swept::Model(inputs));
                }
                Some(Answer::Model(inputs)) => {
                    values.push(query.terms.values(&order, &inputs));
                    samples.add(inputs);
                    continue;
                }
                None => {}
            }
            break;
        }
        images.insert(old, term);
        kept.push(old);
    }
    match images[&query.goal] {
        goal if goal != query.goal => Ok(Swept::Merged(Query { goal, ..sweep.query })),
        _ if sweep.is_unfinished || sweep.budget.steps == 0 => Err(Stop::OutOfBudget),
        _ => Err(Stop::GaveUp),
    }
}

/// Returns the terms whose lemmas would be as hard as the whole query: the truth values at the top
/// of the goal, and the operands of the equations among them.
fn sides(query: &Query) -> Vec<Term> {
    let mut top = vec![query.goal];
    let mut sides = Vec::new();
    while let Some(term) = top.pop() {
        sides.push(term);
        match query.terms[term].operator {
            Operator::Not | Operator::And if sides.len() < 64 => {
                top.extend(&query.terms[term].operands)
            }
            Operator::Equal => sides.extend(&query.terms[term].operands),
            _ => {}
        }
    }
    sides
}

/// Returns the terms of `root` by size, so that the simpler of two equal terms is kept.
fn smallest_first(terms: &Terms, root: Term) -> Vec<Term> {
    let mut order = terms.reachable(&[root]);
    let mut sizes = vec![0u64; terms.len()];
    for &term in &order {
        let operands = terms[term].operands.iter().map(|operand| sizes[operand.index()]);
        sizes[term.index()] = operands.fold(1, u64::saturating_add);
    }
    order.sort_by_key(|term| sizes[term.index()]);
    order
}

struct Sweep<'a> {
    query: Query,
    prove: Prove<'a>,
    budget: &'a mut Budget,
    lemma_steps: u64,
    /// Whether a lemma has run out of budget.
    is_unfinished: bool,
}

impl Sweep<'_> {
    fn attempt(&mut self, lemma: &Query) -> Option<Answer> {
        let result = self.budget.lend(self.lemma_steps, |budget| (self.prove)(lemma, budget));
        self.is_unfinished |= result == Err(Stop::OutOfBudget);
        result.ok()
    }

    fn prove_equal(&mut self, left: Term, right: Term) -> Option<Answer> {
        // The normaliser puts a mask on an input with a small range, and would put it back.
        let terms = &self.query.terms;
        let is_masked_input = matches!(terms[right].operator, Operator::Input(_))
            && terms[left].operator == Operator::And
            && terms[left].operands[0] == right;
        if left == right || terms.as_constant(left).is_some() || is_masked_input {
            return None;
        }
        let mut lemma = self.query.clone();
        let are_equal = lemma.terms.binary(Operator::Equal, left, right);
        lemma.goal = lemma.terms.not(are_equal);
        self.attempt(&lemma)
    }

    /// Turns `f(u) == f(v)` into `u == v`, if `f` is injective for arbitrary arguments.
    fn cancel(&mut self, equation: Term) -> Option<Term> {
        self.budget.spend(1).ok()?;
        let arguments = arguments(&self.query.terms, equation)?;
        let mut lemma = self.query.clone();
        let replacements = arguments.map(|argument| {
            let (input, width) = (Operator::Input(lemma.inputs.len()), lemma.terms[argument].width);
            lemma.inputs.push(lemma.terms.add(input, &[], width));
            (argument, lemma.inputs[lemma.inputs.len() - 1])
        });
        let are_equal = lemma.terms.binary(Operator::Equal, replacements[0].1, replacements[1].1);
        (lemma.condition, lemma.goal) = (lemma.terms.not(are_equal), equation);
        let is_injective = self.attempt(&lemma.replaced(&replacements))? == Answer::Unsatisfiable;
        is_injective.then(|| self.query.terms.binary(Operator::Equal, arguments[0], arguments[1]))
    }
}

/// Returns `u` and `v` for the smallest `f` such that `equation` is `f(u) == f(v)`.
fn arguments(terms: &Terms, equation: Term) -> Option<[Term; 2]> {
    let (Operator::Equal, &[left, right]) =
        (terms[equation].operator, &terms[equation].operands[..])
    else {
        return None;
    };
    let mut differences = BTreeSet::from([[left, right]]);
    loop {
        let [left, right] = differences.pop_last()?.map(|term| &terms[term]);
        if (left.operator, left.width) != (right.operator, right.width) {
            return None;
        }
        let pairs = left.operands.iter().zip(&right.operands).map(|(&a, &b)| [a, b]);
        differences.extend(pairs.filter(|[a, b]| a != b));
        if differences.len() == 1 {
            return differences.pop_last().filter(|&[u, v]| terms[u].width == terms[v].width);
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::tools::equiv::tests::{SWEEP, decides};

    #[test]
    fn equal_quotients_are_merged_and_injective_functions_cancelled() {
        decides(
            SWEEP,
            &[
                "u64 ; (mulhi(x, 0xaaaaaaaaaaaaaaab) >> 1) * y ^ z ; x / 3 * y ^ z",
                "u64! ; reverse(x * 0x6667 >> 18) ; reverse(x / 10) ; x < 43700",
                "u32 ; f(v) = (v ^ v >> 16) * 0x45d9f3b; f(f(x)) == f(f(y)) ; x == y",
            ],
        );
    }
}

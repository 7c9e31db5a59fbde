//! Checks the normaliser on one input. This finds a wrong rule even if it has not yet proved
//! anything false, and works at widths at which nothing else can decide a query.

use num_bigint::BigInt;
use num_integer::Integer;

use crate::tools::equiv::algebra::{Algebra, Atom, Interval, Polynomial};
use crate::tools::equiv::normalise::{Normalised, normalise};
use crate::tools::equiv::query::{Budget, Query};
use crate::tools::equiv::term::Operator;

/// Claims for the goal of `query`, and then for each of its other terms, that it has the value that
/// `inputs` give it. A term with a wrong range would make the normaliser refute that claim.
pub(super) fn check(query: &Query, inputs: &[u64], mut budget: Budget) -> Result<(), String> {
    for term in query.terms.reachable(&[query.goal]).into_iter().rev() {
        let mut claim = query.clone();
        let value = query.terms.evaluate(term, inputs);
        claim.goal = claim.terms.with_constant(Operator::Equal, term, value);
        if claim.is_satisfied_by(inputs) {
            check_model(&claim, inputs, &mut budget)?;
        }
    }
    Ok(())
}

/// Normalises `query`, of which `inputs` are a model. They must remain a model, and every fact must
/// hold for them, also after a case split that they agree with.
fn check_model(query: &Query, inputs: &[u64], budget: &mut Budget) -> Result<(), String> {
    let Ok(Normalised { query, mut algebra, .. }) = normalise(query, budget) else {
        return Ok(());
    };
    if !query.is_satisfied_by(inputs) {
        return Err(format!("normalising lost the model {inputs:?}"));
    }
    let mut random = fastrand::Rng::with_seed(inputs.iter().fold(0, |seed, input| seed ^ input));
    for _ in 0..4 {
        let values = check_facts(&algebra, &query, inputs)?;
        if let Some(number) = random.choice(0..values.len()) {
            let (Interval { low, high }, value) = (&algebra.atoms[number].range, &values[number]);
            let (low, high) = random.choice([(low, value), (value, high), (value, value)]).unwrap();
            algebra
                .assume(&Polynomial::variable(number), &Interval::new(low.clone(), high.clone()));
        }
        let Ok(rebuilt) = algebra.rebuilt(budget) else { break };
        algebra = rebuilt;
    }
    Ok(())
}

/// Returns the value of each atom.
fn check_facts(algebra: &Algebra, query: &Query, inputs: &[u64]) -> Result<Vec<BigInt>, String> {
    let fail = |what: String| Err(format!("{what} is false for {inputs:?} in {algebra:?}"));
    if algebra.is_contradictory {
        return fail("the contradiction".into());
    }
    let mut values = Vec::new();
    for (atom, fact) in &algebra.atoms {
        let arguments = Vec::from_iter(atom.arguments().into_iter().map(|p| evaluate(p, &values)));
        let value: BigInt = match (atom, &arguments[..]) {
            (&Atom::Input(number), _) => {
                let width = query.terms[query.inputs[number]].width;
                query.input_sign.number(inputs[number], width).into()
            }
            (&Atom::Opaque(term), _) => query.terms.evaluate(term, inputs).into(),
            (Atom::Floor(_), [a, b]) if *b > BigInt::ZERO => a.div_floor(b),
            (Atom::Truncated(_), [a, b]) => {
                a.checked_div(b).unwrap_or(if *a < BigInt::ZERO { 1 } else { -1 }.into())
            }
            (Atom::NonNegative(_), [a]) => u8::from(*a >= BigInt::ZERO).into(),
            (Atom::PowerOfTwo(_), [a]) => BigInt::from(1) << u32::try_from(a).unwrap(),
            (Atom::BitLength(_), [a]) if *a >= BigInt::ZERO => a.bits().into(),
            (Atom::And(..), _) => arguments.iter().fold(BigInt::from(-1), |all, each| all & each),
            _ => return fail(format!("the definition of {atom:?}")),
        };
        if value < fact.range.low || value > fact.range.high {
            return fail(format!("the range of {atom:?}"));
        }
        values.push(value);
    }
    for (polynomial, fact) in algebra.relevant().1 {
        let value = evaluate(polynomial, &values);
        if value < fact.range.low || value > fact.range.high {
            return fail(format!("the range of {polynomial:?}"));
        }
    }
    Ok(values)
}

fn evaluate(polynomial: &Polynomial, values: &[BigInt]) -> BigInt {
    let terms = polynomial.terms();
    terms.map(|(atoms, factor)| atoms.iter().fold(factor.clone(), |all, &n| all * &values[n])).sum()
}

//! Changes the variables of a system with the LLL algorithm, so that the last one has few values.
//!
//! The columns are the basis of a lattice. Each row is scaled by the size of its range, so that the
//! solutions lie in a cube. The last vector of a reduced basis then has nearly the largest possible
//! distance from the span of the others, so few of its multiples meet the cube.
//!
//! Floats only choose the steps. Each step is exact and can be undone in integers, so a rounding
//! error can make the search slow, but not wrong.

use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};

use super::system::System;
use crate::tools::equiv::query::{Budget, Stop};

/// The size that an equation's range counts as.
const EQUATION_SIZE: f64 = 1e-6;
/// The factor in the Lovász condition.
const DELTA: f64 = 0.9;
/// A step that changes a vector by less than this fraction of its length is rounding noise.
const NOISE: f64 = 1e-12;
const MAX_SWAPS: usize = 50_000;

/// A column's Gram–Schmidt vector, and its components along the earlier ones.
#[derive(Clone, Default)]
struct Orthogonal {
    vector: Vec<f64>,
    square: f64,
    components: Vec<f64>,
}

pub(super) fn reduce(system: &mut System, budget: &mut Budget) -> Result<(), Stop> {
    let size = |count: BigInt| (float(&count) - 1.0).max(EQUATION_SIZE);
    let sizes = Vec::from_iter(system.ranges.iter().map(|range| size(range.count())));
    let columns = &mut system.columns;
    let mut basis: Vec<Orthogonal> = Vec::new();
    let mut swaps = 0;
    while basis.len() < columns.len() && swaps < MAX_SWAPS {
        let last = basis.len();
        let Some(next) = size_reduce(&mut columns[..=last], &basis, &sizes, budget)? else { break };
        let is_shorter = |previous: &mut Orthogonal| {
            next.square < (DELTA - next.components[last - 1].powi(2)) * previous.square
        };
        if basis.pop_if(is_shorter).is_some() {
            columns.swap(last - 1, last);
            swaps += 1;
        } else {
            basis.push(next);
        }
    }
    Ok(())
}

/// Shortens the last column by multiples of the others. A float gives only 53 bits of a multiple,
/// so this repeats while it helps. Returns `None` if a number is too large for a float.
fn size_reduce(
    columns: &mut [Vec<BigInt>],
    basis: &[Orthogonal],
    sizes: &[f64],
    budget: &mut Budget,
) -> Result<Option<Orthogonal>, Stop> {
    let (last, earlier) = columns.split_last_mut().expect("there is a column to reduce");
    let mut previous_square = f64::INFINITY;
    loop {
        budget.spend(1 + sizes.len() * (8 + basis.len()) / 40)?;
        let mut vector = Vec::from_iter(last.iter().zip(sizes).map(|(x, size)| float(x) / size));
        let square = dot(&vector, &vector);
        let components = Vec::from_iter(basis.iter().map(|other| {
            let component = dot(&vector, &other.vector) / other.square;
            vector.iter_mut().zip(&other.vector).for_each(|(x, y)| *x -= component * y);
            component
        }));
        let mut remaining = components.clone();
        let mut has_changed = false;
        for (index, other) in basis.iter().enumerate().rev() {
            let multiple = remaining[index].round();
            let is_noise = multiple * multiple * other.square < NOISE * NOISE * square;
            if square > 0.99 * previous_square || remaining[index].abs() < 0.51 || is_noise {
                continue;
            }
            let Some(exact) = BigInt::from_f64(multiple) else { return Ok(None) };
            last.iter_mut().zip(&earlier[index]).for_each(|(x, y)| *x -= &exact * y);
            remaining.iter_mut().zip(&other.components).for_each(|(x, y)| *x -= multiple * y);
            budget.spend(sizes.len() / 2)?;
            has_changed = true;
        }
        if !has_changed {
            let orthogonal = Orthogonal { square: dot(&vector, &vector), vector, components };
            return Ok(square.is_finite().then_some(orthogonal));
        }
        previous_square = square;
    }
}

fn float(number: &BigInt) -> f64 {
    number.to_f64().unwrap_or(f64::INFINITY)
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(x, y)| x * y).sum()
}

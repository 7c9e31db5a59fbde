//! Finds an integer solution of a system by branch and bound, in the manner of Lenstra's algorithm.
//! Branching on the given variables could take 2^64 steps. But a system without integer solutions
//! is thin in some direction, and a reduced lattice basis makes that direction a variable.

use num_bigint::BigInt;
use num_traits::One;

use super::lattice;
use super::simplex::Tableau;
use super::system::System;
use crate::tools::equiv::algebra::Interval;
use crate::tools::equiv::query::{Budget, Stop};

/// If a variable has more values than this, the basis is reduced again before branching.
const MAX_BRANCHES: u8 = 4;

/// The value of each row in a solution, or `None` if there is no solution.
type Solution = Option<Vec<BigInt>>;

pub(super) fn solve(mut system: System, budget: &mut Budget) -> Result<Solution, Stop> {
    let mut tableau = Tableau::new(&system, budget)?;
    for (row, range) in system.ranges.iter_mut().enumerate() {
        let unknown = system.columns.len() + row;
        let Some(tight) = tableau.range_of(unknown, budget)? else { return Ok(None) };
        tableau.ranges[unknown] = Some(tight.clone());
        *range = tight;
    }
    lattice::reduce(&mut system, budget)?;
    branch(&system, Tableau::new(&system, budget)?, &[], true, budget)
}

/// Tries the values of the last variable that is not yet `fixed`. `is_reduced` means that nothing
/// has been chosen since the basis was reduced.
fn branch(
    system: &System,
    mut tableau: Tableau,
    fixed: &[BigInt],
    is_reduced: bool,
    budget: &mut Budget,
) -> Result<Solution, Stop> {
    let Some(variable) = system.columns.len().checked_sub(fixed.len() + 1) else {
        return Ok(Some(system.rows_at(fixed)));
    };
    let Some(range) = tableau.range_of(variable, budget)? else { return Ok(None) };
    if !is_reduced && range.count() > MAX_BRANCHES.into() {
        return match dive(system, tableau, fixed.into(), budget)? {
            None => solve_rest(system, fixed, budget),
            found => Ok(found),
        };
    }
    let (mut value, mut stride) = (middle(&range), BigInt::one());
    // The values are tried from the middle outwards, since that is where a convex set is thickest.
    while stride <= range.count() {
        let mut case = tableau.clone();
        case.ranges[variable] = Some(Interval::point(value.clone()));
        let fixed = [fixed, std::slice::from_ref(&value)].concat();
        let is_reduced = is_reduced && range.as_point().is_some();
        if let found @ Some(_) = branch(system, case, &fixed, is_reduced, budget)? {
            return Ok(found);
        }
        value += if stride.bit(0) { stride.clone() } else { -&stride };
        stride += 1;
    }
    Ok(None)
}

/// Gives each remaining variable its middle value. This finds a solution if there are many.
fn dive(
    system: &System,
    mut tableau: Tableau,
    mut fixed: Vec<BigInt>,
    budget: &mut Budget,
) -> Result<Solution, Stop> {
    for variable in (0..system.columns.len() - fixed.len()).rev() {
        let Some(range) = tableau.range_of(variable, budget)? else { return Ok(None) };
        tableau.ranges[variable] = Some(Interval::point(middle(&range)));
        fixed.push(middle(&range));
    }
    Ok(Some(system.rows_at(&fixed)))
}

/// Solves the smaller system that remains when the fixed variables are moved into the ranges.
fn solve_rest(system: &System, fixed: &[BigInt], budget: &mut Budget) -> Result<Solution, Stop> {
    let offsets = system.rows_at(fixed);
    let shifted = |(range, offset): (&Interval, &BigInt)| range + &Interval::point(-offset);
    let rest = System {
        columns: system.columns[..system.columns.len() - fixed.len()].into(),
        ranges: system.ranges.iter().zip(&offsets).map(shifted).collect(),
    };
    let add_offsets = |rows: Vec<BigInt>| rows.iter().zip(&offsets).map(|(a, b)| a + b).collect();
    Ok(solve(rest, budget)?.map(add_offsets))
}

fn middle(range: &Interval) -> BigInt {
    (&range.low + &range.high) >> 1
}

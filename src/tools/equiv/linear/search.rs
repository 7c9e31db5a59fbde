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
    branch(&system, Tableau::new(&system, budget)?, &[], budget)
}

/// Tries the values of the last variable that is not yet `fixed`.
fn branch(
    system: &System,
    mut tableau: Tableau,
    fixed: &[BigInt],
    budget: &mut Budget,
) -> Result<Solution, Stop> {
    let Some(variable) = system.columns.len().checked_sub(fixed.len() + 1) else {
        return Ok(Some(system.rows_at(fixed)));
    };
    let Some(range) = tableau.range_of(variable, budget)? else { return Ok(None) };
    // A slice of the solutions can be thin in a direction in which the whole set is not.
    if !fixed.is_empty() && range.count() > MAX_BRANCHES.into() {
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
        if let found @ Some(_) = branch(system, case, &fixed, budget)? {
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

#[cfg(test)]
mod tests {
    use super::{BigInt, Interval, System, solve};
    use crate::tools::equiv::tests::budget;

    /// The variables have few values, but the other rows have large coefficients and thin ranges.
    #[test]
    fn random_systems_agree_with_brute_force() {
        const SIDE: i64 = 12;
        let mut solvable = 0;
        for seed in 0..400 {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut rows =
                Vec::from([[1, 0, 0], [0, 1, 0], [0, 0, 1]].map(|row| (row, 0..=SIDE - 1)));
            let planted = [(); 3].map(|()| random.i64(0..SIDE));
            let at =
                |row: &[i64; 3], point: [i64; 3]| (0..3).map(|n| row[n] * point[n]).sum::<i64>();
            for _ in 0..random.u8(1..4) {
                let scale = 1 << random.u32(1..40);
                let row = [(); 3].map(|()| random.i64(-scale..scale));
                let slack = scale >> random.u32(..9);
                let low = at(&row, planted) - random.i64(0..=slack + 1);
                rows.push((row, low..=low + slack / 2));
            }
            let holds = |point| rows.iter().all(|(row, range)| range.contains(&at(row, point)));
            let column = |n: usize| rows.iter().map(|(row, _)| BigInt::from(row[n])).collect();
            let ranges = rows.iter().map(|(_, range)| Interval::new(*range.start(), *range.end()));
            let system = System { columns: (0..3).map(column).collect(), ranges: ranges.collect() };
            if let Some(values) = solve(system, &mut budget(u64::MAX)).unwrap() {
                assert!(holds([0, 1, 2].map(|n| (&values[n]).try_into().unwrap())), "seed {seed}");
                solvable += 1;
            } else {
                let mut points =
                    (0..SIDE.pow(3)).map(|n| [n % SIDE, n / SIDE % SIDE, n / SIDE / SIDE]);
                assert!(!points.any(holds), "seed {seed}");
            }
        }
        assert!((100..300).contains(&solvable), "{solvable}");
    }
}

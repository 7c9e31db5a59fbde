//! The vector loop itself: what it starts with, how it counts, and what it hands to the rest.

use rustc_hash::FxHashMap;

use super::Plan;
use super::body::Step;
use super::reductions::Reduction;
use super::widen::{Vectors, Widener};
use crate::mir::BinaryOperator::{self, Add, Multiply, RemainderUnsigned, Subtract, Xor};
use crate::mir::{Edge, Lane, Terminator, Type, Value};
use crate::opt::analysis::steady_loops::SteadyLoop;
use crate::opt::guard::Guard;

/// A parameter of the header that counts, and is used as a number too.
struct Counter {
    parameter: Value,
    step: i64,
}

pub(super) fn vector_loop(mut guard: Guard, steady: &SteadyLoop, plan: &Plan) {
    // Cranelift would round down again in every round, if that were one instruction.
    let turns_per_round = guard.builder.i64(plan.turns_per_round().into());
    let left_over = guard.builder.binary(RemainderUnsigned, guard.turns, turns_per_round);
    let turns = guard.builder.binary(Subtract, guard.turns, left_over);

    let parameters = guard.builder.function().blocks[steady.header()].parameters.clone();
    let counters = used_counters(&parameters, steady, plan);
    let shares = rounds(Widener::new(&mut guard, steady, plan), plan, &counters, turns);

    let mut values = guard.starts.clone();
    for (value, parameter) in values.iter_mut().zip(&parameters) {
        if let Some(reduction) = plan.reductions.iter().find(|each| each.parameter == *parameter) {
            *value = joined_shares(&mut guard, reduction.operator, *value, &shares[parameter]);
        }
    }
    guard.hand_over(steady, turns, values);
}

fn used_counters(parameters: &[Value], steady: &SteadyLoop, plan: &Plan) -> Vec<Counter> {
    let operands = Vec::from_iter(plan.body.steps.iter().flat_map(Step::operands));
    let mut counters = Vec::new();
    for (&parameter, &step) in parameters.iter().zip(&steady.steps) {
        if let Some(step) = step
            && step != 0
            && operands.contains(&parameter)
        {
            counters.push(Counter { parameter, step });
        }
    }
    counters
}

/// Takes that many turns, a whole number of rounds. Gives what the header's parameters end with.
fn rounds(
    mut widener: Widener,
    plan: &Plan,
    counters: &[Counter],
    turns: Value,
) -> FxHashMap<Value, Vectors> {
    // The vectors that go round the loop become its parameters, after its index.
    let mut carried = Vec::new();
    for &Counter { parameter, step } in counters {
        carried.push((parameter, widener.counting(parameter, step)));
    }
    for reduction in &plan.reductions {
        carried.push((reduction.parameter, first_shares(&mut widener, reduction)));
    }
    let sign = widener.direction.sign();
    let end = widener.guard.times(turns, sign);
    let builder = &mut widener.guard.builder;
    let [round, exit] = builder.new_blocks();
    let mut arguments = vec![builder.i64(0)];
    let index = builder.new_parameter(round, Type::I64);
    for (parameter, starts) in &carried {
        widener.vectors.insert(*parameter, builder.new_parameters_for(round, starts));
        arguments.extend(starts);
    }
    builder.jump(round, &arguments);

    // A round is one group after the other.
    builder.switch_to(round);
    for group in 0..plan.groups_per_round {
        widener.group(index, group);
        for &Counter { parameter, step } in counters {
            widener.advance(parameter, step.wrapping_mul(plan.group_size.into()));
        }
        for Reduction { parameter, next, .. } in &plan.reductions {
            widener.vectors.insert(*parameter, widener.vectors[next].clone());
        }
    }

    let Widener { guard, vectors, .. } = widener;
    let next_index = guard.plus(index, i64::from(plan.turns_per_round()) * sign);
    let mut arguments = vec![next_index];
    arguments.extend(carried.iter().flat_map(|(parameter, _)| &vectors[parameter]));
    let goes_on = guard.is_short_of(next_index, end, sign);
    let again = Edge { target: round, arguments };
    guard.builder.terminate(Terminator::Branch(goes_on, [again, exit.into()]));
    guard.builder.switch_to(exit);
    vectors
}

/// The shares are joined with the start value in the end, so they must not count it again.
fn first_shares(widener: &mut Widener, reduction: &Reduction) -> Vectors {
    let builder = &mut widener.guard.builder;
    let of = builder.function().type_of(reduction.parameter);
    let share = match reduction.operator {
        Add | Xor => builder.integer(of, 0),
        Multiply => builder.integer(of, 1),
        _ => widener.guard.first(reduction.parameter),
    };
    widener.splat(share)
}

fn joined_shares(
    guard: &mut Guard,
    operator: BinaryOperator,
    start: Value,
    shares: &[Value],
) -> Value {
    let builder = &mut guard.builder;
    let vector = shares[1..].iter().fold(shares[0], |all, &one| builder.binary(operator, all, one));
    let lanes = builder.function().type_of(vector).lane().map_or(0, Lane::per_vector);
    (0..lanes as i32).fold(start, |all, lane| {
        let lane = builder.i32(lane);
        let share = builder.binary(BinaryOperator::Extract, vector, lane);
        builder.binary(operator, all, share)
    })
}

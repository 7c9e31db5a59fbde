//! The vector loop itself: what it starts with, how it counts, and what it hands to the rest.

use super::Plan;
use super::reductions::Reduction;
use super::widen::{Direction, Vectors, Widener};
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
    let turns_per_round = i64::from(plan.group_size * plan.groups_per_round);
    let divisor = guard.builder.i64(turns_per_round);
    // Cranelift would round down again in every round, if that were one instruction.
    let left_over = guard.builder.binary(RemainderUnsigned, guard.turns, divisor);
    let turns_taken = guard.builder.binary(Subtract, guard.turns, left_over);
    let parameters = guard.builder.function().blocks[steady.header()].parameters.clone();
    let operands = Vec::from_iter(plan.body.steps.iter().flat_map(|step| step.operands()));
    let counters = parameters
        .iter()
        .zip(&steady.steps)
        .filter_map(|(&parameter, &step)| Some(Counter { parameter, step: step? }));
    let counters = Vec::from_iter(counters.filter(|counter| operands.contains(&counter.parameter)));

    // Before the loop: the vectors that go round it.
    let direction = Direction::of(&plan.body);
    let end = guard.times(turns_taken, direction.sign());
    let mut widener = Widener::new(&mut guard, steady, plan, direction);
    let mut carried = Vec::new();
    for Counter { parameter, step } in &counters {
        carried.push((*parameter, widener.counting(*parameter, *step)));
    }
    for reduction in &plan.reductions {
        carried.push((reduction.parameter, first_shares(&mut widener, reduction)));
    }
    let builder = &mut widener.guard.builder;
    let [round, exit] = builder.new_blocks();
    let mut arguments = vec![builder.i64(0)];
    let index = builder.new_parameter(round, Type::I64);
    for (parameter, vectors) in carried {
        widener.vectors.insert(parameter, builder.new_parameters_for(round, &vectors));
        arguments.extend(vectors);
    }
    builder.jump(round, &arguments);

    // A round: one group after the other.
    builder.switch_to(round);
    for group in 0..plan.groups_per_round {
        widener.group(index, group);
        for Counter { parameter, step } in &counters {
            widener.advance(*parameter, step.wrapping_mul(plan.group_size.into()));
        }
        for Reduction { parameter, next, .. } in &plan.reductions {
            widener.vectors.insert(*parameter, widener.vectors[next].clone());
        }
    }
    let Widener { vectors, .. } = widener;
    let next_index = guard.plus(index, turns_per_round * direction.sign());
    let carried = counters
        .iter()
        .map(|each| each.parameter)
        .chain(plan.reductions.iter().map(|each| each.parameter));
    let arguments = [next_index]
        .into_iter()
        .chain(carried.flat_map(|parameter| vectors[&parameter].clone()))
        .collect();
    let goes_on = guard.is_short_of(next_index, end, direction.sign());
    guard
        .builder
        .terminate(Terminator::Branch(goes_on, [Edge { target: round, arguments }, exit.into()]));

    // After it: the values with which the loop itself goes on.
    guard.builder.switch_to(exit);
    let mut values = guard.starts.clone();
    for (value, parameter) in values.iter_mut().zip(&parameters) {
        if let Some(reduction) = plan.reductions.iter().find(|each| each.parameter == *parameter) {
            *value = joined_shares(&mut guard, reduction.operator, *value, &vectors[parameter]);
        }
    }
    guard.hand_over(steady, turns_taken, values);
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

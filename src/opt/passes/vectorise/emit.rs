//! The vector loop itself: what it starts with, how it counts, and what it hands to the rest.

use super::Plan;
use super::body::Step;
use super::reductions::Reduction;
use super::widen::{Vectors, Widener};
use crate::mir::BinaryOperator::{self, Add, Multiply, RemainderUnsigned, Subtract, Xor};
use crate::mir::{Block, Edge, Lane, Terminator, Type, Value};
use crate::opt::analysis::countable_loops::CountableLoop;
use crate::opt::guard::Guard;

/// A parameter of the header that counts, and is used as a number too.
struct Counter {
    parameter: Value,
    step: i64,
}

pub(super) fn vector_loop(mut guard: Guard, countable: &CountableLoop, plan: &Plan) {
    let parameters = guard.builder.function().blocks[countable.header()].parameters.clone();
    let counters = used_counters(&parameters, countable, plan);
    let mut widener = Widener::new(&mut guard, countable, plan);
    for &Counter { parameter, step } in &counters {
        let vectors = widener.counting(parameter, step);
        widener.vectors.insert(parameter, vectors);
    }
    for reduction in &plan.reductions {
        let vectors = first_shares(&mut widener, reduction);
        widener.vectors.insert(reduction.parameter, vectors);
    }
    let mut iterations = widener.guard.builder.i64(0);
    for &groups in &plan.groups_per_round {
        iterations = rounds(&mut widener, plan, &counters, groups, iterations);
    }
    let shares = widener.vectors;

    let mut values = guard.starts.clone();
    for (value, parameter) in values.iter_mut().zip(&parameters) {
        if let Some(reduction) = plan.reductions.iter().find(|each| each.parameter == *parameter) {
            *value = joined_shares(&mut guard, reduction.operator, *value, &shares[parameter]);
        }
    }
    guard.hand_over(countable, iterations, values);
}

fn used_counters(parameters: &[Value], countable: &CountableLoop, plan: &Plan) -> Vec<Counter> {
    let operands = Vec::from_iter(plan.body.steps.iter().flat_map(Step::operands));
    let mut counters = Vec::new();
    for (&parameter, &step) in parameters.iter().zip(&countable.steps) {
        if let Some(step) = step
            && step != 0
            && operands.contains(&parameter)
        {
            counters.push(Counter { parameter, step });
        }
    }
    counters
}

/// A loop whose rounds have that many groups. It goes on from turn `first` for as long as a whole
/// round is left, and gives the turn at which it has stopped.
fn rounds(
    widener: &mut Widener,
    plan: &Plan,
    counters: &[Counter],
    groups: u32,
    first: Value,
) -> Value {
    // Cranelift would round down again in every round, if that were one instruction.
    let guard = &mut *widener.guard;
    let iterations_per_round = i64::from(plan.group_size * groups);
    let divisor = guard.builder.i64(iterations_per_round);
    let left_over = guard.builder.binary(RemainderUnsigned, guard.iterations, divisor);
    let last = guard.builder.binary(Subtract, guard.iterations, left_over);
    let sign = widener.direction.sign();
    let [start, end] = [first, last].map(|iteration| guard.times(iteration, sign));

    // The test stands both before the loop and at its end. Either way it hands on all the vectors.
    let [round, exit] = guard.builder.new_blocks();
    let carried = Vec::from_iter(
        counters
            .iter()
            .map(|each| each.parameter)
            .chain(plan.reductions.iter().map(|each| each.parameter)),
    );
    let test = |widener: &mut Widener, index: Value| {
        let mut arguments = vec![index];
        arguments.extend(carried.iter().flat_map(|parameter| &widener.vectors[parameter]));
        let edges = [round, exit].map(|target| Edge { target, arguments: arguments.clone() });
        let goes_on = widener.guard.is_short_of(index, end, sign);
        widener.guard.builder.terminate(Terminator::Branch(goes_on, edges));
    };
    let enter = |widener: &mut Widener, block: Block| {
        let builder = &mut widener.guard.builder;
        builder.switch_to(block);
        let index = builder.new_parameter(block, Type::I64);
        for parameter in &carried {
            let vectors = builder.new_parameters_for(block, &widener.vectors[parameter]);
            widener.vectors.insert(*parameter, vectors);
        }
        index
    };

    test(widener, start);
    let index = enter(widener, round);
    for group in 0..groups {
        widener.group(index, group);
        for &Counter { parameter, step } in counters {
            widener.advance(parameter, step.wrapping_mul(plan.group_size.into()));
        }
        for Reduction { parameter, next, .. } in &plan.reductions {
            widener.vectors.insert(*parameter, widener.vectors[next].clone());
        }
    }
    let next_index = widener.guard.plus(index, iterations_per_round * sign);
    test(widener, next_index);
    enter(widener, exit);
    last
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

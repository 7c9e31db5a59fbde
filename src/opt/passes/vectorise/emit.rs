//! Emits the vector loops: their initial values, their control flow, and the values that they pass
//! to the remainder loop, which is the original scalar loop. See [`super`] for the term *vector
//! iteration*.

use super::VectorPlan;
use super::body::FlatInstruction;
use super::reductions::Reduction;
use super::widen::{Vectors, Widener};
use crate::mir::BinaryOperator::{self, Add, Multiply, RemainderUnsigned, Subtract, Xor};
use crate::mir::{Block, Edge, Lane, Terminator, Type, Value};
use crate::opt::analysis::countable_loops::CountableLoop;
use crate::opt::guard::Guard;

/// An induction variable that the body uses as a value, and not only in addresses or the exit test.
struct InductionVariable {
    parameter: Value,
    stride: i64,
}

/// Emits the vector loops of the plan after the guard, and then jumps to the remainder loop.
pub(super) fn vector_loop(mut guard: Guard, countable: &CountableLoop, plan: &VectorPlan) {
    let parameters = guard.builder.function().blocks[countable.header()].parameters.clone();
    let inductions = used_induction_variables(&parameters, countable, plan);
    // Each induction variable and each reduction is carried around the loops in vectors.
    let mut widener = Widener::new(&mut guard, countable, plan);
    for &InductionVariable { parameter, stride } in &inductions {
        let vectors = widener.initial_induction_vectors(parameter, stride);
        widener.vectors.insert(parameter, vectors);
    }
    for reduction in &plan.reductions {
        let vectors = initial_partials(&mut widener, reduction);
        widener.vectors.insert(reduction.parameter, vectors);
    }
    let mut completed = widener.guard.builder.i64(0);
    for &unroll_factor in &plan.unroll_factors {
        completed = unrolled_loop(&mut widener, plan, &inductions, unroll_factor, completed);
    }
    let partials = widener.vectors;

    // The remainder loop continues each reduction from a single scalar.
    let mut values = guard.initial_values.clone();
    for (value, parameter) in values.iter_mut().zip(&parameters) {
        if let Some(reduction) = plan.reductions.iter().find(|each| each.parameter == *parameter) {
            *value = combine_partials(&mut guard, reduction.operator, *value, &partials[parameter]);
        }
    }
    guard.enter_remainder_loop(countable, completed, values);
}

fn used_induction_variables(
    parameters: &[Value],
    countable: &CountableLoop,
    plan: &VectorPlan,
) -> Vec<InductionVariable> {
    let operands =
        Vec::from_iter(plan.body.instructions.iter().flat_map(FlatInstruction::operands));
    let mut inductions = Vec::new();
    for (&parameter, &stride) in parameters.iter().zip(&countable.strides) {
        if let Some(stride) = stride
            && stride != 0
            && operands.contains(&parameter)
        {
            inductions.push(InductionVariable { parameter, stride });
        }
    }
    inductions
}

/// Emits a loop whose body consists of `unroll_factor` vector iterations. The loop starts at scalar
/// iteration `first`, and runs while enough iterations remain for the whole body. Returns the
/// number of the scalar iteration at which it stops.
fn unrolled_loop(
    widener: &mut Widener,
    plan: &VectorPlan,
    inductions: &[InductionVariable],
    unroll_factor: u32,
    first: Value,
) -> Value {
    // The trip count is rounded down to a multiple of `iterations_per_body` with two instructions,
    // because Cranelift would recompute a single instruction in every iteration.
    let guard = &mut *widener.guard;
    let iterations_per_body = i64::from(plan.vectorisation_factor * unroll_factor);
    let divisor = guard.builder.i64(iterations_per_body);
    let left_over = guard.builder.binary(RemainderUnsigned, guard.trip_count, divisor);
    let last = guard.builder.binary(Subtract, guard.trip_count, left_over);
    let sign = widener.direction.sign();
    let [start, end] = [first, last].map(|iteration| guard.times(iteration, sign));

    // The loop is emitted in rotated form, with the test both before it and at its end. Both tests
    // pass all the loop-carried vectors to their targets.
    let [body, exit] = guard.builder.new_blocks();
    let carried = Vec::from_iter(
        inductions
            .iter()
            .map(|each| each.parameter)
            .chain(plan.reductions.iter().map(|each| each.parameter)),
    );
    let test = |widener: &mut Widener, index: Value| {
        let mut arguments = vec![index];
        arguments.extend(carried.iter().flat_map(|parameter| &widener.vectors[parameter]));
        let edges = [body, exit].map(|target| Edge { target, arguments: arguments.clone() });
        let continues = widener.guard.is_before_end(index, end, sign);
        widener.guard.builder.terminate(Terminator::Branch(continues, edges));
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
    let index = enter(widener, body);
    for part in 0..unroll_factor {
        widener.widen_body(index, part);
        for &InductionVariable { parameter, stride } in inductions {
            widener.advance(parameter, stride.wrapping_mul(plan.vectorisation_factor.into()));
        }
        for Reduction { parameter, next, .. } in &plan.reductions {
            widener.vectors.insert(*parameter, widener.vectors[next].clone());
        }
    }
    let next_index = widener.guard.plus(index, iterations_per_body * sign);
    test(widener, next_index);
    enter(widener, exit);
    last
}

/// Returns the initial partial results of a reduction. `combine_partials` includes the initial
/// value once, so the lanes of sums, products and exclusive ors start from their identity. The
/// other operators are idempotent, so they can start from the initial value itself.
fn initial_partials(widener: &mut Widener, reduction: &Reduction) -> Vectors {
    let builder = &mut widener.guard.builder;
    let ty = builder.function().type_of(reduction.parameter);
    let partial = match reduction.operator {
        Add | Xor => builder.integer(ty, 0),
        Multiply => builder.integer(ty, 1),
        _ => widener.guard.first_value(reduction.parameter),
    };
    widener.splat(partial)
}

/// Combines `start` and all the lanes of a reduction's partial results into one scalar.
fn combine_partials(
    guard: &mut Guard,
    operator: BinaryOperator,
    start: Value,
    partials: &[Value],
) -> Value {
    let builder = &mut guard.builder;
    let vector =
        partials[1..].iter().fold(partials[0], |all, &one| builder.binary(operator, all, one));
    let lanes = builder.function().type_of(vector).lane().map_or(0, Lane::per_vector);
    (0..lanes as i32).fold(start, |all, lane| {
        let lane = builder.i32(lane);
        let partial = builder.binary(BinaryOperator::Extract, vector, lane);
        builder.binary(operator, all, partial)
    })
}

//! Index-set splitting: splits a loop at the iteration where a condition on its induction variable
//! changes value. Each of the two ranges of iterations gets a copy of the loop in which the
//! condition is constant, so that the memory accesses that depend on it can be vectorised.
//!
//! ```text
//! for i = 0; i < n; i += 1 {         =>  for i = 0; i < min(n, w); i += 1 { a[i] = 0 }
//!   if i >= w { a[i] = b[i - w] }        for ; i < n; i += 1 { a[i] = b[i - w] }
//!   else { a[i] = 0 }
//! }
//! ```

use crate::mir::flow::Flow;
use crate::mir::{
    BinaryOperator, Comparison, Constant, Function, Instruction, Operation, Terminator, Type, Value,
};
use crate::opt::analysis::countable_loops::{self, CountableLoop, Limit, Loads};
use crate::opt::analysis::linear::Linear;
use crate::opt::guard::Guard;
use crate::opt::history::Pass;
use crate::opt::loop_copies::for_each_loop;

pub(crate) const PASS: Pass = Pass {
    name: "split_loops",
    summary: "Splits a loop in two at the iteration where a condition on its counter changes.",
};

/// The trip count below which computing the split point costs more than it saves.
const MIN_TRIP_COUNT: i64 = 8;
const MAX_COPIED: usize = 100;

struct SplitPoint {
    condition: Value,
    /// The value of the condition before the split point.
    early_truth: bool,
    /// A formula whose value in the first iteration is the number of iterations before the split
    /// point. It may be negative or exceed the trip count, so `add_copies` clamps it.
    early_iterations: Linear,
    /// The limits that keep the operands from wrapping around, so the condition changes only once.
    limits: [Limit; 2],
}

/// Returns whether any loop changed. `calls` is an estimate of how often the function is called.
pub(crate) fn run(function: &mut Function, calls: u64) -> bool {
    let loops = countable_loops::find(function, &Flow::new(function), calls, Loads::MayChange);
    for_each_loop(function, &loops, |function, countable| {
        find_split(function, countable).map(|split| add_copies(function, countable, &split))
    })
}

fn find_split(function: &Function, countable: &CountableLoop) -> Option<SplitPoint> {
    let mut arms = countable.blocks.iter().filter(|block| !countable.unconditional.contains(block));
    let is_access =
        |each: &Instruction| matches!(each.operation, Operation::Load(_) | Operation::Store(..));
    let has_conditional_access =
        arms.any(|&block| function.blocks[block].instructions.iter().any(is_access));
    // A 64-bit counter may be an extended 32-bit index. Its trip count would then be right only
    // within `evolution.limits`, which this pass's guard does not test.
    if !has_conditional_access
        || countable.instructions(function).count() > MAX_COPIED
        || function.type_of(countable.exit_test.counter) != Type::I32
    {
        return None;
    }
    let is_branched_on = |condition| {
        let mut terminators =
            countable.blocks[1..].iter().map(|&block| &function.blocks[block].terminator);
        terminators.any(|terminator| matches!(terminator, Terminator::Branch(tested, _) if *tested == condition))
    };
    countable
        .instructions(function)
        .filter_map(|instruction| split_at(function, countable, instruction))
        .find(|split| is_branched_on(split.condition))
}

fn split_at(
    function: &Function,
    countable: &CountableLoop,
    instruction: &Instruction,
) -> Option<SplitPoint> {
    use Comparison::*;
    let Operation::Compare(comparison, left, right) = instruction.operation else { return None };
    let form = |value| {
        countable.evolution.form(function, value).filter(|_| function.type_of(value) == Type::I32)
    };
    let [left, right] = [form(left)?, form(right)?];
    // Each ordered comparison tests whether a difference is positive, or is the negation of that.
    let (difference, truth_if_positive) = match comparison {
        Less | GreaterOrEqual => (right.plus(-1, &left)?, comparison == Less),
        Greater | LessOrEqual => (left.plus(-1, &right)?, comparison == Greater),
        Equal | NotEqual | Below => return None,
    };
    // A difference that starts at `d` and falls by 1 is positive for the first `d` iterations. One
    // that rises by 1 is not positive for the first `1 - d` iterations.
    let (early_iterations, early_truth) = match difference.stride {
        -1 => (difference, truth_if_positive),
        1 => {
            (Linear { constant: 1, ..Linear::default() }.plus(-1, &difference)?, !truth_if_positive)
        }
        _ => return None,
    };
    let limits = [left, right].map(|form| (form, i32::MIN.into()..=i32::MAX.into()));
    Some(SplitPoint {
        condition: instruction.results.first(),
        early_truth,
        early_iterations,
        limits,
    })
}

fn add_copies(function: &mut Function, countable: &CountableLoop, split: &SplitPoint) {
    let mut guard = Guard::new(function, countable, MIN_TRIP_COUNT, &split.limits);
    let trip_count = guard.trip_count;
    let early = guard.in_first_iteration(&split.early_iterations);
    let none = guard.builder.i64(0);
    let early = guard.builder.binary(BinaryOperator::Maximum, early, none);
    let early = guard.builder.binary(BinaryOperator::Minimum, early, trip_count);
    let late = guard.builder.binary(BinaryOperator::Subtract, trip_count, early);
    let mut values = guard.initial_values.clone();
    for (count, truth) in [(early, split.early_truth), (late, !split.early_truth)] {
        let truth = guard.builder.constant(Constant::Bool(truth));
        let decided = |value| if value == split.condition { truth } else { value };
        values = guard.emit_loop(count, &[1], &values, |guard, current, _| {
            guard.copy_iteration(countable, current, |block| block.map_operands(decided))
        });
    }
    guard.enter_remainder_loop(countable, trip_count, values);
}

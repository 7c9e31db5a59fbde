//! The optimiser. Each pass has its own module, and [`run_passes`] defines their order.
//!
//! No pass changes what a program prints, whether it fails, or what it prints before it fails. The
//! one exception is a stack overflow: inlining and tail-call elimination change how deeply a
//! program can recurse.

mod analysis;
mod context;
mod duplicate;
mod guard;
mod history;
mod loop_copies;
mod passes;
#[cfg(test)]
mod tests;

pub(crate) use context::Goal;
pub(crate) use history::{History, Pass};

use crate::mir::flow::Flow;
use crate::mir::{self, Function, FunctionId, Module, frequency};
use crate::parallel::Cores;
use context::Context;
use history::Journal;
use passes::if_conversion::Stores;
use passes::{
    constant_globals, control_flow, dead_code, dead_functions, hoist, if_conversion, inline,
    merge_output, peel_loops, promote, promote_elements, promote_globals, propagate, ranges,
    reuse_loads, rotate_loops, simplify, split_loops, tail_calls, thread_jumps, unroll_loops,
    vectorise, version_loops,
};

/// Runs a pass on the whole module, and then verifies and records the result.
#[track_caller]
fn apply(
    pass: Pass,
    module: &mut Module,
    journal: Option<&Journal>,
    run: impl FnOnce(&mut Module),
) {
    run(module);
    debug_assert_eq!(mir::verify(module), Ok(()));
    if let Some(journal) = journal {
        journal.record_module(pass, module);
    }
}

/// The number of instructions below which starting threads costs more time than it saves.
const MIN_PARALLEL_SIZE: usize = 5_000;
/// The number of instructions above which a function that is compiled to machine code skips the
/// branch and loop passes. The back end keeps none of such a function's values in registers between
/// blocks, so those passes would gain little.
const MAX_SIZE_FOR_ALL_PASSES: usize = 32_000;
const MAX_UNROLLED_DEPTH: usize = 3;

pub(crate) fn optimise(module: &mut Module, goal: Goal) {
    run_passes(module, goal, None);
}

/// Optimises `module`, and returns the history of each function, starting from its code in
/// `unoptimised`, which is the same program lowered at `-O0`.
pub(crate) fn histories(unoptimised: &Module, mut module: Module) -> Vec<History> {
    let journal = Journal::new(&module);
    run_passes(&mut module, Goal::Machine, Some(&journal));
    journal.into_histories(unoptimised, &module)
}

fn run_passes(module: &mut Module, goal: Goal, journal: Option<&Journal>) {
    apply(dead_functions::PASS, module, journal, dead_functions::run);
    apply(constant_globals::PASS, module, journal, constant_globals::run);
    // Each function is cleaned up first, so that the inliner sees its true size.
    let context = &Context::new(module, goal, journal);
    each_function(module, |_, function| clean(function, context));
    if goal == Goal::Machine {
        apply(tail_calls::PASS, module, journal, tail_calls::run);
    }
    let after_inlining = |function: &mut Function| {
        context.finish(inline::PASS, function);
        clean(function, context);
    };
    apply(inline::PASS, module, journal, |module| inline::run(module, goal, after_inlining));
    apply(dead_functions::PASS, module, journal, dead_functions::run);
    // Removing functions has renumbered the others, so the old context is stale.
    let context = &Context::new(module, goal, journal);
    each_function(module, |_, function| optimise_branches(function, context));
    let calls = frequency::function_runs(module);
    each_function(module, |id, function| optimise_loops(function, context, calls[id]));
    each_function(module, |_, function| {
        context.apply(merge_output::PASS, function, merge_output::run)
    });
    apply(dead_functions::PASS, module, journal, dead_functions::run);
}

/// Runs the clean-up passes, which follow the front end and every larger transformation.
fn clean(function: &mut Function, context: &Context) {
    // If `simplify` replaces an access through a pointer with a direct one, the variable's address
    // may no longer be needed, and a second round can promote the variable.
    for _ in 0..2 {
        context.apply(promote::PASS, function, promote::run);
        context.apply(propagate::PASS, function, |function| propagate::run(function, context.goal));
        context.apply(control_flow::PASS, function, control_flow::run);
        let found_direct_access =
            context.apply(simplify::PASS, function, |function| simplify::run(function, context));
        context.apply(reuse_loads::PASS, function, |function| {
            reuse_loads::run(function, &context.aliases)
        });
        context.apply(dead_code::PASS, function, dead_code::run);
        context.apply(control_flow::PASS, function, control_flow::run);
        if !found_direct_access {
            break;
        }
    }
}

fn is_too_large(function: &Function, context: &Context) -> bool {
    context.goal == Goal::Machine && function.size() > MAX_SIZE_FOR_ALL_PASSES
}

fn optimise_branches(function: &mut Function, context: &Context) {
    if is_too_large(function, context) {
        return;
    }
    if context.apply(thread_jumps::PASS, function, thread_jumps::run) {
        clean(function, context);
    }
    if context.apply(ranges::PASS, function, |function| ranges::run(function, context.goal)) {
        clean(function, context);
    }
    let convert = |function: &mut Function| if_conversion::run(function, Stores::Leave);
    if context.goal == Goal::Machine && context.apply(if_conversion::PASS, function, convert) {
        context.apply(control_flow::PASS, function, control_flow::run);
    }
}

/// Runs the loop passes. `calls` is an estimate of how often the function is called.
fn optimise_loops(function: &mut Function, context: &Context, calls: u64) {
    if is_too_large(function, context) || !Flow::new(function).has_loop() {
        return;
    }
    let hoisted = context.apply(hoist::PASS, function, |function| hoist::run(function, context));
    if context.goal == Goal::Machine {
        add_fast_loops(function, context, calls);
    }
    let rotated = context
        .apply(rotate_loops::PASS, function, |function| rotate_loops::run(function, context.goal));
    if hoisted || rotated {
        clean(function, context);
    }
    if context.goal == Goal::Machine
        && context.apply(peel_loops::PASS, function, |function| {
            peel_loops::run(function, &context.aliases)
        })
    {
        clean(function, context);
    }
}

/// Runs the passes that speed up innermost loops, each of which may enable later ones. The final
/// if-conversion handles the loops that remain scalar.
fn add_fast_loops(function: &mut Function, context: &Context, calls: u64) {
    let mut apply = |pass, run: &dyn Fn(&mut Function) -> bool| {
        let changed = context.apply(pass, function, run);
        if changed {
            clean(function, context);
        }
        changed
    };
    // Unrolling a loop may make the enclosing loop a candidate for unrolling.
    for _ in 0..MAX_UNROLLED_DEPTH {
        if !apply(unroll_loops::PASS, &|function| unroll_loops::run(function, calls)) {
            break;
        }
    }
    apply(promote_globals::PASS, &|function| promote_globals::run(function, &context.aliases));
    apply(split_loops::PASS, &|function| split_loops::run(function, calls));
    apply(version_loops::PASS, &|function| version_loops::run(function, calls));
    apply(promote_elements::PASS, &|function| promote_elements::run(function, calls));
    apply(vectorise::PASS, &|function| vectorise::run(function, calls));
    apply(if_conversion::PASS, &|function| if_conversion::run(function, Stores::Merge));
}

fn each_function(module: &mut Module, pass: impl Fn(FunctionId, &mut Function) + Sync) {
    let bodies: Vec<_> =
        module.functions.iter_mut().filter(|(_, function)| !function.blocks.is_empty()).collect();
    let size: usize = bodies.iter().map(|(_, function)| function.size()).sum();
    Cores::all_if(bodies.len() > 1 && size > MIN_PARALLEL_SIZE)
        .map(bodies, |(id, function)| pass(id, function));
}

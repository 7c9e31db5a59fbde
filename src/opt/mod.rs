//! The optimiser: one pass a file, in the order that [`optimise`] gives.
//!
//! No pass changes what a program prints, or whether and after which output it fails. The one
//! exception is a stack overflow: inlining and tail calls change how deep a program can recurse.

mod analysis;
mod context;
mod duplicate;
mod passes;
#[cfg(test)]
mod tests;

pub(crate) use context::Goal;

use crate::mir::{self, Function, Module};
use crate::parallel::Cores;
use context::Context;
use passes::{
    constant_globals, control_flow, dead_code, dead_functions, hoist, if_conversion, inline,
    merge_output, needless_roots, peel_loops, promote, propagate, ranges, reuse_loads,
    rotate_loops, simplify, tail_calls, thread_jumps,
};

/// Runs a pass over the whole module, and verifies what it leaves.
#[track_caller]
fn apply(module: &mut Module, pass: impl FnOnce(&mut Module)) {
    pass(module);
    debug_assert_eq!(mir::verify(module), Ok(()));
}

/// Below this many instructions, starting threads costs more than it saves.
const PARALLEL_SIZE: usize = 5_000;

pub(crate) fn optimise(module: &mut Module, goal: Goal) {
    apply(module, dead_functions::run);
    apply(module, constant_globals::run);
    apply(module, needless_roots::run);
    // Each function is tidied first, so that the inliner sees its true size.
    let context = &Context::new(module, goal);
    each_function(module, |function| clean(function, context));
    if goal == Goal::Machine {
        apply(module, tail_calls::run);
    }
    let after_inlining = |function: &mut Function| {
        context.verify(function);
        clean(function, context);
    };
    apply(module, |module| inline::run(module, goal, after_inlining));
    apply(module, dead_functions::run);
    // Removing functions has renumbered the others, which the old context still names.
    let context = &Context::new(module, goal);
    each_function(module, |function| improve_branches(function, context));
    each_function(module, |function| improve_loops(function, context));
    each_function(module, |function| context.apply(function, merge_output::run));
    apply(module, dead_functions::run);
}

/// The passes that tidy up after the front ends and after every larger change.
fn clean(function: &mut Function, context: &Context) {
    // A variable whose address was taken may turn out not to need one.
    for _ in 0..2 {
        context.apply(function, promote::run);
        context.apply(function, |function| propagate::run(function, context.goal));
        context.apply(function, control_flow::run);
        let freed_a_slot = context.apply(function, |function| simplify::run(function, context));
        context.apply(function, |function| reuse_loads::run(function, &context.aliases));
        context.apply(function, dead_code::run);
        context.apply(function, control_flow::run);
        if !freed_a_slot {
            break;
        }
    }
}

fn improve_branches(function: &mut Function, context: &Context) {
    if context.apply(function, thread_jumps::run) {
        clean(function, context);
    }
    if context.apply(function, |function| ranges::run(function, context.goal)) {
        clean(function, context);
    }
    if context.goal == Goal::Machine && context.apply(function, if_conversion::run) {
        context.apply(function, control_flow::run);
    }
}

fn improve_loops(function: &mut Function, context: &Context) {
    let hoisted = context.apply(function, |function| hoist::run(function, context));
    let rotated = context.apply(function, |function| rotate_loops::run(function, context.goal));
    if hoisted || rotated {
        clean(function, context);
    }
    if context.goal == Goal::Machine
        && context.apply(function, |function| peel_loops::run(function, &context.aliases))
    {
        clean(function, context);
    }
}

fn each_function(module: &mut Module, pass: impl Fn(&mut Function) + Sync) {
    let bodies: Vec<_> =
        module.functions.values_mut().filter(|function| !function.blocks.is_empty()).collect();
    let size: usize = bodies.iter().map(|function| function.size()).sum();
    Cores::all_if(bodies.len() > 1 && size > PARALLEL_SIZE).map(bodies, pass);
}

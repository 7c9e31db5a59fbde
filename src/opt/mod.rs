//! The optimiser: one pass a file, in the order that [`optimise`] gives.
//!
//! No pass changes what a program prints, or whether and after which output it fails.

mod algebra;
mod aliases;
mod constant_globals;
mod control_flow;
mod dead_code;
mod dead_functions;
mod duplicate;
mod hoist;
mod if_conversion;
mod inline;
mod interval;
mod merge_output;
mod needless_roots;
mod peel_loops;
mod promote;
mod propagate;
mod ranges;
mod reuse_loads;
mod rotate_loops;
mod simplify;
mod tail_calls;
mod thread_jumps;

use rayon::prelude::*;

use crate::mir::{self, Constant, Function, Module};
use aliases::Aliases;

/// What will execute the result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    Machine,
    /// An interpreter in which every instruction costs the same, and whose integers may be only 32
    /// bits wide. No intermediate value may arise that the source did not compute.
    Interpreter,
}

impl Goal {
    /// Whether a folded constant can be written down for this goal.
    fn can_express(self, constant: &Constant) -> bool {
        self == Goal::Machine || constant.as_float().is_none_or(f64::is_finite)
    }
}

/// What a pass over one function may know about the rest.
struct Context {
    goal: Goal,
    aliases: Aliases,
}

/// Below this many instructions, starting threads costs more than it saves.
const PARALLEL_SIZE: usize = 5_000;

pub(crate) fn optimise(module: &mut Module, goal: Goal) {
    dead_functions::run(module);
    constant_globals::run(module);
    needless_roots::run(module);
    let context = &Context { goal, aliases: Aliases::new(module) };
    each_function(module, "clean", |function| clean(function, context));
    if goal == Goal::Machine {
        tail_calls::run(module);
    }
    inline::run(module, goal, |function| clean(function, context));
    dead_functions::run(module);
    let context = &Context { goal, aliases: Aliases::new(module) };
    each_function(module, "branches", |function| {
        if thread_jumps::run(function) {
            clean(function, context);
        }
        if ranges::run(function, goal) {
            clean(function, context);
        }
        if goal == Goal::Machine && if_conversion::run(function) {
            control_flow::run(function);
        }
    });
    each_function(module, "loops", |function| {
        if hoist::run(function, context) | rotate_loops::run(function, goal) {
            clean(function, context);
        }
        if goal == Goal::Machine && peel_loops::run(function, &context.aliases) {
            clean(function, context);
        }
    });
    dead_functions::run(module);
    each_function(module, "output", merge_output::run);
}

/// The passes that tidy up after the front ends and after every larger change.
fn clean(function: &mut Function, context: &Context) {
    // A variable whose address was taken may turn out not to need one.
    for _ in 0..2 {
        promote::run(function);
        propagate::run(function, context.goal);
        control_flow::run(function);
        let freed_a_slot = simplify::run(function, context);
        reuse_loads::run(function, &context.aliases);
        dead_code::run(function);
        control_flow::run(function);
        if !freed_a_slot {
            break;
        }
    }
}

fn each_function(module: &mut Module, stage: &str, pass: impl Fn(&mut Function) + Sync) {
    let mut bodies: Vec<_> =
        module.functions.values_mut().filter(|function| !function.blocks.is_empty()).collect();
    if bodies.len() > 1
        && bodies.iter().map(|function| function.size()).sum::<usize>() > PARALLEL_SIZE
    {
        bodies.par_iter_mut().for_each(|function| pass(function));
    } else {
        bodies.into_iter().for_each(pass);
    }
    debug_assert_eq!(mir::verify(module), Ok(()), "after the stage `{stage}`");
}

//! The optimiser: one pass a file, in the order that [`optimise`] gives.
//!
//! No pass changes what a program prints, or whether and after which output it fails. The one
//! exception is a stack overflow: inlining and tail calls change how deep a program can recurse.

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

use crate::mir::{self, Constant, Declarations, Function, Module};
use crate::parallel::Cores;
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
    /// Only debug builds verify.
    declarations: Option<Declarations>,
}

impl Context {
    fn new(module: &Module, goal: Goal) -> Self {
        let declarations = cfg!(debug_assertions).then(|| Declarations::of(module));
        Self { goal, aliases: Aliases::new(module), declarations }
    }

    /// Runs a pass over one function, and verifies what it leaves.
    #[track_caller]
    fn apply<R>(&self, function: &mut Function, pass: impl FnOnce(&mut Function) -> R) -> R {
        let result = pass(function);
        self.verify(function);
        result
    }

    #[track_caller]
    fn verify(&self, function: &Function) {
        if let Some(declarations) = &self.declarations {
            assert_eq!(declarations.verify(function), Ok(()));
        }
    }
}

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

//! The optimisation passes. Each has before-and-after test cases in `tests/passes/NAME.mir`.

pub(super) mod constant_globals;
pub(super) mod control_flow;
pub(super) mod dead_code;
pub(super) mod dead_functions;
pub(super) mod hoist;
pub(super) mod if_conversion;
pub(super) mod inline;
pub(super) mod merge_output;
pub(super) mod peel_loops;
pub(super) mod promote;
pub(super) mod promote_elements;
pub(super) mod promote_globals;
pub(super) mod propagate;
pub(super) mod ranges;
pub(super) mod reuse_loads;
pub(super) mod rotate_loops;
pub(super) mod simplify;
pub(super) mod split_loops;
pub(super) mod tail_calls;
pub(super) mod thread_jumps;
pub(super) mod unroll_loops;
pub(super) mod vectorise;
pub(super) mod version_loops;

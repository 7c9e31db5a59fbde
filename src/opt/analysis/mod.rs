//! Analyses, which inspect code without changing it. Those that the verifier or the back ends also
//! need are in `mir`: control flow, the call graph, loop counters and block frequency.

pub(super) mod aliases;
pub(super) mod countable_loops;
mod interval;
pub(super) mod linear;
pub(super) mod ranges;
pub(super) mod speculation;

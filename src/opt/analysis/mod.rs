//! What can be found out about code without changing it. What the verifier or the back ends need
//! too is in `mir`: control flow, the call graph, counted loops and heat.

pub(super) mod aliases;
pub(super) mod countable_loops;
mod interval;
pub(super) mod linear;
pub(super) mod ranges;
pub(super) mod speculation;

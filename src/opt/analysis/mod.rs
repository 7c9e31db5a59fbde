//! What can be found out about code without changing it. Control flow and the call graph are in
//! `mir`, since the verifier and the back ends need them too.

pub(super) mod aliases;
pub(super) mod counted_loops;
mod interval;
pub(super) mod ranges;
pub(super) mod speculation;

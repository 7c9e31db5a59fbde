//! Linear integer arithmetic.

mod lattice;
mod search;
mod simplex;
mod system;

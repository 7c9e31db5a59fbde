//! Code that the front ends share: tokens, chumsky helpers, error repair, scopes and diagnostics.

pub(crate) mod builder;
pub(super) mod characters;
pub(super) mod expectation;
pub(crate) mod lexemes;
pub(crate) mod lints;
pub(super) mod nesting;
pub(crate) mod operators;
pub(crate) mod repair;
pub(crate) mod scopes;
pub(super) mod skipped;
pub(crate) mod tokens;
pub(crate) mod tree;
pub(super) mod unknown_names;

/// Runs one step of a recursion over a tree, growing the stack if necessary. Nesting is limited,
/// but a chain of operators or of `else if` arms forms a tree that is as deep as the chain is long.
pub(crate) fn descend<R>(step: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 4 << 20, step)
}

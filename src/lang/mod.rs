//! The front ends. Each has a lexer, a chumsky parser, a syntax tree, a checker that produces a
//! typed tree, and a lowering to the shared IR. They depend neither on each other nor on any back
//! end.

pub(crate) mod calc;
pub(crate) mod ifj20;
pub(crate) mod index;
pub(crate) mod llvm;
mod lowering;
pub(crate) mod reader;
pub(crate) mod syntax;
pub(crate) mod udf;

//! The front end for LLVM IR.

#![allow(dead_code, reason = "the driver does not use this front end yet")]

mod ast;
mod check;
mod format;
mod lexer;
mod parser;
mod subset;
mod syntax_errors;
mod typed;
mod types;

//! The front end for LLVM IR.

#![allow(dead_code, reason = "the driver does not use this front end yet")]

mod ast;
mod check;
mod format;
mod lexer;
mod lower;
mod parser;
mod subset;
mod syntax_errors;
mod trace;
mod trees;
mod typed;
mod types;
mod undefined;

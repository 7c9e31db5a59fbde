//! These tests check UDF's 32-bit target. The `programs` and `random` modules check what programs
//! print on it.

mod building;
mod course_compiler;
mod library;
mod listings;

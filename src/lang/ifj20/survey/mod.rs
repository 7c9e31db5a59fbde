//! The [survey](crate::lang::survey) of an IFJ20 program.

mod aspect;
mod spelling;

/// The course specifies 64 bits, but its interpreter has 32.
const WIDE_INT: &str = "an int beyond 32 bits";

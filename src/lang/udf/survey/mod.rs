//! The [survey](crate::lang::survey) of a UDF program of one file.

mod aspect;
mod spelling;
mod structure;

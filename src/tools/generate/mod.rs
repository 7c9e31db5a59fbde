//! Writes test programs: small and fair ones for students' compilers, and hard ones for our own.

mod calculator;
mod choices;
mod context;
mod features;
mod ifj20;
pub mod rulings;
mod twin;
mod udf;

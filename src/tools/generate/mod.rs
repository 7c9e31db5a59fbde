//! Writes test programs.

pub mod calculator;
mod features;
pub mod ifj20;
mod twin;
pub mod udf;

pub use twin::Twin;

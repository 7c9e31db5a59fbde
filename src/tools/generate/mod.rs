//! Writes test programs.

pub mod calculator;
#[allow(dead_code, reason = "the generators will use it")]
mod choices;
mod features;
pub mod ifj20;
mod twin;
pub mod udf;

pub use twin::Twin;

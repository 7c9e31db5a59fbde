//! Writes test programs: small and fair ones for students' compilers, and hard ones for our own.

mod calculator;
mod catalogue;
mod choices;
mod context;
mod course;
mod damage;
mod features;
mod ifj20;
pub mod rulings;
mod text;
mod twin;
mod udf;

pub(crate) use catalogue::PlacedFault;
pub(crate) use choices::Record;
pub(crate) use course::{Case, Course, Program};
pub(crate) use text::{indented, words};

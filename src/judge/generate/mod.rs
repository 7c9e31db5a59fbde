//! Generates test programs: small, well-defined ones for students' compilers, and large, demanding
//! ones for advcalc's own tests.

mod calculator;
mod catalogue;
mod choices;
mod context;
mod course;
pub mod differential;
mod ifj20;
mod mutation;
mod oracle;
mod swarm;
mod text;
mod udf;

pub(crate) use catalogue::{ErrorFamily, PlantedError};
pub(crate) use choices::ChoiceRecord;
pub(crate) use course::{Case, Course, TestProgram};
pub(crate) use text::{indented, split_tokens};

//! UDF's 32-bit target. What programs print on it is tested with the other routes.

mod building;
mod course_compiler;
mod library;
mod listings;

//! Polynomials over the integers.

mod interval;
mod polynomial;
mod value;

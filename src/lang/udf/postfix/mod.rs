//! The course's own target: code for its stack machine, Postfix, and the i386 assembly that this
//! expands into. It is made from the typed tree and not from MIR, so that it reads like a student's.

mod builder;
mod generate;
mod instruction;
mod symbols;
mod text;
mod yasm;

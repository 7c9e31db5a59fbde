//! This binary contains the tests that use advcalc from outside. They share one binary because each
//! test binary has to link Cranelift.

mod bits;
mod call_stacks;
mod command_line;
mod debugger;
mod diagnostics;
#[cfg(target_arch = "x86_64")]
mod disassembly;
mod encodings;
mod equiv;
mod explorer;
mod extensions;
mod formatter;
mod formulas;
mod i386;
mod interpreter;
mod judge;
mod language_server;
mod languages;
mod layers;
mod limits;
mod llvm;
mod llvm_bugs;
mod machines;
mod manual;
mod memory;
mod memory_limits;
mod modules;
mod origins;
mod output_files;
mod pointer_errors;
mod programs;
mod prompt;
mod random;
mod rows;
mod stages;
mod support;
mod syntax_errors;
mod tables;

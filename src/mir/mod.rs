//! MIR, the intermediate representation that all languages and back ends share. It is typed SSA,
//! with block parameters instead of phi nodes.
//!
//! A front end keeps each source variable in a [`Slot`] or a [`Global`]. The optimiser promotes
//! slots to SSA values.

mod ancestors;
mod builder;
mod builtin;
pub(crate) mod call_graph;
pub(crate) mod dominators;
pub(crate) mod evaluate;
pub(crate) mod flow;
pub(crate) mod frequency;
mod function;
mod instruction;
pub(crate) mod loop_counters;
mod origin;
mod outline;
#[cfg(test)]
pub(crate) mod parse;
mod print;
mod roots;
mod trap;
mod types;
mod value;
mod verify;

use cranelift_entity::{PrimaryMap, entity_impl};

pub(crate) use builder::Builder;
pub(crate) use builtin::Builtin;
pub(crate) use function::{
    Block, BlockData, Edge, Function, Linkage, Signature, Slot, SlotData, Terminator,
};
pub(crate) use instruction::{
    Access, BinaryOperator, Callee, Comparison, Instruction, Operation, Place, Results,
    UnaryOperator,
};
pub(crate) use origin::{Origin, OriginStep, Origins};
pub(crate) use outline::{Outline, SourceFunction, SourceGlobal, SourceType, SourceVariable};
pub(crate) use print::{function_listing, graphs, listing};
pub(crate) use roots::add_roots;
pub(crate) use trap::{Trap, TrapId, Traps};
pub(crate) use types::{Lane, Type, VECTOR_SIZE};
pub(crate) use value::{Constant, Substitution, Value};
pub(crate) use verify::{Declarations, verify};

/// A name from the source, kept so that generated code stays readable.
pub(crate) type Name = std::sync::Arc<str>;

/// The optimisation level. A program's output is the same at both, unless it runs out of stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Optimisation {
    /// `-O0`: every operation becomes machine code, as written.
    None,
    /// `-O1`: the program is optimised.
    Full,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FunctionId(u32);
entity_impl!(FunctionId, "function");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Global(u32);
entity_impl!(Global, "global");

/// A whole program, or one separately compiled part of one.
#[derive(Clone)]
pub(crate) struct Module {
    pub functions: PrimaryMap<FunctionId, Function>,
    pub globals: PrimaryMap<Global, GlobalData>,
    pub traps: Traps,
    pub origins: Origins,
    /// The source's functions and variables. This is empty for a language without functions.
    pub outline: Outline,
    /// The function where the program starts. It takes nothing and returns an `i32` exit status.
    pub entry: Option<FunctionId>,
    /// A function, without parameters or results, that runs before the entry of any module.
    pub initialiser: Option<FunctionId>,
    /// The exit status after an invalid memory access, or after running out of stack or memory.
    pub failure_status: u8,
}

#[derive(Clone)]
pub(crate) struct GlobalData {
    pub name: Name,
    pub linkage: Linkage,
    /// The initial value, which also determines the global's type.
    pub initial: Constant,
    pub origin: Origin,
}

impl Module {
    pub fn new(failure_status: u8) -> Self {
        Self {
            functions: PrimaryMap::new(),
            globals: PrimaryMap::new(),
            traps: Traps::new(failure_status),
            origins: Origins::default(),
            outline: Outline::default(),
            entry: None,
            initialiser: None,
            failure_status,
        }
    }

    /// Returns the functions that are defined in this module rather than imported.
    pub fn bodies(&self) -> impl Iterator<Item = &Function> {
        self.functions.values().filter(|function| !function.blocks.is_empty())
    }
}

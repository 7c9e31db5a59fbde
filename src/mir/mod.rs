//! The shared intermediate representation: typed SSA, with parameters on blocks instead of phis.
//!
//! A front end keeps each variable in a [`Slot`] or a [`Global`], as the source has it. The
//! optimiser turns slots into SSA values.

mod builder;
mod builtin;
pub(crate) mod call_graph;
pub(crate) mod evaluate;
pub(crate) mod flow;
mod function;
mod instruction;
mod origin;
mod print;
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
pub(crate) use origin::{Origin, Origins};
pub(crate) use print::listing;
pub(crate) use value::{Constant, Substitution, Type, Value};
pub(crate) use verify::{Declarations, verify};

use crate::source::Location;

/// A name from the source, kept so that generated code stays readable.
pub(crate) type Name = std::sync::Arc<str>;

/// How much the program is rewritten. Its output is the same, unless it runs out of stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Optimisation {
    /// `-O0`: every operation becomes machine code, as written.
    None,
    /// `-O1`
    Full,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FunctionId(u32);
entity_impl!(FunctionId, "function");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Global(u32);
entity_impl!(Global, "global");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct FaultId(u32);
entity_impl!(FaultId, "fault");

/// A whole program, or one separately compiled part of one.
#[derive(Clone)]
pub(crate) struct Module {
    pub functions: PrimaryMap<FunctionId, Function>,
    pub globals: PrimaryMap<Global, GlobalData>,
    pub faults: PrimaryMap<FaultId, FaultSite>,
    pub origins: Origins,
    /// Takes nothing and returns the exit status, an `i32`.
    pub entry: Option<FunctionId>,
    /// Runs before the entry of any module; takes and returns nothing.
    pub initialiser: Option<FunctionId>,
    /// An `i32` that holds the call's fault site while the runtime uses the program's pointers, and
    /// otherwise 0. A crash in the runtime's code is traced to the source by it.
    pub runtime_call_site: Option<Global>,
}

#[derive(Clone)]
pub(crate) struct GlobalData {
    pub name: Name,
    pub linkage: Linkage,
    /// It also gives the type.
    pub initial: Constant,
    pub origin: Origin,
}

/// A place where the program may stop with a run-time error.
#[derive(Clone)]
pub(crate) struct FaultSite {
    pub fault: Fault,
    pub status: u8,
    /// The place in the source and its line, if there is one.
    pub origin: Option<(Location, u32)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fault {
    StackOverflow,
    ZeroDivisor,
    MissingReturn,
    Coordinate { size: u32 },
    NegativeCount,
    BadPointer,
}

impl Fault {
    /// What happened. A text that ends in a space is completed by the offending value.
    pub fn description(self) -> String {
        match self {
            Fault::StackOverflow => "stack overflow".into(),
            Fault::ZeroDivisor => "division by zero".into(),
            Fault::MissingReturn => "the function ended without a `return`".into(),
            Fault::Coordinate { size } => {
                format!("a coordinate must be from 0 to {}, but it is ", size - 1)
            }
            Fault::NegativeCount => "`objects` needs a count of 0 or more, but it is ".into(),
            Fault::BadPointer => "use of a null or wild pointer".into(),
        }
    }
}

impl Module {
    /// Every module has this site, for recursion that the optimiser turned into a loop.
    pub const STACK_OVERFLOW: FaultId = FaultId(0);

    /// `failure_status` is the exit status after running out of stack or memory.
    pub fn new(failure_status: u8) -> Self {
        let mut faults = PrimaryMap::new();
        faults.push(FaultSite {
            fault: Fault::StackOverflow,
            status: failure_status,
            origin: None,
        });
        let (functions, globals) = (PrimaryMap::new(), PrimaryMap::new());
        Self {
            functions,
            globals,
            faults,
            origins: Origins::default(),
            entry: None,
            initialiser: None,
            runtime_call_site: None,
        }
    }

    pub fn failure_status(&self) -> u8 {
        self.faults[Self::STACK_OVERFLOW].status
    }
}

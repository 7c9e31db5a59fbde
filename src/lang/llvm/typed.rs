//! The typed tree of LLVM IR. Every name is resolved, and every value is an integer of a known
//! width or the pointer that an `alloca` returns.

use std::fmt::{self, Display};
use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::operators::{BinaryOperator, Predicate};
use crate::source::Span;

/// An index into [`Program::instructions`]. It also stands for the instruction's result.
pub(crate) type InstructionId = usize;
/// An index into [`Function::blocks`].
pub(super) type BlockId = usize;

#[derive(Default)]
pub(crate) struct Program {
    /// The instructions of all functions, in the order of the text.
    pub instructions: Vec<Instruction>,
    pub(super) functions: Vec<Function>,
    pub(super) main: Option<usize>,
    /// Whether `lli` may do something else than advcalc even if no behaviour is undefined. That
    /// holds if a version of LLVM rejects the file, and if the text names a target, has function
    /// attributes, uses `freeze`, or has a `main` without a result.
    pub may_differ_in_lli: bool,
}

pub(super) struct Function {
    pub name: Span,
    pub result: Option<Width>,
    pub parameters: Range<InstructionId>,
    /// The instructions of each block. The last one is the block's terminator.
    pub blocks: Vec<Range<InstructionId>>,
    /// Whether every loop is entered only through its first block.
    pub is_reducible: bool,
    pub span: Span,
}

pub(crate) struct Instruction {
    pub operation: Operation,
    /// The operands, except for labels and for the format of `printf`.
    pub operands: SmallVec<[Operand; 2]>,
    /// The width of the result, or `None` unless the result is an integer.
    pub width: Option<Width>,
    /// The name before `=`.
    pub name: Option<Span>,
    pub span: Span,
}

pub(crate) enum Operation {
    /// A parameter, which is listed with the instructions because it also defines a value.
    Parameter,
    Alloca,
    Load,
    Store,
    Binary(BinaryOperator, Flags),
    Compare(Predicate),
    Select,
    ZeroExtend,
    SignExtend,
    Truncate,
    Freeze,
    /// A `phi`, with the block that each operand comes from. The blocks are in ascending order.
    Phi(Box<[BlockId]>),
    /// A call of the function with this index.
    Call(usize),
    FunnelShiftLeft,
    FunnelShiftRight,
    /// A call of `printf`, with one operand for each conversion.
    Print(Arc<[Piece]>),
    /// A call or a memory access that LLVM 19 accepts, but whose behaviour is always undefined.
    MismatchedCall,
    OversizedAccess,
    Jump(BlockId),
    Branch([BlockId; 2]),
    Return,
    Unreachable,
}

/// A part of the format of `printf`.
pub(crate) enum Piece {
    Text(Arc<Vec<u8>>),
    Conversion(Conversion),
}

/// A conversion that prints one integer, such as `%d`.
pub(crate) struct Conversion {
    /// The conversion as a C string, rewritten so that it takes a 64-bit argument. `%c` is
    /// unchanged.
    pub widened: Vec<u8>,
    /// The number of low bits of the argument that are printed.
    pub width: Width,
    pub is_signed: bool,
}

/// The promises that an instruction makes. If one is broken, the result is poison.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Flags {
    pub nsw: bool,
    pub nuw: bool,
    pub exact: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Operand {
    pub value: Value,
    /// The width of the integer or, for a pointer, the width that is loaded or stored.
    pub width: Width,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Value {
    /// A literal, sign-extended from its width.
    Constant(i64),
    Result(InstructionId),
}

/// The number of bits of an integer type of the subset.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) struct Width(u8);

impl Width {
    pub const I1: Self = Self(1);
    pub const I8: Self = Self(8);
    pub const I16: Self = Self(16);
    pub const I32: Self = Self(32);
    pub const I64: Self = Self(64);

    pub fn of(bits: u64) -> Option<Self> {
        matches!(bits, 1 | 8 | 16 | 32 | 64).then_some(Self(bits as u8))
    }

    pub fn bits(self) -> u32 {
        self.0.into()
    }

    /// Returns the low bits of `value`, sign-extended.
    pub fn wrap(self, value: i64) -> i64 {
        value << (64 - self.0) >> (64 - self.0)
    }

    pub fn smallest(self) -> i64 {
        i64::MIN >> (64 - self.0)
    }
}

impl Display for Width {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "i{}", self.0)
    }
}

impl Program {
    /// Returns the instruction that contains the byte at `offset`.
    pub fn instruction_at(&self, offset: u32) -> InstructionId {
        self.instructions.partition_point(|instruction| instruction.span.end <= offset)
    }

    /// Returns the name of a result without its `%` and quotes, if the instruction is in `main`.
    pub fn name_in_main<'t>(&self, id: InstructionId, text: &'t [u8]) -> Option<&'t [u8]> {
        let is_in_main = self.functions[self.main?].instructions().contains(&id);
        let name = self.instructions[id].name.filter(|_| is_in_main)?.of(text);
        let ([_, b'"', name @ .., b'"'] | [_, name @ ..] | name) = name;
        Some(name)
    }

    pub(super) fn function_of(&self, id: InstructionId) -> &Function {
        &self.functions
            [self.functions.partition_point(|function| function.instructions().end <= id)]
    }
}

impl Operand {
    /// Returns the instruction whose result this is, or `None` for a literal.
    pub fn instruction(&self) -> Option<InstructionId> {
        if let Value::Result(id) = self.value { Some(id) } else { None }
    }
}

impl Function {
    pub fn instructions(&self) -> Range<InstructionId> {
        self.parameters.start..self.blocks.last().map_or(self.parameters.end, |last| last.end)
    }
}

impl Instruction {
    /// Returns the blocks that a terminator can continue with.
    pub(super) fn successors(&self) -> &[BlockId] {
        match &self.operation {
            Operation::Jump(target) => std::slice::from_ref(target),
            Operation::Branch(targets) => targets,
            _ => &[],
        }
    }
}

impl Operation {
    /// Returns the opcode, or a similar word if the operation has none of its own.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Parameter => "parameter",
            Self::Alloca => "alloca",
            Self::Load => "load",
            Self::Store => "store",
            Self::Binary(operator, _) => operator.name(),
            Self::Compare(predicate) => predicate.name(),
            Self::Select => "select",
            Self::ZeroExtend => "zext",
            Self::SignExtend => "sext",
            Self::Truncate => "trunc",
            Self::Freeze => "freeze",
            Self::Phi(_) => "phi",
            Self::Call(_) => "call",
            Self::FunnelShiftLeft => "fshl",
            Self::FunnelShiftRight => "fshr",
            Self::Print(_) => "printf",
            Self::MismatchedCall => "mismatched_call",
            Self::OversizedAccess => "oversized_access",
            Self::Jump(_) | Self::Branch(_) => "br",
            Self::Return => "ret",
            Self::Unreachable => "unreachable",
        }
    }
}

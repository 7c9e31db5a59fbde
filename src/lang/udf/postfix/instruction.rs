//! The instructions of the Postfix machine that UDF needs. `docs/postfix.md` describes them.

use crate::lang::syntax::operators::{Arithmetic, Relation};
use crate::listing::{FunctionName, Listing};
use crate::source::Location;

/// The Postfix code of one source file.
pub(crate) struct Module {
    pub(super) lines: Vec<Line>,
}

pub(super) enum Line {
    /// The function that the following lines belong to, if any.
    Function(Option<FunctionName>),
    /// The source location that the following lines were generated from.
    Source(Location),
    /// A heading for code that does not come from any single source line.
    Heading(&'static str),
    Instruction(Instruction),
}

impl Module {
    /// Records each line's function and source location in `listing`, and calls `write` to print
    /// the line.
    pub(super) fn write_into(&self, listing: &mut Listing, write: impl Fn(&Line, &mut Listing)) {
        for line in &self.lines {
            match line {
                Line::Function(name) => listing.enter(name.clone()),
                Line::Source(location) => listing.set_provenance(Some((*location).into())),
                Line::Heading(_) => listing.enter(None),
                Line::Instruction(_) => {}
            }
            write(line, listing);
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Label {
    Numbered(u32),
    Named(String),
}

/// The size of a value on the stack and in memory.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Width {
    /// An `int`, a string, a pointer or a tensor.
    Word,
    /// A `real`.
    Double,
}

pub(super) const WORD_SIZE: i32 = 4;
pub(super) const DOUBLE_SIZE: i32 = 8;

#[derive(Clone, Copy)]
pub(super) enum Segment {
    Text,
    Data,
    ReadOnly,
    Zeroed,
}

#[derive(Clone, Copy)]
pub(super) enum SymbolKind {
    Function,
    Object,
}

pub(super) enum Instruction {
    Segment(Segment),
    Align,
    Label(Label),
    Global(Label, SymbolKind),
    Extern(Label),

    StaticInt(i32),
    StaticDouble(f64),
    StaticAddress(Label),
    /// The bytes of a string, without the terminating NUL.
    StaticString(Vec<u8>),
    StaticSpace(u64),

    Int(i32),
    Double(f64),
    GlobalAddress(Label),
    LoadGlobal(Label),
    StoreGlobal(Label),
    /// The address of a local. As in the next two variants, the field is a frame pointer offset.
    LocalAddress(i32),
    LoadLocal(i32),
    StoreLocal(i32),
    Load(Width),
    /// Pops an address, then pops a value and stores it at that address.
    Store(Width),

    Duplicate(Width),
    Swap(Width),
    /// Drops this many bytes.
    Trash(i32),
    /// Pops a number of bytes, and allocates that many on the stack.
    Allocate,
    StackPointer,

    Negate(Width),
    /// Binary arithmetic. `Remainder` is not available for reals.
    Arithmetic(Arithmetic, Width),
    BitwiseAnd,
    Compare(Relation),
    UnsignedLess,
    /// Compares two reals, and pushes -1, 0 or 1. The result is -1 if either is a NaN.
    CompareDoubles,
    IntToDouble,

    Jump(Label),
    JumpIfZero(Label),
    JumpIfNotZero(Label),
    /// Creates a stack frame with this many bytes of locals.
    Enter(i32),
    Leave,
    Return,
    Call(Label),
    SetResult(Width),
    FetchResult(Width),
}

pub(super) const ADD: Instruction = Instruction::Arithmetic(Arithmetic::Add, Width::Word);
pub(super) const SUBTRACT: Instruction = Instruction::Arithmetic(Arithmetic::Subtract, Width::Word);
pub(super) const MULTIPLY: Instruction = Instruction::Arithmetic(Arithmetic::Multiply, Width::Word);

impl Width {
    pub fn size(self) -> i32 {
        match self {
            Width::Word => WORD_SIZE,
            Width::Double => DOUBLE_SIZE,
        }
    }
}

impl Instruction {
    /// Returns the change in the size of the operand stack, in bytes. The frame and the memory that
    /// `ALLOC` reserves do not count as operands.
    pub fn stack_effect(&self) -> i32 {
        use Instruction::*;
        match *self {
            Int(_) | GlobalAddress(_) | LoadGlobal(_) | LocalAddress(_) | LoadLocal(_)
            | StackPointer => WORD_SIZE,
            StoreGlobal(_) | StoreLocal(_) | Allocate | BitwiseAnd | Compare(_) | UnsignedLess
            | JumpIfZero(_) | JumpIfNotZero(_) => -WORD_SIZE,
            Double(_) => DOUBLE_SIZE,
            Duplicate(width) | FetchResult(width) => width.size(),
            Arithmetic(_, width) | SetResult(width) => -width.size(),
            Load(width) => width.size() - WORD_SIZE,
            Store(width) => -width.size() - WORD_SIZE,
            Trash(bytes) => -bytes,
            CompareDoubles => WORD_SIZE - 2 * DOUBLE_SIZE,
            IntToDouble => DOUBLE_SIZE - WORD_SIZE,
            Segment(_) | Align | Label(_) | Global(..) | Extern(_) | StaticInt(_)
            | StaticDouble(_) | StaticAddress(_) | StaticString(_) | StaticSpace(_) | Swap(_)
            | Negate(_) | Jump(_) | Enter(_) | Leave | Return | Call(_) => 0,
        }
    }
}

//! The instructions of the Postfix machine that UDF needs. `docs/postfix.md` lists their meanings.

use crate::lang::syntax::operators::{Arithmetic, Relation};
use crate::listing::{FunctionName, Listing};
use crate::source::Location;

/// One file's code.
pub(crate) struct Module {
    pub(super) lines: Vec<Line>,
}

pub(super) enum Line {
    /// What follows belongs to this function, or to none.
    Function(Option<FunctionName>),
    /// What follows was made from this part of the source.
    Source(Location),
    /// A heading for code that no one line accounts for.
    Heading(&'static str),
    Instruction(Instruction),
}

impl Module {
    /// Ties the listing to the source, and has `write` spell out the remarks and instructions.
    pub(super) fn write_into(&self, listing: &mut Listing, write: impl Fn(&Line, &mut Listing)) {
        for line in &self.lines {
            match line {
                Line::Function(name) => listing.enter(name.clone()),
                Line::Source(location) => listing.come_from(Some((*location).into())),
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

/// What a value takes on the stack and in memory.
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
    /// Without its final NUL.
    StaticString(Vec<u8>),
    StaticSpace(u64),

    Int(i32),
    Double(f64),
    GlobalAddress(Label),
    LoadGlobal(Label),
    StoreGlobal(Label),
    /// These three have an offset from the frame pointer.
    LocalAddress(i32),
    LoadLocal(i32),
    StoreLocal(i32),
    Load(Width),
    /// The address is on top of the value.
    Store(Width),

    Duplicate(Width),
    Swap(Width),
    /// Drops this many bytes.
    Trash(i32),
    /// Takes a number of bytes, and lowers the stack by as many.
    Allocate,
    StackPointer,

    Negate(Width),
    /// Reals have no remainder.
    Arithmetic(Arithmetic, Width),
    BitwiseAnd,
    Compare(Relation),
    UnsignedLess,
    /// Gives -1, 0 or 1, and -1 if either real is a NaN.
    CompareDoubles,
    IntToDouble,

    Jump(Label),
    JumpIfZero(Label),
    JumpIfNotZero(Label),
    /// Opens a frame with this many bytes of locals.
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
    /// By how many bytes it makes the operands grow. A frame and what `ALLOC` reserves are none.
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

//! The instruction set.

/// The kind of operand that an opcode takes at one position.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum OperandKind {
    Variable,
    /// A variable or a constant.
    Symbol,
    Label,
    Type,
}

/// An operator on one or two values, shared by the three-address and stack instructions.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    DivideIntegers,
    Less,
    Greater,
    Equal,
    And,
    Or,
    ByteAt,
    CharacterAt,
    Not,
    IntToFloat,
    FloatToInt,
    /// Rounds to the nearest int, with ties to even.
    RoundToEven,
    RoundToOdd,
    IntToCharacter,
    Length,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Opcode {
    Move,
    DefineVariable,
    CreateFrame,
    PushFrame,
    PopFrame,
    Call,
    Return,
    Push,
    Pop,
    Clear,
    Unary(Operator),
    Binary(Operator),
    UnaryOnStack(Operator),
    BinaryOnStack(Operator),
    Concatenate,
    SetCharacter,
    Type,
    Label,
    Jump,
    JumpIf { equal: bool },
    JumpIfOnStack { equal: bool },
    Exit,
    Read,
    Write,
    DebugPrint,
    Break,
    Groot,
}

pub(super) const OPCODES: [(&str, Opcode); 61] = {
    use Opcode::*;
    use Operator::*;
    [
        ("MOVE", Move),
        ("DEFVAR", DefineVariable),
        ("CREATEFRAME", CreateFrame),
        ("PUSHFRAME", PushFrame),
        ("POPFRAME", PopFrame),
        ("CALL", Call),
        ("RETURN", Return),
        ("PUSHS", Push),
        ("POPS", Pop),
        ("CLEARS", Clear),
        ("ADD", Binary(Add)),
        ("SUB", Binary(Subtract)),
        ("MUL", Binary(Multiply)),
        ("DIV", Binary(Divide)),
        ("IDIV", Binary(DivideIntegers)),
        ("LT", Binary(Less)),
        ("GT", Binary(Greater)),
        ("EQ", Binary(Equal)),
        ("AND", Binary(And)),
        ("OR", Binary(Or)),
        ("STRI2INT", Binary(ByteAt)),
        ("GETCHAR", Binary(CharacterAt)),
        ("NOT", Unary(Not)),
        ("INT2FLOAT", Unary(IntToFloat)),
        ("FLOAT2INT", Unary(FloatToInt)),
        ("INT2CHAR", Unary(IntToCharacter)),
        ("STRLEN", Unary(Length)),
        ("ADDS", BinaryOnStack(Add)),
        ("SUBS", BinaryOnStack(Subtract)),
        ("MULS", BinaryOnStack(Multiply)),
        ("DIVS", BinaryOnStack(Divide)),
        ("IDIVS", BinaryOnStack(DivideIntegers)),
        ("LTS", BinaryOnStack(Less)),
        ("GTS", BinaryOnStack(Greater)),
        ("EQS", BinaryOnStack(Equal)),
        ("ANDS", BinaryOnStack(And)),
        ("ORS", BinaryOnStack(Or)),
        ("STRI2INTS", BinaryOnStack(ByteAt)),
        ("NOTS", UnaryOnStack(Not)),
        ("INT2FLOATS", UnaryOnStack(IntToFloat)),
        ("FLOAT2INTS", UnaryOnStack(FloatToInt)),
        ("INT2CHARS", UnaryOnStack(IntToCharacter)),
        ("CONCAT", Concatenate),
        ("SETCHAR", SetCharacter),
        ("TYPE", Type),
        ("LABEL", Label),
        ("JUMP", Jump),
        ("JUMPIFEQ", JumpIf { equal: true }),
        ("JUMPIFNEQ", JumpIf { equal: false }),
        ("JUMPIFEQS", JumpIfOnStack { equal: true }),
        ("JUMPIFNEQS", JumpIfOnStack { equal: false }),
        ("EXIT", Exit),
        ("READ", Read),
        ("WRITE", Write),
        ("DPRINT", DebugPrint),
        ("BREAK", Break),
        ("FLOAT2R2EINT", Unary(RoundToEven)),
        ("FLOAT2R2OINT", Unary(RoundToOdd)),
        ("FLOAT2R2EINTS", UnaryOnStack(RoundToEven)),
        ("FLOAT2R2OINTS", UnaryOnStack(RoundToOdd)),
        ("GROOT", Groot),
    ]
};

pub(crate) fn specified_opcodes() -> impl Iterator<Item = &'static str> {
    OPCODES.iter().filter(|(_, opcode)| opcode.is_specified()).map(|&(name, _)| name)
}

/// Looks up an opcode in any letter case. Returns its usual spelling too.
pub(super) fn find_opcode(word: &[u8]) -> Option<(&'static str, Opcode)> {
    OPCODES.iter().copied().find(|(name, _)| name.as_bytes().eq_ignore_ascii_case(word))
}

impl Opcode {
    /// Returns false for the few instructions that the course's interpreter has, but its
    /// specification lacks.
    pub fn is_specified(self) -> bool {
        match self {
            Self::Unary(operator) | Self::UnaryOnStack(operator) => {
                !matches!(operator, Operator::RoundToEven | Operator::RoundToOdd)
            }
            _ => self != Self::Groot,
        }
    }

    pub fn operands(self) -> &'static [OperandKind] {
        use OperandKind::{Label, Symbol, Type, Variable};
        match self {
            Self::DefineVariable | Self::Pop => &[Variable],
            Self::Move | Self::Unary(_) | Self::Type => &[Variable, Symbol],
            Self::Binary(_) | Self::Concatenate | Self::SetCharacter => &[Variable, Symbol, Symbol],
            Self::Push | Self::Exit | Self::Write | Self::DebugPrint => &[Symbol],
            Self::Call | Self::Label | Self::Jump | Self::JumpIfOnStack { .. } => &[Label],
            Self::JumpIf { .. } => &[Label, Symbol, Symbol],
            Self::Read => &[Variable, Type],
            Self::CreateFrame
            | Self::PushFrame
            | Self::PopFrame
            | Self::Return
            | Self::Clear
            | Self::Break
            | Self::Groot => &[],
            Self::UnaryOnStack(_) | Self::BinaryOnStack(_) => &[],
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Frame {
    /// The global frame, which also contains the constants.
    Global,
    Local,
    Temporary,
}

#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub frame: Frame,
    /// The index of a fixed slot or of a local name, or the position of a label. The type operand
    /// of `READ` is a fixed slot that contains a value of that type.
    pub index: u32,
}

/// The position of an undefined label. Such a label is an error only if the jump is taken.
pub(super) const NO_POSITION: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Instruction {
    pub opcode: Opcode,
    pub operands: [Operand; 3],
}

//! The syntax tree of LLVM IR. A name, a literal or an attribute is only its span. A list of
//! attributes has one span for each attribute or reference to a group.

use super::lexer::Token;
use super::operators::{BinaryOperator, Predicate};
use super::types::Type;
use crate::source::Span;

#[derive(Clone, Copy)]
pub(super) enum Item<'a> {
    /// `source_filename`, `target triple` or `target datalayout`. `kind` is the word before `=`.
    Setting {
        kind: Token,
        value: Span,
        span: Span,
    },
    Constant(Constant<'a>),
    Function(Function<'a>),
    AttributeGroup {
        number: Span,
        attributes: &'a [Span],
        span: Span,
    },
    Invalid(Span),
}

/// A global constant, such as `@text = constant [3 x i8] c"hi\00"`.
#[derive(Clone, Copy)]
pub(super) struct Constant<'a> {
    pub name: Span,
    pub initialiser: Operand<'a>,
    pub alignments: &'a [Span],
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(super) struct Function<'a> {
    /// The header, or `None` if it has a syntax error.
    pub header: Option<&'a Header<'a>>,
    pub header_span: Span,
    /// The body, or `None` for a `declare`.
    pub body: Option<&'a [Statement<'a>]>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(super) struct Header<'a> {
    pub linkage: Option<Span>,
    pub result: Attributed<'a>,
    pub name: Span,
    pub parameters: &'a [Parameter<'a>],
    pub is_variadic: bool,
    pub attributes: &'a [Span],
}

#[derive(Clone, Copy)]
pub(super) struct Parameter<'a> {
    pub declared: Attributed<'a>,
    pub name: Option<Span>,
}

/// The type of a parameter, an argument or a result, with its attributes.
#[derive(Clone, Copy)]
pub(super) struct Attributed<'a> {
    pub ty: &'a WrittenType<'a>,
    pub attributes: &'a [Span],
}

#[derive(Clone, Copy)]
pub(super) struct WrittenType<'a> {
    pub ty: Type<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(super) struct Statement<'a> {
    /// The label, or the name before `=`.
    pub name: Option<Span>,
    pub kind: StatementKind<'a>,
    /// The span of the opcode. A label or an invalid statement has its first token here.
    pub opcode: Span,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(super) enum StatementKind<'a> {
    Label,
    Alloca {
        ty: &'a WrittenType<'a>,
        count: Option<Operand<'a>>,
        alignments: &'a [Span],
    },
    Load {
        ty: &'a WrittenType<'a>,
        pointer: Operand<'a>,
        alignments: &'a [Span],
    },
    Store {
        operands: [Operand<'a>; 2],
        alignments: &'a [Span],
    },
    Binary {
        operator: BinaryOperator,
        flags: &'a [Span],
        operands: [Operand<'a>; 2],
    },
    Compare(Predicate, [Operand<'a>; 2]),
    Select(&'a [Operand<'a>; 3]),
    Cast(Operand<'a>, &'a WrittenType<'a>),
    Freeze(Operand<'a>),
    /// A `phi`, with each incoming value and the name of its block.
    Phi(&'a WrittenType<'a>, &'a [(Operand<'a>, Span)]),
    Call(&'a Call<'a>),
    Jump(Operand<'a>),
    Branch(&'a [Operand<'a>; 3]),
    Return(Option<Operand<'a>>),
    Unreachable,
    /// Text with a syntax error, and the kind of the token where its opcode should be.
    Invalid(Option<Token>),
}

#[derive(Clone, Copy)]
pub(super) struct Call<'a> {
    /// The type after `call`, which is either the callee's whole type or only its result type.
    pub declared: Attributed<'a>,
    pub callee: Value<'a>,
    pub arguments: &'a [(Attributed<'a>, Value<'a>)],
    pub attributes: &'a [Span],
}

/// A value and the type that is written for it. Two operands may share one written type.
#[derive(Clone, Copy)]
pub(super) struct Operand<'a> {
    pub ty: &'a WrittenType<'a>,
    pub value: Value<'a>,
}

#[derive(Clone, Copy)]
pub(super) struct Value<'a> {
    pub kind: ValueKind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(super) enum ValueKind<'a> {
    Local,
    Global,
    Integer,
    Boolean,
    /// A constant such as `c"hi\00"`, with the span of its quoted part.
    String(Span),
    Address(&'a Address<'a>),
}

/// A constant `getelementptr`.
#[derive(Clone, Copy)]
pub(super) struct Address<'a> {
    pub element: &'a WrittenType<'a>,
    pub base: Operand<'a>,
    pub indices: &'a [Operand<'a>],
}

impl<'a> Statement<'a> {
    /// Returns whether the statement ends a block, or probably would without its syntax error.
    pub fn is_terminator(&self) -> bool {
        use StatementKind::*;
        matches!(self.kind, Jump(_) | Branch(_) | Return(_) | Unreachable)
            || matches!(self.kind, Invalid(Some(Token::Br | Token::Ret)))
    }

    /// Returns the operands in the order in which they are written, except for a call's callee.
    pub fn operands(&self) -> Vec<Operand<'a>> {
        use StatementKind::*;
        match self.kind {
            Label | Unreachable | Invalid(_) => Vec::new(),
            Alloca { count: operand, .. } | Return(operand) => Vec::from_iter(operand),
            Load { pointer: operand, .. } | Cast(operand, _) | Freeze(operand) | Jump(operand) => {
                vec![operand]
            }
            Store { operands, .. } | Binary { operands, .. } | Compare(_, operands) => {
                operands.into()
            }
            Select(operands) | Branch(operands) => operands.into(),
            Phi(_, incoming) => incoming.iter().map(|&(operand, _)| operand).collect(),
            Call(call) => call.operands().collect(),
        }
    }
}

impl<'a> Call<'a> {
    pub fn result_type(&self) -> Type<'a> {
        let declared = self.declared.ty.ty;
        declared.as_function().map_or(declared, |(result, _)| result)
    }

    pub fn operands(&self) -> impl Iterator<Item = Operand<'a>> {
        self.arguments.iter().map(|&(declared, value)| Operand { ty: declared.ty, value })
    }
}

//! The syntax tree.

pub(super) use crate::lang::syntax::builder::Name;
pub(super) use crate::lang::syntax::operators::{Operator, Prefix};
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Type {
    Int,
    Float,
    String,
    Bool,
}

impl std::fmt::Display for Type {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Type::Int => "int",
            Type::Float => "float64",
            Type::String => "string",
            Type::Bool => "bool",
        })
    }
}

#[derive(Clone, Copy)]
pub(super) enum Item<'a> {
    Function(Function<'a>),
    /// It does not parse; these are the names in its first line.
    Faulty(&'a [Name<'a>]),
}

#[derive(Clone, Copy)]
pub(super) struct Function<'a> {
    pub name: Name<'a>,
    pub parameters: &'a [Field<'a>],
    pub results: &'a [Field<'a>],
    pub body: Block<'a>,
}

/// A parameter or a result. Only a result can lack a name.
#[derive(Clone, Copy)]
pub(super) struct Field<'a> {
    pub name: Option<Name<'a>>,
    pub of: Type,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(super) struct Block<'a> {
    pub statements: &'a [Statement<'a>],
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(super) struct Statement<'a> {
    pub kind: StatementKind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(super) enum StatementKind<'a> {
    Define(&'a [Name<'a>], &'a [Expression<'a>]),
    Assign(&'a [Name<'a>], &'a [Expression<'a>]),
    Compound(Name<'a>, Operator, &'a Expression<'a>),
    Call(&'a Call<'a>),
    If {
        arms: &'a [(Expression<'a>, Block<'a>)],
        otherwise: Option<Block<'a>>,
    },
    For(&'a For<'a>),
    Return(&'a [Expression<'a>]),
    /// It does not parse; it may have been meant to define these names.
    Faulty(&'a [Name<'a>]),
}

#[derive(Clone, Copy)]
pub(super) struct For<'a> {
    pub start: Option<Statement<'a>>,
    pub condition: Expression<'a>,
    pub step: Option<Statement<'a>>,
    pub body: Block<'a>,
}

#[derive(Clone, Copy)]
pub(super) struct Expression<'a> {
    pub kind: ExpressionKind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(super) enum ExpressionKind<'a> {
    Literal(Literal<'a>),
    Name(Name<'a>),
    Call(&'a Call<'a>),
    Parentheses(&'a Expression<'a>),
    Prefix(Prefix, &'a Expression<'a>),
    Binary(Operator, &'a [Expression<'a>; 2]),
}

#[derive(Clone, Copy)]
pub(super) enum Literal<'a> {
    Int(i64),
    Float(f64),
    String(&'a [u8]),
    Bool(bool),
}

#[derive(Clone, Copy)]
pub(super) struct Call<'a> {
    pub callee: Name<'a>,
    pub arguments: &'a [Expression<'a>],
    pub span: Span,
}

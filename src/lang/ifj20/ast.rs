//! The syntax tree of IFJ20. Its nodes are allocated in an arena.

pub(crate) use crate::lang::syntax::builder::Name;
use crate::lang::syntax::descend;
pub(crate) use crate::lang::syntax::operators::{Operator, Prefix};
use crate::lang::syntax::skipped;
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Type {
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

pub(crate) type Skipped<'a> = skipped::Skipped<'a, Block<'a>>;

#[derive(Clone, Copy)]
pub(crate) enum Item<'a> {
    Function(Function<'a>),
    Invalid(&'a Skipped<'a>),
}

#[derive(Clone, Copy)]
pub(crate) struct Function<'a> {
    pub name: Name<'a>,
    pub parameters: &'a [Field<'a>],
    pub results: &'a [Field<'a>],
    pub body: Block<'a>,
}

/// A parameter or a result. Only a result can lack a name.
#[derive(Clone, Copy)]
pub(crate) struct Field<'a> {
    pub name: Option<Name<'a>>,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(crate) struct Block<'a> {
    pub statements: &'a [Statement<'a>],
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(crate) struct Statement<'a> {
    pub kind: StatementKind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(crate) enum StatementKind<'a> {
    Define(&'a [Name<'a>], &'a [Expression<'a>]),
    Assign(&'a [Name<'a>], &'a [Expression<'a>]),
    Compound(Name<'a>, Operator, &'a Expression<'a>),
    Call(&'a Call<'a>),
    If { arms: &'a [(Expression<'a>, Block<'a>)], otherwise: Option<Block<'a>> },
    For(&'a For<'a>),
    Return(&'a [Expression<'a>]),
    Invalid(&'a Skipped<'a>),
}

#[derive(Clone, Copy)]
pub(crate) struct For<'a> {
    pub start: Option<Statement<'a>>,
    pub condition: Expression<'a>,
    pub step: Option<Statement<'a>>,
    pub body: Block<'a>,
}

#[derive(Clone, Copy)]
pub(crate) struct Expression<'a> {
    pub kind: ExpressionKind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(crate) enum ExpressionKind<'a> {
    Literal(Literal<'a>),
    Name(Name<'a>),
    Call(&'a Call<'a>),
    Parentheses(&'a Expression<'a>),
    Prefix(Prefix, &'a Expression<'a>),
    Binary(Operator, &'a [Expression<'a>; 2]),
}

#[derive(Clone, Copy)]
pub(crate) enum Literal<'a> {
    Int(i64),
    Float(f64),
    String(&'a [u8]),
    Bool(bool),
}

#[derive(Clone, Copy)]
pub(crate) struct Call<'a> {
    pub callee: Name<'a>,
    pub arguments: &'a [Expression<'a>],
    pub span: Span,
}

impl<'a> Item<'a> {
    pub fn function(&self) -> Option<&Function<'a>> {
        if let Item::Function(function) = self { Some(function) } else { None }
    }
}

impl<'a> Block<'a> {
    /// Visits each statement, including those in nested blocks and in the clauses of a `for`.
    pub fn visit(&self, visitor: &mut dyn FnMut(&'a Statement<'a>)) {
        for statement in self.statements {
            visitor(statement);
            if let StatementKind::For(header) = statement.kind {
                header.start.iter().chain(&header.step).for_each(&mut *visitor);
            }
            descend(|| statement.blocks().iter().for_each(|block| block.visit(visitor)));
        }
    }
}

impl<'a> Statement<'a> {
    /// Returns the blocks that belong directly to this statement.
    pub fn blocks(&self) -> Vec<Block<'a>> {
        match self.kind {
            StatementKind::If { arms, otherwise } => {
                arms.iter().map(|&(_, block)| block).chain(otherwise).collect()
            }
            StatementKind::For(header) => vec![header.body],
            _ => Vec::new(),
        }
    }

    /// Returns this statement's outermost expressions, excluding those of nested statements.
    pub fn expressions(&self) -> Vec<&'a Expression<'a>> {
        use StatementKind::*;
        match self.kind {
            Define(_, values) | Assign(_, values) | Return(values) => values.iter().collect(),
            Compound(_, _, value) => vec![value],
            Call(call) => call.arguments.iter().collect(),
            If { arms, .. } => arms.iter().map(|(condition, _)| condition).collect(),
            For(header) => vec![&header.condition],
            Invalid(_) => Vec::new(),
        }
    }
}

impl<'a> Expression<'a> {
    pub fn operands(&self) -> &'a [Expression<'a>] {
        use ExpressionKind::*;
        match self.kind {
            Literal(_) | Name(_) => &[],
            Call(call) => call.arguments,
            Parentheses(only) | Prefix(_, only) => std::slice::from_ref(only),
            Binary(_, operands) => operands,
        }
    }
}

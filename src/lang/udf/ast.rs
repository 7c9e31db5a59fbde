//! The abstract syntax tree that the parser builds. All nodes are allocated in an arena.

use super::types::Type;
pub(crate) use crate::lang::syntax::builder::Name;
pub(crate) use crate::lang::syntax::operators::{Operator, Prefix};
use crate::lang::syntax::skipped;
use crate::source::Span;

pub(crate) type Skipped<'a> = skipped::Skipped<'a, Statement<'a>>;

#[derive(Clone, Copy)]
pub(crate) enum Item<'a> {
    Variable(Qualifier, Variable<'a>),
    Function(Qualifier, Function<'a>),
    Invalid(&'a Skipped<'a>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Qualifier {
    Private,
    Public,
    Forward,
}

/// A type as it is written in the source.
#[derive(Clone, Copy)]
pub(crate) struct WrittenType<'a> {
    /// The type, or `None` for `auto`.
    pub ty: Option<Type<'a>>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(crate) struct Variable<'a> {
    pub written: WrittenType<'a>,
    pub name: Name<'a>,
    pub initialiser: Option<&'a Expression<'a>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Function<'a> {
    pub result: WrittenType<'a>,
    pub name: Name<'a>,
    pub parameters: &'a [Variable<'a>],
    /// The body, which is always a block, or `None` if the function is only declared.
    pub body: Option<&'a Statement<'a>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Statement<'a> {
    pub kind: StatementKind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(crate) enum StatementKind<'a> {
    /// A local declaration. The parser accepts one anywhere, and the checker rejects it unless it
    /// is at the start of a block.
    Declare(&'a Variable<'a>),
    Evaluate(&'a Expression<'a>),
    Write {
        items: &'a [Expression<'a>],
        ends_line: bool,
    },
    Break,
    Continue,
    Return(Option<&'a Expression<'a>>),
    If {
        arms: &'a [(Expression<'a>, Statement<'a>)],
        otherwise: Option<&'a Statement<'a>>,
    },
    For(&'a For<'a>),
    Block(&'a [Statement<'a>]),
    Invalid(&'a Skipped<'a>),
}

/// A `for` loop. Its first clause is in either `variables` or `start`, and the other is empty.
#[derive(Clone, Copy)]
pub(crate) struct For<'a> {
    pub variables: &'a [Variable<'a>],
    pub start: &'a [Expression<'a>],
    pub conditions: &'a [Expression<'a>],
    pub steps: &'a [Expression<'a>],
    pub body: Statement<'a>,
}

#[derive(Clone, Copy)]
pub(crate) struct Expression<'a> {
    pub kind: ExpressionKind<'a>,
    pub span: Span,
}

type Operand<'a> = &'a Expression<'a>;

#[derive(Clone, Copy)]
pub(crate) enum ExpressionKind<'a> {
    Int(i32),
    Real(f64),
    String(&'a [u8]),
    Null,
    Input,
    Name(Name<'a>),
    Call(Name<'a>, &'a [Expression<'a>]),
    Parentheses(Operand<'a>),
    Tensor(&'a [Expression<'a>]),
    Objects(Operand<'a>),
    SizeOf(Operand<'a>),
    Suffix(Operand<'a>, Suffix<'a>),
    Prefix(Prefix, Operand<'a>),
    Binary(Operator, Operand<'a>, Operand<'a>),
    Contract(Operand<'a>, Operand<'a>),
    Assign(Operand<'a>, Operand<'a>),
}

#[derive(Clone, Copy)]
pub(crate) enum Suffix<'a> {
    Index(Operand<'a>),
    Cell(&'a [Expression<'a>]),
    Address,
    Capacity,
    Rank,
    Dimensions,
    Dimension(Operand<'a>),
    Reshape(&'a [u32]),
}

impl<'a> Item<'a> {
    pub fn name(&self) -> Option<Name<'a>> {
        match *self {
            Item::Variable(_, Variable { name, .. }) | Item::Function(_, Function { name, .. }) => {
                Some(name)
            }
            Item::Invalid(_) => None,
        }
    }
}

impl Qualifier {
    pub fn as_str(self) -> &'static str {
        match self {
            Qualifier::Private => "private",
            Qualifier::Public => "public",
            Qualifier::Forward => "forward",
        }
    }
}

impl std::fmt::Display for WrittenType<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.ty {
            Some(ty) => ty.fmt(formatter),
            None => formatter.write_str("auto"),
        }
    }
}

impl Variable<'_> {
    pub fn span(&self) -> Span {
        self.written
            .span
            .to(self.initialiser.map_or(self.name.span, |initialiser| initialiser.span))
    }
}

impl<'a> Expression<'a> {
    pub fn without_parentheses(&'a self) -> &'a Self {
        if let ExpressionKind::Parentheses(inner) = self.kind {
            inner.without_parentheses()
        } else {
            self
        }
    }

    /// Returns the direct operands in source order.
    pub fn operands(&self) -> impl Iterator<Item = &'a Expression<'a>> {
        use ExpressionKind::*;
        let (first, rest): (_, &[_]) = match self.kind {
            Int(_) | Real(_) | String(_) | Null | Input | Name(_) => (None, &[]),
            Call(_, items) | Tensor(items) => (None, items),
            Suffix(left, self::Suffix::Index(right) | self::Suffix::Dimension(right))
            | Binary(_, left, right)
            | Contract(left, right)
            | Assign(left, right) => (Some(left), std::slice::from_ref(right)),
            Suffix(tensor, self::Suffix::Cell(coordinates)) => (Some(tensor), coordinates),
            Parentheses(only)
            | Objects(only)
            | SizeOf(only)
            | Prefix(_, only)
            | Suffix(only, _) => (Some(only), &[]),
        };
        first.into_iter().chain(rest)
    }

    /// Returns the name of this kind of node in the course's XML format, without `_node`.
    pub fn construct_name(&self) -> &'static str {
        use crate::lang::syntax::operators::Relation::*;
        match self.kind {
            ExpressionKind::Int(_) => "integer",
            ExpressionKind::Real(_) => "double",
            ExpressionKind::String(_) => "string",
            ExpressionKind::Null => "nullptr",
            ExpressionKind::Input => "input",
            ExpressionKind::Name(_) => "variable",
            ExpressionKind::Call(..) => "function_call",
            ExpressionKind::Parentheses(inner) => inner.construct_name(),
            ExpressionKind::Tensor(_) => "tensor",
            ExpressionKind::Objects(_) => "objects",
            ExpressionKind::SizeOf(_) => "sizeof",
            ExpressionKind::Contract(..) => "tensor_contraction",
            ExpressionKind::Assign(..) => "assignment",
            ExpressionKind::Suffix(_, suffix) => match suffix {
                Suffix::Index(_) => "index",
                Suffix::Cell(_) => "tensor_index",
                Suffix::Address => "address_of",
                Suffix::Capacity => "tensor_capacity",
                Suffix::Rank => "tensor_rank",
                Suffix::Dimensions => "tensor_dims",
                Suffix::Dimension(_) => "tensor_dim",
                Suffix::Reshape(_) => "tensor_reshape",
            },
            ExpressionKind::Prefix(Prefix::Plus, _) => "unary_plus",
            ExpressionKind::Prefix(Prefix::Minus, _) => "unary_minus",
            ExpressionKind::Prefix(Prefix::Not, _) => "not",
            ExpressionKind::Binary(operator, ..) => match operator {
                Operator::ADD => "add",
                Operator::SUBTRACT => "sub",
                Operator::MULTIPLY => "mul",
                Operator::DIVIDE => "div",
                Operator::REMAINDER => "mod",
                Operator::Compare(Equal) => "eq",
                Operator::Compare(NotEqual) => "ne",
                Operator::Compare(Less) => "lt",
                Operator::Compare(LessOrEqual) => "le",
                Operator::Compare(Greater) => "gt",
                Operator::Compare(GreaterOrEqual) => "ge",
                Operator::And => "and",
                Operator::Or => "or",
            },
        }
    }

    /// Returns whether the expression is a place (an lvalue): it can be assigned and has an
    /// address.
    pub fn is_place(&self) -> bool {
        matches!(
            self.kind,
            ExpressionKind::Name(_) | ExpressionKind::Suffix(_, Suffix::Index(_) | Suffix::Cell(_))
        )
    }
}

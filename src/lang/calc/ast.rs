//! The syntax tree. Its nodes are stored in an arena, so they are cheap to allocate, and dropping
//! even a tree that is 200,000 levels deep needs no recursion.

use crate::lang::syntax::operators::Relation;
use crate::source::Span;

#[derive(Clone, Copy)]
pub(crate) enum Statement<'a> {
    /// An assignment. `x += 1` and `x++` have the same tree as `x = x + 1`.
    Assign {
        name: Span,
        value: &'a Expression<'a>,
    },
    /// An assignment that starts with a type or with a word such as `let`, which is at `start`.
    Declare {
        start: Span,
        ty: &'a Type<'a>,
        name: Span,
        value: &'a Expression<'a>,
    },
    Define(&'a Definition<'a>),
    Print(&'a Expression<'a>),
    /// A statement with a syntax error. If it starts like an assignment, `name` is its target.
    Invalid {
        name: Option<Span>,
        span: Span,
    },
}

/// The definition of a function, `name(parameters) = body`.
#[derive(Clone, Copy)]
pub(crate) struct Definition<'a> {
    pub name: Span,
    pub parameters: &'a [Span],
    pub body: &'a Expression<'a>,
}

#[derive(Clone, Copy)]
pub(crate) struct Expression<'a> {
    pub kind: ExpressionKind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(crate) enum ExpressionKind<'a> {
    /// A literal. The text of a literal or a name is read from the source, at the expression's
    /// span.
    Number,
    /// The 1 that `++` adds.
    One,
    Name,
    Parentheses(&'a Expression<'a>),
    Call {
        name: Span,
        arguments: &'a [&'a Expression<'a>],
    },
    Prefix(Prefix, &'a Expression<'a>),
    Cast(&'a Type<'a>, &'a Expression<'a>),
    /// A type of several words as the argument of `sizeof`. A single word is parsed as a name.
    Type(&'a Type<'a>),
    Binary(Operator, &'a Expression<'a>, &'a Expression<'a>),
    /// A bit slice, `operand[high:low]` or `operand[high]`.
    Slice {
        operand: &'a Expression<'a>,
        bounds: &'a Bounds<'a>,
    },
    /// The new value of `x` after `x[high:low] = field`.
    Insert {
        operand: &'a Expression<'a>,
        bounds: &'a Bounds<'a>,
        field: &'a Expression<'a>,
    },
    Conditional {
        condition: &'a Expression<'a>,
        if_true: &'a Expression<'a>,
        if_false: &'a Expression<'a>,
    },
}

#[derive(Clone, Copy)]
pub(crate) struct Bounds<'a> {
    pub high: &'a Expression<'a>,
    pub low: Option<&'a Expression<'a>>,
}

/// A type as the program writes it, such as `unsigned long`.
#[derive(Clone, Copy)]
pub(crate) struct Type<'a> {
    pub words: &'a [Span],
    /// Whether the type is written in C's syntax, in which a narrow value is promoted to `int`.
    pub is_c: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Prefix {
    Negate,
    Complement,
    Not,
}

#[derive(Clone, Copy)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    ShiftLeft,
    ShiftRight,
    And,
    Xor,
    Or,
    Compare(Relation),
    LogicalAnd,
    LogicalOr,
}

impl Statement<'_> {
    pub fn span(&self) -> Span {
        match *self {
            Self::Assign { name, value } => name.to(value.span),
            Self::Declare { start, value, .. } => start.to(value.span),
            Self::Define(definition) => definition.name.to(definition.body.span),
            Self::Print(value) => value.span,
            Self::Invalid { span, .. } => span,
        }
    }
}

impl Expression<'_> {
    pub fn for_each_operand(&self, mut visit: impl FnMut(&Self)) {
        use ExpressionKind::*;
        match self.kind {
            Number | One | Name | Type(_) => {}
            Parentheses(operand) | Prefix(_, operand) | Cast(_, operand) => visit(operand),
            Call { arguments, .. } => arguments.iter().copied().for_each(visit),
            Binary(_, left, right) => [left, right].into_iter().for_each(visit),
            Slice { operand, bounds } => {
                [operand, bounds.high].into_iter().chain(bounds.low).for_each(visit)
            }
            Insert { field, bounds, .. } => {
                [field, bounds.high].into_iter().chain(bounds.low).for_each(visit)
            }
            Conditional { condition, if_true, if_false } => {
                [condition, if_true, if_false].into_iter().for_each(visit)
            }
        }
    }

    pub fn without_parentheses(&self) -> &Self {
        let mut expression = self;
        while let ExpressionKind::Parentheses(inner) = expression.kind {
            expression = inner;
        }
        expression
    }
}

impl Type<'_> {
    pub fn span(&self) -> Span {
        self.words[0].to(self.words[self.words.len() - 1])
    }
}

impl Prefix {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Negate => "-",
            Self::Complement => "~",
            Self::Not => "!",
        }
    }
}

impl Operator {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
            Self::Power => "**",
            Self::ShiftLeft => "<<",
            Self::ShiftRight => ">>",
            Self::And => "&",
            Self::Xor => "^",
            Self::Or => "|",
            Self::Compare(relation) => ["==", "!=", "<", "<=", ">", ">="][relation as usize],
            Self::LogicalAnd => "&&",
            Self::LogicalOr => "||",
        }
    }
}

//! The typed tree of IFJ20, in which names are resolved and all operands have valid types.

pub(crate) use super::ast::{Literal, Operator, Type};
use crate::lang::syntax::scopes::Declared;
use crate::source::Span;

/// An index into [`Function::variables`].
pub(crate) type Variable = usize;

pub(crate) struct Function<'a> {
    pub name: &'a str,
    /// The function's variables: first the parameters, then any named results, then the locals.
    pub variables: Vec<Declared<'a, Type>>,
    pub parameter_count: usize,
    pub results: Vec<Type>,
    pub has_named_results: bool,
    pub body: &'a [Statement<'a>],
    pub name_span: Span,
    pub closing_brace: Span,
}

#[derive(Clone, Copy)]
pub(crate) struct Statement<'a> {
    pub kind: StatementKind<'a>,
    pub span: Span,
}

/// The kinds of statement. In a list of expressions, a call represents all of its results.
#[derive(Clone, Copy)]
pub(crate) enum StatementKind<'a> {
    /// An assignment. A `None` target discards its value, and a call statement has no targets.
    Assign(&'a [Option<Variable>], &'a [Expression<'a>]),
    If {
        arms: &'a [(Expression<'a>, &'a [Statement<'a>])],
        otherwise: &'a [Statement<'a>],
    },
    /// A loop. The last clause of the `for` header is appended to `body`.
    For {
        start: Option<&'a Statement<'a>>,
        condition: &'a Expression<'a>,
        body: &'a [Statement<'a>],
    },
    Return(&'a [Expression<'a>]),
}

#[derive(Clone, Copy)]
pub(crate) struct Expression<'a> {
    pub kind: ExpressionKind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(crate) enum ExpressionKind<'a> {
    Literal(Literal<'a>),
    Variable(Variable),
    Call(Callee, &'a [Expression<'a>]),
    Negate(&'a Expression<'a>),
    Not(&'a Expression<'a>),
    Binary(Operator, &'a [Expression<'a>; 2]),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Callee {
    /// A user-defined function, identified by its index in the program.
    Function(usize),
    Builtin(Builtin),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Builtin {
    Print,
    Input(Type),
    IntToFloat,
    FloatToInt,
    Length,
    Substring,
    ByteAt,
    FromByte,
}

/// The name, operation, parameter types and result types of each built-in function. `print` accepts
/// any arguments.
pub(crate) const BUILTINS: [(&str, Builtin, &[Type], &[Type]); 11] = {
    use Type::*;
    [
        ("print", Builtin::Print, &[], &[]),
        ("inputs", Builtin::Input(String), &[], &[String, Int]),
        ("inputi", Builtin::Input(Int), &[], &[Int, Int]),
        ("inputf", Builtin::Input(Float), &[], &[Float, Int]),
        ("inputb", Builtin::Input(Bool), &[], &[Bool, Int]),
        ("int2float", Builtin::IntToFloat, &[Int], &[Float]),
        ("float2int", Builtin::FloatToInt, &[Float], &[Int]),
        ("len", Builtin::Length, &[String], &[Int]),
        ("substr", Builtin::Substring, &[String, Int, Int], &[String, Int]),
        ("ord", Builtin::ByteAt, &[String, Int], &[Int, Int]),
        ("chr", Builtin::FromByte, &[Int], &[String, Int]),
    ]
};

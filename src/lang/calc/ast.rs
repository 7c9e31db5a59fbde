//! The syntax tree, stored flat in postfix order: each node follows its operands. A pass is then a
//! loop with a stack, however long an expression is.

use std::ops::Range;

use crate::lang::syntax::operators::Relation;
use crate::source::Span;

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub kind: NodeKind,
    /// For an operator, only its own token.
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(super) enum NodeKind {
    Number,
    Name,
    Prefix(Prefix),
    Operator(Operator),
    /// Stands between two operands, where the code must choose whether to evaluate the second.
    Fork(Fork),
    /// `a && b` or `a || b`.
    Logical,
    /// `c ? a : b`
    Conditional,
    /// A number between square brackets, which is no value.
    Bound,
    /// `e[n]` or `e[high:low]`. The span has only the brackets and what is in them.
    Slice {
        bounds: u8,
    },
    Parentheses,
    /// The span starts with the function's name.
    Call {
        arguments: u32,
    },
}

#[derive(Clone, Copy)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    And,
    Xor,
    Or,
    Compare(Relation),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fork {
    /// `&&`
    And,
    /// `||`
    Or,
    /// `?`
    Then,
    /// `:`
    Otherwise,
}

#[derive(Clone, Copy)]
pub(super) enum Prefix {
    Negate,
    Complement,
    Not,
}

/// The lines of one piece of a file.
#[derive(Default)]
pub(super) struct Lines {
    pub nodes: Vec<Node>,
    pub statements: Vec<Statement>,
    pub count: u32,
}

pub(super) struct Statement {
    /// Counted from 1 in its piece.
    pub line: u32,
    /// The name that it assigns to. One that does not parse may still start like an assignment.
    pub target: Option<Span>,
    /// Its nodes, or if it does not parse, all its text.
    pub value: Result<Range<u32>, Span>,
}

impl Node {
    /// The function's name in a call.
    pub fn callee(self, text: &[u8]) -> Span {
        let is_in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_';
        let length = self.span.of(text).iter().take_while(is_in_name).count();
        Span { start: self.span.start, end: self.span.start + length as u32 }
    }
}

impl Lines {
    pub fn expression(&self, range: &Range<u32>) -> &[Node] {
        &self.nodes[range.start as usize..range.end as usize]
    }
}

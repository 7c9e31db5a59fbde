//! The syntax tree, stored flat in postfix order: each node follows its operands. A pass is then a
//! loop with a stack, however long an expression is.

use std::ops::Range;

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
    Operator(Operator),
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
    And,
    Or,
}

/// The lines of one piece of a file.
#[derive(Default)]
pub(super) struct Lines {
    pub nodes: Vec<Node>,
    pub lines: Vec<Line>,
}

pub(super) enum Line {
    Blank,
    Statement {
        target: Option<Span>,
        value: Range<u32>,
    },
    /// It does not parse. If it starts like an assignment, `target` is the name.
    Faulty {
        target: Option<Span>,
        span: Span,
    },
}

impl Node {
    /// The function's name in a call.
    pub fn callee(self, text: &[u8]) -> Span {
        let length =
            self.span.of(text).iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
        Span { start: self.span.start, end: self.span.start + length as u32 }
    }
}

impl Lines {
    pub fn expression(&self, range: &Range<u32>) -> &[Node] {
        &self.nodes[range.start as usize..range.end as usize]
    }
}

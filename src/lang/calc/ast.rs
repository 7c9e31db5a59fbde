//! The syntax tree, stored flat in postfix order: each node follows its operands. A pass is then a
//! loop with a stack, however long an expression is.

use std::ops::Range;

use crate::lang::syntax::tree::TreeWriter;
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

    pub fn write(&self, text: &[u8], writer: &mut TreeWriter) {
        for line in &self.lines {
            let Line::Statement { target, value } = line else { continue };
            let tree = Tree::new(text, self.expression(value));
            let root = tree.nodes.len() - 1;
            writer.line(
                if target.is_some() { "assign" } else { "print" },
                target.unwrap_or(tree.spans[root]).to(tree.spans[root]),
                |writer| {
                    target.iter().for_each(|name| writer.leaf(name.word(text)));
                    tree.write(root, writer);
                },
            );
        }
    }
}

/// One expression with its structure made explicit, for printing.
struct Tree<'a> {
    text: &'a [u8],
    nodes: &'a [Node],
    operands: Vec<Vec<usize>>,
    spans: Vec<Span>,
}

impl<'a> Tree<'a> {
    fn new(text: &'a [u8], nodes: &'a [Node]) -> Self {
        let (mut tree, mut stack) =
            (Self { text, nodes, operands: Vec::new(), spans: Vec::new() }, Vec::new());
        for (index, node) in nodes.iter().enumerate() {
            let count = match node.kind {
                NodeKind::Number | NodeKind::Name => 0,
                NodeKind::Parentheses => 1,
                NodeKind::Operator(_) => 2,
                NodeKind::Call { arguments } => arguments as usize,
            };
            let operands: Vec<usize> = stack.split_off(stack.len() - count);
            let is_operator = matches!(node.kind, NodeKind::Operator(_));
            tree.spans.push(if is_operator {
                tree.spans[operands[0]].to(tree.spans[operands[1]])
            } else {
                node.span
            });
            tree.operands.push(operands);
            stack.push(index);
        }
        tree
    }

    fn write(&self, index: usize, writer: &mut TreeWriter) {
        let node = self.nodes[index];
        let (kind, word) = match node.kind {
            NodeKind::Parentheses => return self.write(self.operands[index][0], writer),
            NodeKind::Number => ("number", node.span),
            NodeKind::Name => ("name", node.span),
            NodeKind::Operator(_) => ("binary", node.span),
            NodeKind::Call { .. } => ("call", node.callee(self.text)),
        };
        writer.node(kind, self.spans[index], |writer| {
            writer.leaf(word.word(self.text));
            self.operands[index].iter().for_each(|&operand| self.write(operand, writer));
        });
    }
}

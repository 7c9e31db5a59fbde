//! The syntax tree, as it is shown.

use super::IntegerType;
use super::ast::{Lines, Node, NodeKind, Statement};
use crate::lang::syntax::tree::TreeWriter;
use crate::runtime::number_parse;
use crate::source::Span;

/// With a type, it is the typed tree: all values have that one, and only a literal is converted.
pub(super) fn write(lines: &Lines, text: &[u8], of: Option<IntegerType>, writer: &mut TreeWriter) {
    for statement in &lines.statements {
        let Statement { target, value, .. } = statement;
        let value = match value {
            Ok(value) => value,
            &Err(span) => {
                writer.node("faulty", span, |_| {});
                continue;
            }
        };
        let tree = Tree::new(text, lines.expression(value), of);
        let root = tree.nodes.len() - 1;
        let kind = if target.is_some() { "assign" } else { "print" };
        let span = target.unwrap_or(tree.spans[root]).to(tree.spans[root]);
        writer.node(kind, span, |writer| {
            if let Some(name) = target {
                writer.word(name.word(text));
            }
            tree.write(root, writer);
        });
    }
}

/// One expression with its structure made explicit, for printing.
struct Tree<'a> {
    text: &'a [u8],
    nodes: &'a [Node],
    of: Option<IntegerType>,
    operands: Vec<Vec<usize>>,
    spans: Vec<Span>,
}

impl<'a> Tree<'a> {
    fn new(text: &'a [u8], nodes: &'a [Node], of: Option<IntegerType>) -> Self {
        let mut tree = Self { text, nodes, of, operands: Vec::new(), spans: Vec::new() };
        let mut stack = Vec::new();
        // In postfix order, the operands of a node are the last few that are still unclaimed.
        for (index, node) in nodes.iter().enumerate() {
            let count = match node.kind {
                NodeKind::Number | NodeKind::Name | NodeKind::Fork(_) | NodeKind::Bound => 0,
                NodeKind::Slice { bounds } => 1 + usize::from(bounds),
                NodeKind::Parentheses | NodeKind::Prefix(_) => 1,
                NodeKind::Operator(_) => 2,
                NodeKind::Logical => 3,
                NodeKind::Conditional => 5,
                NodeKind::Call { arguments } => arguments as usize,
            };
            let operands: Vec<usize> = stack.split_off(stack.len() - count);
            // An operator's node has only its own token.
            let mut whole = node.span;
            for &operand in &operands {
                whole.start = whole.start.min(tree.spans[operand].start);
                whole.end = whole.end.max(tree.spans[operand].end);
            }
            tree.spans.push(whole);
            tree.operands.push(operands);
            stack.push(index);
        }
        tree
    }

    fn write(&self, index: usize, writer: &mut TreeWriter) {
        let node = self.nodes[index];
        let (kind, word) = match node.kind {
            NodeKind::Parentheses => return self.write(self.operands[index][0], writer),
            NodeKind::Fork(_) | NodeKind::Bound => return writer.word(node.span.word(self.text)),
            NodeKind::Slice { .. } => ("slice", None),
            NodeKind::Logical => ("logical", None),
            NodeKind::Conditional => ("conditional", None),
            NodeKind::Number => ("number", Some(node.span)),
            NodeKind::Name => ("name", Some(node.span)),
            NodeKind::Prefix(_) => ("prefix", Some(node.span)),
            NodeKind::Operator(_) => ("binary", Some(node.span)),
            NodeKind::Call { .. } => ("call", Some(node.callee(self.text))),
        };
        writer.node(kind, self.spans[index], |writer| {
            if let Some(word) = word {
                writer.word(word.word(self.text));
            }
            self.operands[index].iter().for_each(|&operand| self.write(operand, writer));
            if let Some(of) = self.of {
                if let Some(value) = wrapped_literal(node, self.text, of) {
                    writer.word(format_args!("wraps to {value}"));
                }
                writer.of_type(of);
            }
        });
    }
}

/// The value of a literal, if that is not the number that is written.
fn wrapped_literal(node: Node, text: &[u8], of: IntegerType) -> Option<i128> {
    let NodeKind::Number = node.kind else { return None };
    let written = number_parse::literal(node.span.of(text), u64::MAX).ok()?;
    Some(of.number(of.wrap(written as i64))).filter(|&value| value != written.into())
}

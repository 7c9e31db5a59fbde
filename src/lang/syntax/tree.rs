//! The writer with which each front end builds the tree listings of `advcalc emit`.

use std::fmt::{Display, Write};

use super::descend;
use crate::listing::{FunctionName, Tree, TreeNode};
use crate::source::{Location, Span};

#[derive(Default)]
pub(crate) struct TreeWriter {
    tree: Tree,
    /// The index of the source file of the nodes that are written next.
    pub file: usize,
    function: Option<FunctionName>,
    /// The indices of the nodes whose children are being written, outermost first.
    open: Vec<usize>,
}

impl TreeWriter {
    pub fn node<R>(
        &mut self,
        kind: impl Display,
        span: Span,
        children: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let node = TreeNode {
            label: kind.to_string(),
            location: Location { file: self.file, span },
            depth: self.open.len(),
            function: self.function.clone(),
        };
        self.open.push(self.tree.nodes.len());
        self.tree.nodes.push(node);
        let result = descend(|| children(self));
        self.open.pop();
        result
    }

    /// Writes a node that covers all of `spans`. Writes nothing if `spans` is empty.
    pub fn group(
        &mut self,
        kind: &str,
        spans: impl Iterator<Item = Span>,
        children: impl FnOnce(&mut Self),
    ) {
        if let Some(span) = spans.reduce(Span::to) {
            self.node(kind, span, children);
        }
    }

    pub fn function(&mut self, name: &str, span: Span, children: impl FnOnce(&mut Self)) {
        self.function = Some(name.into());
        self.node("function", span, children);
        self.function = None;
    }

    /// Appends `text` to the label of the node whose children are being written.
    pub fn word(&mut self, text: impl Display) {
        if let Some(&node) = self.open.last() {
            let _ = write!(self.tree.nodes[node].label, " {text}");
        }
    }

    pub fn of_type(&mut self, ty: impl Display) {
        self.word(format_args!(": {ty}"));
    }

    pub fn finish(self) -> Tree {
        self.tree
    }
}

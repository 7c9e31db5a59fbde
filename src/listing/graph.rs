//! Boxes of text with arrows between them, and their notation for Graphviz.

use super::{FunctionName, Listing};
use crate::source::Source;

#[derive(Default)]
pub(crate) struct Graph {
    pub function: Option<FunctionName>,
    /// An edge that closes a cycle leads to an earlier node, or to its own, and no other edge does.
    pub nodes: Vec<Listing>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub from: usize,
    pub to: usize,
    /// For a side of a branch, the outcome that takes it.
    pub condition: Option<bool>,
}

/// One picture, with a frame round each function.
pub(crate) fn to_dot(graphs: &[Graph], sources: &[Source]) -> String {
    let mut text = String::from("digraph program {\n  ordering=out\n  fontname=monospace\n");
    text += "  node [shape=box, fontname=monospace]\n  edge [fontname=monospace]\n";
    for (number, Graph { function, nodes, edges }) in graphs.iter().enumerate() {
        text += &match function {
            Some(name) => format!(
                "  subgraph cluster_{number} {{\n    label=\"{}\"\n",
                escaped(&name.in_code)
            ),
            None => "  subgraph {\n".to_owned(),
        };
        for (index, node) in nodes.iter().enumerate() {
            // `\l` ends a line that is set flush left.
            let line = |line| format!("\"{}\\l\"", escaped(line));
            let lines: Vec<_> = node.annotated(sources).lines().map(line).collect();
            text += &format!("    n{number}_{index} [label={}]\n", lines.join("\n      + "));
        }
        for Edge { from, to, condition } in edges {
            let label = condition.map_or(String::new(), |outcome| format!(" [label={outcome}]"));
            text += &format!("    n{number}_{from} -> n{number}_{to}{label}\n");
        }
        text += "  }\n";
    }
    text + "}\n"
}

/// Graphviz refuses very long strings, and reads HTML's entities in any label.
fn escaped(line: &str) -> String {
    const MAX_LENGTH: usize = 120;
    let shown = super::clipped(line, MAX_LENGTH);
    shown.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

//! Directed graphs whose nodes are listings, and their output in Graphviz's DOT language.

use super::{FunctionName, Listing};
use crate::source::Source;

#[derive(Default)]
pub(crate) struct Graph {
    pub function: Option<FunctionName>,
    /// The nodes, ordered so that an edge closes a cycle exactly when `to <= from`.
    pub nodes: Vec<Listing>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub from: usize,
    pub to: usize,
    /// The value of the condition for which the edge is taken, if the edge leaves a branch.
    pub condition: Option<bool>,
}

/// Formats the graphs as a single DOT graph, with a frame around each function.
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
            // In DOT, `\l` ends a left-aligned line.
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

/// Truncates and escapes a line for a DOT label. Graphviz rejects very long strings, and interprets
/// HTML entities in every label.
fn escaped(line: &str) -> String {
    const MAX_LENGTH: usize = 120;
    let shown = super::clipped(line, MAX_LENGTH);
    shown.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

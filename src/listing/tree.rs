//! The displayed form of a syntax tree or a typed tree.

use super::{Annotation, Edge, FunctionName, Graph, Listing, Margin};
use crate::source::Location;

/// The depth beyond which lines are not indented further, so that the output stays linear in size.
pub(crate) const MAX_INDENT: usize = 100;

/// A tree as a list of nodes in preorder. The list is flat because dropping a deep recursive
/// structure could overflow the stack.
#[derive(Default)]
pub(crate) struct Tree {
    pub nodes: Vec<TreeNode>,
}

pub(crate) struct TreeNode {
    pub label: String,
    pub location: Location,
    /// The number of ancestors, which is 0 for a root.
    pub depth: usize,
    /// The function that the node defines or belongs to.
    pub function: Option<FunctionName>,
}

impl Tree {
    /// Returns the functions and their locations, ordered by file and then by position.
    pub fn functions(&self) -> impl Iterator<Item = (&FunctionName, Location)> {
        let roots = self.nodes.iter().filter(|node| node.depth == 0);
        roots.filter_map(|root| Some((root.function.as_ref()?, root.location)))
    }

    /// Returns an indented listing with one node on each line.
    pub fn listing(&self) -> Listing {
        let mut listing = Listing::new(Annotation { quote_prefix: None, margin: Margin::Spans });
        for TreeNode { label, location, depth, function } in &self.nodes {
            if *depth == 0 {
                listing.enter(function.clone());
            }
            listing.set_provenance(Some((*location).into()));
            listing.push_line(&format!("{:1$}{label}", "", 2 * MAX_INDENT.min(*depth)));
        }
        listing
    }

    /// Returns one graph for each function, and one for each sequence of other roots between them.
    pub fn graphs(&self) -> Vec<Graph> {
        let belong_together = |left: &TreeNode, right: &TreeNode| {
            right.depth > 0 || (left.function.is_none() && right.function.is_none())
        };
        self.nodes.chunk_by(belong_together).map(graph_of).collect()
    }
}

fn graph_of(nodes: &[TreeNode]) -> Graph {
    let mut graph = Graph { function: nodes[0].function.clone(), ..Graph::default() };
    let mut ancestors = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        ancestors.truncate(node.depth);
        graph.edges.extend(ancestors.last().map(|&from| Edge { from, to: index, condition: None }));
        ancestors.push(index);
        let mut label = Listing::new(Annotation::NONE);
        label.push_line(&node.label);
        graph.nodes.push(label);
    }
    graph
}

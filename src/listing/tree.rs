//! A syntax tree or a typed tree, as the nodes that are shown of it.

use super::{Annotation, FunctionName, Listing, Margin};
use crate::source::Location;

/// Deeper lines are not indented further, so that the text stays linear in size.
pub(crate) const DEEPEST_INDENT: usize = 100;

/// Each node comes before its children. The list is flat, since a tree may be too deep to drop.
#[derive(Default)]
pub(crate) struct Tree {
    pub nodes: Vec<TreeNode>,
}

pub(crate) struct TreeNode {
    pub label: String,
    pub location: Location,
    /// 0 for a root.
    pub depth: usize,
    /// The function that it is, or lies in.
    pub function: Option<FunctionName>,
}

impl Tree {
    /// One node a line.
    pub fn listing(&self) -> Listing {
        let mut listing = Listing::new(Annotation { quote_prefix: None, margin: Margin::Spans });
        for TreeNode { label, location, depth, function } in &self.nodes {
            if *depth == 0 {
                listing.enter(function.clone());
            }
            listing.come_from(Some((*location).into()));
            listing.push_line(&format!("{:1$}{label}", "", 2 * DEEPEST_INDENT.min(*depth)));
        }
        listing
    }
}

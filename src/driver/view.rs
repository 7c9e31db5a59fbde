//! One stage of a program, before it becomes text.

use crate::listing::{self, Graph, Listing};
use crate::source::Source;

pub(crate) enum View {
    Listing(Listing),
    Graphs(Vec<Graph>),
}

impl View {
    pub fn text(&self, sources: &[Source]) -> String {
        match self {
            View::Listing(listing) => listing.annotated(sources),
            View::Graphs(graphs) => listing::to_dot(graphs, sources),
        }
    }
}

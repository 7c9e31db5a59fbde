//! The control-flow graph of one function. The shared IR has its own analysis, but that one assumes
//! that every loop has a single entry, which LLVM IR does not promise.

use petgraph::algo::dominators;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;

use crate::lang::llvm::typed::BlockId;

#[derive(Default)]
pub(super) struct Flow {
    /// Each block's predecessors, once for each edge.
    pub predecessors: Vec<Vec<BlockId>>,
    /// For each reachable block, the range of preorder numbers of its subtree in the dominator
    /// tree.
    subtrees: Vec<Option<(usize, usize)>>,
    /// Whether every loop is entered only through its first block.
    pub is_reducible: bool,
}

impl Flow {
    /// Analyses a graph of at least one block, whose entry is block 0.
    pub fn new(block_count: usize, edges: &[(BlockId, BlockId)]) -> Self {
        let mut graph = DiGraph::<(), (), usize>::with_capacity(block_count, edges.len());
        let entry = NodeIndex::new(0);
        (0..block_count).for_each(|_| _ = graph.add_node(()));
        graph.extend_with_edges(edges);
        let mut search = DfsPostOrder::new(&graph, entry);
        let postorder = Vec::from_iter(std::iter::from_fn(|| search.next(&graph)));
        let tree = dominators::simple_fast(&graph, entry);
        let parent = |block| tree.immediate_dominator(block).map(NodeIndex::index);

        // A block comes before its dominators in postorder. So the sizes of the subtrees can be
        // summed in that order, and their ranges assigned in the reverse order.
        let mut sizes = vec![1; block_count];
        let mut positions = vec![0; block_count];
        for (position, &block) in postorder.iter().enumerate() {
            positions[block.index()] = position;
            if let Some(parent) = parent(block) {
                sizes[parent] += sizes[block.index()];
            }
        }
        let mut subtrees = vec![None; block_count];
        let mut next_free = vec![0; block_count];
        for &block in postorder.iter().rev() {
            let size = sizes[block.index()];
            let start = parent(block).map_or(0, |parent| {
                next_free[parent] += size;
                next_free[parent] - size
            });
            subtrees[block.index()] = Some((start, start + size));
            next_free[block.index()] = start + 1;
        }

        let mut flow =
            Self { predecessors: vec![Vec::new(); block_count], subtrees, is_reducible: true };
        for &(from, to) in edges {
            flow.predecessors[to].push(from);
            let goes_back = positions[to] >= positions[from];
            flow.is_reducible &= !goes_back || flow.dominates(to, from);
        }
        flow
    }

    pub fn is_reachable(&self, block: BlockId) -> bool {
        self.subtrees[block].is_some()
    }

    /// Returns whether every path to `block` passes through `dominator`. That includes the case in
    /// which there is no path to `block`.
    pub fn dominates(&self, dominator: BlockId, block: BlockId) -> bool {
        self.subtrees[block].is_none_or(|(position, _)| {
            self.subtrees[dominator].is_some_and(|(start, end)| (start..end).contains(&position))
        })
    }
}

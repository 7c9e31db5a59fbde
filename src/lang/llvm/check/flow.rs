//! The control-flow graph of one function. The shared IR has its own analysis, but that one assumes
//! that every loop has a single entry, which LLVM IR does not promise.

use petgraph::algo::dominators;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;

use crate::lang::llvm::typed::BlockId;
use crate::mir::ancestors::Ancestors;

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
        let mut order = Vec::from_iter(std::iter::from_fn(|| Some(search.next(&graph)?.index())));
        order.reverse();
        let mut positions = vec![usize::MAX; block_count];
        order.iter().enumerate().for_each(|(position, &block)| positions[block] = position);
        let mut predecessors = vec![Vec::new(); block_count];
        edges.iter().for_each(|&(from, to)| predecessors[to].push(from));

        // If the graph is reducible, a block's immediate dominator is the lowest common ancestor of
        // its earlier predecessors.
        let mut tree = Ancestors::with_root(order.len());
        let mut parents = vec![0; block_count];
        for &block in &order[1..] {
            let earlier = predecessors[block].iter().map(|&from| positions[from]);
            let earlier = earlier.filter(|&from| from < positions[block]).map(|from| from as u32);
            let parent = earlier.reduce(|left, right| tree.lowest_common(left, right)).unwrap_or(0);
            tree.add_child_of(parent);
            parents[block] = order[parent as usize];
        }
        let mut flow =
            Self { predecessors, subtrees: subtrees(&order, &parents), is_reducible: true };
        flow.is_reducible = edges
            .iter()
            .all(|&(from, to)| positions[from] < positions[to] || flow.dominates(to, from));

        // The general algorithm can take quadratic time, so it is used only where it is needed.
        if !flow.is_reducible {
            let tree = dominators::simple_fast(&graph, entry);
            for &block in &order[1..] {
                parents[block] = tree.immediate_dominator(block.into()).map_or(0, NodeIndex::index);
            }
            flow.subtrees = subtrees(&order, &parents);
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

/// Returns each block's range of preorder numbers in the dominator tree. `order` has the reachable
/// blocks in reverse postorder, and `parents` has each block's immediate dominator.
fn subtrees(order: &[BlockId], parents: &[BlockId]) -> Vec<Option<(usize, usize)>> {
    // A block comes after its dominators. So the sizes of the subtrees can be summed backwards, and
    // their ranges assigned forwards.
    let mut sizes = vec![1; parents.len()];
    order[1..].iter().rev().for_each(|&block| sizes[parents[block]] += sizes[block]);
    let mut subtrees = vec![None; parents.len()];
    let mut next_free = vec![0; parents.len()];
    for &block in order {
        let start = next_free[parents[block]];
        next_free[parents[block]] += sizes[block];
        next_free[block] = start + 1;
        subtrees[block] = Some((start, start + sizes[block]));
    }
    subtrees
}

//! The control-flow graph of one function. Unlike the shared IR, LLVM IR may have a loop with
//! several entries.

use petgraph::algo::dominators::simple_fast;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;

use crate::lang::llvm::typed::BlockId;
use crate::mir::dominators;

#[derive(Default)]
pub(super) struct Flow {
    /// Each block's predecessors, once for each edge.
    pub predecessors: Vec<Vec<BlockId>>,
    /// The position of each reachable block in reverse postorder.
    positions: Vec<Option<u32>>,
    /// For each position, the range of preorder numbers of its subtree in the dominator tree.
    subtrees: Vec<(u32, u32)>,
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
        let mut positions = vec![None; block_count];
        order.iter().zip(0..).for_each(|(&block, position)| positions[block] = Some(position));
        let mut predecessors = vec![Vec::new(); block_count];
        edges.iter().for_each(|&(from, to)| predecessors[to].push(from));

        let parents = dominators::parents_if_reducible(order.len(), |position| {
            predecessors[order[position]].iter().filter_map(|&from| positions[from])
        });
        let subtrees = dominators::subtrees(&parents);
        let mut flow = Self { predecessors, positions, subtrees, is_reducible: true };
        flow.is_reducible = edges.iter().all(|&(from, to)| {
            flow.positions[from] < flow.positions[to] || flow.dominates(to, from)
        });

        // The general algorithm can take quadratic time, so it is used only where it is needed.
        if !flow.is_reducible {
            let tree = simple_fast(&graph, entry);
            let parent =
                |block: BlockId| flow.positions[tree.immediate_dominator(block.into())?.index()];
            let parents = Vec::from_iter(order.iter().map(|&block| parent(block).unwrap_or(0)));
            flow.subtrees = dominators::subtrees(&parents);
        }
        flow
    }

    pub fn is_reachable(&self, block: BlockId) -> bool {
        self.positions[block].is_some()
    }

    /// Returns whether every path to `block` passes through `dominator`. That includes the case in
    /// which there is no path to `block`.
    pub fn dominates(&self, dominator: BlockId, block: BlockId) -> bool {
        let subtree = |block: BlockId| Some(self.subtrees[self.positions[block]? as usize]);
        subtree(block).is_none_or(|(number, _)| {
            subtree(dominator).is_some_and(|(start, end)| (start..end).contains(&number))
        })
    }
}

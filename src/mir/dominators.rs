//! The dominator tree of a control-flow graph. A block is identified by its position in reverse
//! postorder, so the entry is 0 and each block comes after the blocks that dominate it.

use super::ancestors::Ancestors;

/// Returns the immediate dominator of each of `count` blocks, and 0 for the entry.
///
/// A block's immediate dominator is the lowest common ancestor of its predecessors in the tree
/// built so far. Back edges are ignored, so the result holds only for a reducible graph, in which
/// every loop is entered at its header.
pub(crate) fn parents_if_reducible<Positions: Iterator<Item = u32>>(
    count: usize,
    predecessors: impl Fn(usize) -> Positions,
) -> Vec<u32> {
    let mut tree = Ancestors::with_root(count);
    let mut parents = vec![0; count];
    for (block, parent) in parents.iter_mut().enumerate().skip(1) {
        let earlier = predecessors(block).filter(|&from| from < block as u32);
        *parent = earlier.reduce(|left, right| tree.lowest_common(left, right)).unwrap_or(0);
        tree.add_child_of(*parent);
    }
    parents
}

/// Numbers the tree in preorder, and returns the half-open range of each block's subtree. A
/// dominance query is then one range test.
pub(crate) fn subtrees(parents: &[u32]) -> Vec<(u32, u32)> {
    // The sizes of the subtrees are summed bottom-up, and then their ranges are assigned top-down.
    let mut sizes = vec![1; parents.len()];
    (1..parents.len()).rev().for_each(|block| sizes[parents[block] as usize] += sizes[block]);
    let mut next_free = vec![0; parents.len()];
    let range = |(block, &parent): (usize, &u32)| {
        let start = next_free[parent as usize];
        next_free[parent as usize] += sizes[block];
        next_free[block] = start + 1;
        (start, start + sizes[block])
    };
    parents.iter().enumerate().map(range).collect()
}

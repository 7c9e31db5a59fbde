//! Control-flow analysis of a function: block order, dominators and natural loops.

use cranelift_entity::{EntitySet, SecondaryMap, packed_option::PackedOption};
use smallvec::SmallVec;

use super::{Block, Function, Terminator, Value, dominators};

type Blocks = SmallVec<[Block; 2]>;

const MAX_AVERAGE_NESTING: usize = 16;

/// Returns the reachable blocks in reverse postorder. Each block comes after the blocks that
/// dominate it, and the true side of a branch comes before the false side.
pub(crate) fn reverse_postorder(function: &Function) -> Vec<Block> {
    let mut order = Vec::with_capacity(function.blocks.len());
    let mut seen = EntitySet::with_capacity(function.blocks.len());
    // The depth-first search uses an explicit stack, because a chain of blocks can be very long.
    let mut path =
        vec![(Function::ENTRY, function.blocks[Function::ENTRY].terminator.edges().iter())];
    while let Some((block, edges)) = path.last_mut() {
        match edges.next_back() {
            Some(edge) if seen.insert(edge.target) => {
                path.push((edge.target, function.blocks[edge.target].terminator.edges().iter()));
            }
            Some(_) => {}
            None => {
                order.push(*block);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}

/// A function's predecessors and dominator tree. Changing the target of any edge invalidates them.
pub(crate) struct Flow {
    /// The reachable blocks in reverse postorder. `position` is each block's index in this list.
    pub order: Vec<Block>,
    /// Each block's reachable predecessors, once for each edge, in reverse postorder.
    pub predecessors: SecondaryMap<Block, Blocks>,
    pub position: SecondaryMap<Block, u32>,
    parent: SecondaryMap<Block, PackedOption<Block>>,
    /// The half-open range of preorder numbers of each block's subtree in the dominator tree.
    subtree: SecondaryMap<Block, (u32, u32)>,
    children: SecondaryMap<Block, Blocks>,
}

/// A step of a depth-first walk of the dominator tree.
#[derive(Clone, Copy)]
pub(crate) enum Visit {
    Enter(Block),
    Leave,
}

/// A natural loop: a header, and the blocks that reach one of its back edges without passing
/// through the header.
pub(crate) struct Loop {
    pub header: Block,
    /// The loop's blocks in reverse postorder, so the header is first.
    pub blocks: Vec<Block>,
}

impl Flow {
    pub fn new(function: &Function) -> Self {
        let count = function.blocks.len();
        let mut flow = Self {
            order: reverse_postorder(function),
            predecessors: SecondaryMap::with_capacity(count),
            position: SecondaryMap::with_capacity(count),
            parent: SecondaryMap::with_capacity(count),
            subtree: SecondaryMap::with_capacity(count),
            children: SecondaryMap::with_capacity(count),
        };
        for (position, &block) in flow.order.iter().enumerate() {
            flow.position[block] = position as u32;
            for edge in function.blocks[block].terminator.edges() {
                flow.predecessors[edge.target].push(block);
            }
        }
        flow.find_dominators();
        flow
    }

    /// Builds the dominator tree. The front ends and the passes create only reducible control flow.
    fn find_dominators(&mut self) {
        let parents = dominators::parents_if_reducible(self.order.len(), |position| {
            self.predecessors[self.order[position]].iter().map(|&from| self.position[from])
        });
        for (&block, &parent) in self.order.iter().zip(&parents).skip(1) {
            let parent = self.order[parent as usize];
            self.parent[block] = parent.into();
            self.children[parent].push(block);
        }
        for (&block, subtree) in self.order.iter().zip(dominators::subtrees(&parents)) {
            self.subtree[block] = subtree;
        }
    }

    /// Returns the immediate dominator of `block`.
    pub fn parent(&self, block: Block) -> Option<Block> {
        self.parent[block].expand()
    }

    /// Returns whether every path to `block` passes through `dominator`. A block dominates itself.
    pub fn dominates(&self, dominator: Block, block: Block) -> bool {
        let (start, end) = self.subtree[dominator];
        (start..end).contains(&self.subtree[block].0)
    }

    pub fn is_back_edge(&self, from: Block, to: Block) -> bool {
        self.position[from] >= self.position[to]
    }

    pub fn has_loop(&self) -> bool {
        self.order.iter().any(|&block| self.is_loop_header(block))
    }

    pub fn is_loop_header(&self, block: Block) -> bool {
        self.predecessors[block].last().is_some_and(|&last| self.is_back_edge(last, block))
    }

    /// Returns the branch condition and its value, if the only forward edge into `block` comes from
    /// a branch. Back edges are ignored: a condition computed before a loop still holds inside it.
    pub fn entry_condition(&self, function: &Function, block: Block) -> Option<(Value, bool)> {
        let (&first, others) = self.predecessors[block].split_first()?;
        let Terminator::Branch(condition, [if_true, _]) = &function.blocks[first].terminator else {
            return None;
        };
        let is_only_entry = others.first().is_none_or(|&next| self.is_back_edge(next, block));
        is_only_entry.then_some((*condition, if_true.target == block))
    }

    /// Walks the dominator tree, entering each block after all its forward predecessors.
    pub fn walk(&self) -> impl Iterator<Item = Visit> {
        let mut pending = vec![Visit::Enter(Function::ENTRY)];
        std::iter::from_fn(move || {
            let visit = pending.pop()?;
            if let Visit::Enter(block) = visit {
                pending.push(Visit::Leave);
                pending.extend(self.children[block].iter().rev().map(|&child| Visit::Enter(child)));
            }
            Some(visit)
        })
    }

    /// Returns the loops, inner before outer. Listing the blocks of a deep nest takes quadratic
    /// time, so the list ends early once a budget is spent, and the other loops go unoptimised.
    pub fn loops(&self) -> impl Iterator<Item = Loop> {
        let mut seen_for = SecondaryMap::<Block, PackedOption<Block>>::new();
        let headers = self.order.iter().rev().filter(|&&block| self.is_loop_header(block));
        let mut budget = self.order.len() * MAX_AVERAGE_NESTING;
        headers.map_while(move |&header| {
            let mut blocks = vec![header];
            seen_for[header] = header.into();
            // Walk backwards from the latches. The walk stops at the header, which is already seen.
            let mut pending = self.predecessors[header].to_vec();
            pending.retain(|&latch| self.is_back_edge(latch, header));
            while let Some(block) = pending.pop() {
                if seen_for[block].expand() != Some(header) {
                    seen_for[block] = header.into();
                    blocks.push(block);
                    pending.extend(&self.predecessors[block]);
                }
            }
            blocks.sort_unstable_by_key(|&block| self.position[block]);
            budget = budget.checked_sub(blocks.len())?;
            Some(Loop { header, blocks })
        })
    }

    /// Returns the block that defines each value. Constants count as defined in the entry block.
    pub fn defining_blocks(&self, function: &Function) -> SecondaryMap<Value, Block> {
        let mut defining_blocks = SecondaryMap::with_default(Function::ENTRY);
        for &block in &self.order {
            function.blocks[block]
                .defined_values()
                .for_each(|value| defining_blocks[value] = block);
        }
        defining_blocks
    }

    pub fn blocks_in_loops(&self) -> EntitySet<Block> {
        let mut blocks = EntitySet::new();
        blocks.extend(self.loops().flat_map(|natural_loop| natural_loop.blocks));
        blocks
    }

    pub fn loop_contains(&self, natural_loop: &Loop, block: Block) -> bool {
        let position = self.position[block];
        natural_loop.blocks.binary_search_by_key(&position, |&member| self.position[member]).is_ok()
    }
}

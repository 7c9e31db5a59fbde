//! A growing tree that finds lowest common ancestors in logarithmic time, using the jump pointers
//! of Myers's "An applicative random-access stack". The dominator search needs this, because
//! walking from parent to parent would take quadratic time on a loop with thousands of `break`s.

#[derive(Clone, Copy, Default)]
struct Node {
    parent: u32,
    /// An ancestor whose distance depends only on this node's depth.
    jump: u32,
    depth: u32,
}

/// A tree whose nodes are numbered in the order in which they were added. The root is node 0.
pub(super) struct Ancestors(Vec<Node>);

impl Ancestors {
    pub fn with_root(capacity: usize) -> Self {
        let mut nodes = Vec::with_capacity(capacity);
        nodes.push(Node::default());
        Self(nodes)
    }

    fn node(&self, number: u32) -> Node {
        self.0[number as usize]
    }

    pub fn add_child_of(&mut self, parent: u32) {
        // If the next two jumps from the parent are equally long, the child jumps over both.
        let above = self.node(parent);
        let middle = self.node(above.jump);
        let are_equal = above.depth - middle.depth == middle.depth - self.node(middle.jump).depth;
        let jump = if are_equal { middle.jump } else { parent };
        self.0.push(Node { parent, jump, depth: above.depth + 1 });
    }

    pub fn lowest_common(&self, left: u32, right: u32) -> u32 {
        let depth = self.node(left).depth.min(self.node(right).depth);
        let [mut left, mut right] = [left, right].map(|number| self.ancestor_at(depth, number));
        while left != right {
            let [first, second] = [left, right].map(|number| self.node(number));
            // A jump to the same node might pass over the lowest common ancestor.
            [left, right] = if first.jump == second.jump {
                [first.parent, second.parent]
            } else {
                [first.jump, second.jump]
            };
        }
        left
    }

    fn ancestor_at(&self, depth: u32, mut number: u32) -> u32 {
        while self.node(number).depth > depth {
            let Node { parent, jump, .. } = self.node(number);
            number = if self.node(jump).depth >= depth { jump } else { parent };
        }
        number
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_walking_from_parent_to_parent() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut tree = Ancestors::with_root(0);
        for number in 1..2_000_u32 {
            tree.add_child_of(random.u32(number.saturating_sub(4)..number));
        }
        for _ in 0..2_000 {
            let [mut left, mut right] = [(); 2].map(|()| random.u32(..2_000));
            let found = tree.lowest_common(left, right);
            while left != right {
                [left, right] = [left.min(right), tree.node(left.max(right)).parent];
            }
            assert_eq!(found, left);
        }
    }
}

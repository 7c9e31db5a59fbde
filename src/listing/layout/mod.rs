//! Lays a control-flow graph out, from the top down, with edges that run at right angles.
//!
//! General layouts take quadratic time or worse, and a function may have a thousand blocks. Control
//! flow has an order of its own, so three plain steps will do: rows, columns, and then the edges.

mod routes;
#[cfg(test)]
mod tests;

use super::Edge;

/// Between two boxes in a row. All lengths are in the unit of the boxes' sizes.
const SPACING: i32 = 24;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rectangle {
    pub left: i32,
    pub top: i32,
    pub width: i32,
    pub height: i32,
}

/// `[x, y]`
pub(crate) type Point = [i32; 2];

/// Nothing in it lies left of or above `[0, 0]`.
pub(crate) struct Layout {
    pub boxes: Vec<Rectangle>,
    /// For each edge, its corners from the bottom of one box to the top of another.
    pub paths: Vec<Vec<Point>>,
    pub size: Point,
}

impl Rectangle {
    fn centre(self) -> i32 {
        self.left + self.width / 2
    }

    fn right(self) -> i32 {
        self.left + self.width
    }

    fn bottom(self) -> i32 {
        self.top + self.height
    }
}

impl Edge {
    pub fn leads_back(self) -> bool {
        self.to <= self.from
    }
}

/// `sizes` are `[width, height]`, in the order of a [`Graph`](super::Graph)'s nodes.
pub(crate) fn lay_out(sizes: &[Point], edges: &[Edge]) -> Layout {
    let sized = |&[width, height]: &Point| Rectangle { width, height, ..Rectangle::default() };
    let mut boxes: Vec<_> = sizes.iter().map(sized).collect();
    let rows = rows(sizes.len(), edges);
    place_horizontally(&mut boxes, &rows, edges);
    let mut paths = routes::route(&mut boxes, &rows, edges);

    let corners =
        boxes.iter().flat_map(|each| [[each.left, each.top], [each.right(), each.bottom()]]);
    let points: Vec<Point> = corners.chain(paths.iter().flatten().copied()).collect();
    let extent = |axis: usize| points.iter().map(move |point| point[axis]);
    let left = extent(0).min().unwrap_or(0);
    let size = [extent(0).max().unwrap_or(0) - left, extent(1).max().unwrap_or(0)];
    boxes.iter_mut().for_each(|each| each.left -= left);
    paths.iter_mut().flatten().for_each(|[x, _]| *x -= left);
    Layout { boxes, paths, size }
}

/// The row of each node: the first that is below all that leads to it.
fn rows(count: usize, edges: &[Edge]) -> Vec<usize> {
    let mut below = vec![Vec::new(); count];
    for edge in edges.iter().filter(|edge| !edge.leads_back()) {
        below[edge.from].push(edge.to);
    }
    // What follows a loop goes below its body, as in the source, and not beside it.
    let successors = below.clone();
    for edge in edges.iter().filter(|edge| edge.leads_back()) {
        below[edge.from].extend(successors[edge.to].iter().filter(|&&exit| exit > edge.from));
    }
    let mut rows = vec![0; count];
    for (node, later) in below.into_iter().enumerate() {
        later.into_iter().for_each(|later| rows[later] = rows[later].max(rows[node] + 1));
    }
    rows
}

/// Puts each box as nearly as it can under the middle of those that lead to it.
fn place_horizontally(boxes: &mut [Rectangle], rows: &[usize], edges: &[Edge]) {
    let mut parents = vec![Vec::new(); boxes.len()];
    for edge in edges.iter().filter(|edge| !edge.leads_back()) {
        parents[edge.to].push(edge.from);
    }
    let mut by_row = Vec::from_iter(0..boxes.len());
    by_row.sort_by_key(|&node| rows[node]);
    for row in by_row.chunk_by(|&left, &right| rows[left] == rows[right]) {
        let preferred_centre =
            |&node: &usize| (mean(parents[node].iter().map(|&each| boxes[each].centre())), node);
        let mut preferred: Vec<_> = row.iter().map(preferred_centre).collect();
        preferred.sort_unstable();
        // Push the boxes apart to the right, and then move all back by the mean of those pushes.
        let mut free = i32::MIN;
        for &(centre, node) in &preferred {
            boxes[node].left = free.max(centre - boxes[node].width / 2);
            free = boxes[node].right() + SPACING;
        }
        let push = mean(preferred.iter().map(|&(centre, node)| boxes[node].centre() - centre));
        row.iter().for_each(|&node| boxes[node].left -= push);
    }
}

/// 0 for no numbers.
fn mean(numbers: impl ExactSizeIterator<Item = i32>) -> i32 {
    let count = numbers.len().max(1) as i64;
    (numbers.map(i64::from).sum::<i64>() / count) as i32
}

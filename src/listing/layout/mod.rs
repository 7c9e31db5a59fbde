//! Computes a top-down, layered layout of a control-flow graph, with orthogonal edges.
//!
//! General layout algorithms take quadratic time or worse, and a function may have a thousand
//! blocks. The blocks are already ordered, so three simple steps are enough: assign each node to a
//! row, position the nodes within each row, and route the edges.

mod routes;
#[cfg(test)]
mod tests;

use super::Edge;

/// The space between two boxes in a row. All lengths use the same unit as the sizes of the boxes.
const SPACING: i32 = 24;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rectangle {
    pub left: i32,
    pub top: i32,
    pub width: i32,
    pub height: i32,
}

/// A point or a size, as `[x, y]`.
pub(crate) type Point = [i32; 2];

/// The positions of a graph's boxes and edges. No coordinate is negative.
pub(crate) struct Layout {
    pub boxes: Vec<Rectangle>,
    /// The points of each edge's path, from the bottom of its source to the top of its target.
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
    pub fn is_back_edge(self) -> bool {
        self.to <= self.from
    }
}

/// Lays out a graph. `sizes` contains the `[width, height]` of each node, in the order of a
/// [`Graph`](super::Graph)'s nodes.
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

/// Assigns each node to the first row that is below all its predecessors, ignoring back edges.
fn rows(count: usize, edges: &[Edge]) -> Vec<usize> {
    let mut below = vec![Vec::new(); count];
    for edge in edges.iter().filter(|edge| !edge.is_back_edge()) {
        below[edge.from].push(edge.to);
    }
    // Place the code after a loop below the loop's body, as in the source, and not beside it.
    let successors = below.clone();
    for edge in edges.iter().filter(|edge| edge.is_back_edge()) {
        below[edge.from].extend(successors[edge.to].iter().filter(|&&exit| exit > edge.from));
    }
    let mut rows = vec![0; count];
    for (node, later) in below.into_iter().enumerate() {
        later.into_iter().for_each(|later| rows[later] = rows[later].max(rows[node] + 1));
    }
    rows
}

/// Places each box as close as possible to the mean horizontal position of its predecessors.
fn place_horizontally(boxes: &mut [Rectangle], rows: &[usize], edges: &[Edge]) {
    let mut parents = vec![Vec::new(); boxes.len()];
    for edge in edges.iter().filter(|edge| !edge.is_back_edge()) {
        parents[edge.to].push(edge.from);
    }
    let mut by_row = Vec::from_iter(0..boxes.len());
    by_row.sort_by_key(|&node| rows[node]);
    for row in by_row.chunk_by(|&left, &right| rows[left] == rows[right]) {
        let preferred_centre =
            |&node: &usize| (mean(parents[node].iter().map(|&each| boxes[each].centre())), node);
        let mut preferred: Vec<_> = row.iter().map(preferred_centre).collect();
        preferred.sort_unstable();
        // Push overlapping boxes to the right, and then shift the row left by the mean
        // displacement.
        let mut free = i32::MIN;
        for &(centre, node) in &preferred {
            boxes[node].left = free.max(centre - boxes[node].width / 2);
            free = boxes[node].right() + SPACING;
        }
        let push = mean(preferred.iter().map(|&(centre, node)| boxes[node].centre() - centre));
        row.iter().for_each(|&node| boxes[node].left -= push);
    }
}

/// Returns the mean of the numbers, or 0 if there are none.
fn mean(numbers: impl ExactSizeIterator<Item = i32>) -> i32 {
    let count = numbers.len().max(1) as i64;
    (numbers.map(i64::from).sum::<i64>() / count) as i32
}

//! Tests the properties that the layout of every graph must have.

use super::{Layout, Point, Rectangle, lay_out};
use crate::listing::Edge;

fn edge(from: usize, to: usize) -> Edge {
    Edge { from, to, condition: None }
}

/// Lays out a random graph in which each node has up to two edges, mostly to nearby nodes.
fn random_layout(seed: u64) -> (Vec<Edge>, Layout) {
    let mut random = fastrand::Rng::with_seed(seed);
    let count = random.usize(1..40);
    let sizes = Vec::from_iter((0..count).map(|_| [random.i32(100..400), random.i32(20..200)]));
    let mut edges = Vec::new();
    for from in 0..count {
        for _ in 0..random.usize(..=2) {
            let to = if random.bool() { from + random.usize(1..4) } else { random.usize(..count) };
            edges.extend((to < count).then_some(edge(from, to)));
        }
    }
    let layout = lay_out(&sizes, &edges);
    (edges, layout)
}

/// Returns whether the rectangle with the given corners intersects the interior of `target`.
fn enters(target: Rectangle, [x, y]: Point, [other_x, other_y]: Point) -> bool {
    x.max(other_x) > target.left
        && x.min(other_x) < target.right()
        && y.max(other_y) > target.top
        && y.min(other_y) < target.bottom()
}

#[test]
fn no_box_is_covered_by_another_or_by_an_edge() {
    for seed in 0..500 {
        let (_, Layout { boxes, paths, .. }) = random_layout(seed);
        for (index, &each) in boxes.iter().enumerate() {
            for other in &boxes[..index] {
                let corners = [[other.left, other.top], [other.right(), other.bottom()]];
                assert!(!enters(each, corners[0], corners[1]), "seed {seed}");
            }
            for &[start, end] in paths.iter().flat_map(|path| path.array_windows()) {
                assert!(!enters(each, start, end), "seed {seed}");
            }
        }
    }
}

#[test]
fn each_edge_joins_its_boxes_at_right_angles_within_the_picture() {
    for seed in 0..500 {
        let (edges, Layout { boxes, paths, size }) = random_layout(seed);
        for (edge, path) in edges.iter().zip(&paths) {
            let [from, to] = [boxes[edge.from], boxes[edge.to]];
            assert!(path[0][1] == from.bottom() && (from.left..from.right()).contains(&path[0][0]));
            assert_eq!(path.last(), Some(&[to.centre(), to.top]), "seed {seed}");
            assert!(
                path.array_windows().all(|[start, end]| start[0] == end[0] || start[1] == end[1])
            );
            assert!(
                path.iter().all(|&[x, y]| (0..=size[0]).contains(&x) && (0..=size[1]).contains(&y))
            );
        }
    }
}

#[test]
fn a_loop_is_placed_in_one_column_above_its_exit() {
    let edges = [edge(0, 1), edge(1, 2), edge(1, 3), edge(2, 1)];
    let Layout { boxes, .. } = lay_out(&[[200, 50], [120, 50], [300, 80], [100, 20]], &edges);
    assert!(boxes.iter().all(|each| each.centre() == boxes[0].centre()));
    assert!(boxes.is_sorted_by(|upper, lower| upper.bottom() < lower.top));
}

//! The page's data for drawing control-flow graphs. Lengths are in tenths of the font size.

use serde_json::{Value, json};

use super::data::PlaceEncoder;
use crate::listing::layout::{Layout, Point, Rectangle, lay_out};
use crate::listing::{Edge, Graph, Listing};

/// The width of a character. This and the next two sizes must match `.block` in `page/style.css`.
const CHARACTER_WIDTH: f32 = 6.1;
const LINE_HEIGHT: i32 = 15;
const PADDING: Point = [16, 8];
/// The minimum width of a box in characters, which leaves room for two edge labels below it.
const MIN_CHARACTERS: usize = 22;
/// The maximum width of a box in characters. Longer lines are clipped.
const MAX_CHARACTERS: usize = 60;

pub(super) fn picture(Graph { function, nodes, edges }: &Graph, places: &PlaceEncoder) -> Value {
    let Layout { boxes, paths, size } = lay_out(&Vec::from_iter(nodes.iter().map(size_of)), edges);
    let block = |(node, Rectangle { left, top, width, height }): (&Listing, _)| json!({ "box": [left, top, width, height], "runs": places.runs(&Vec::from_iter(node.lines())) });
    let arrow = |(edge, points): (&Edge, Vec<Point>)| json!({ "points": points, "condition": edge.condition, "leadsBack": edge.is_back_edge() });
    json!({
        "name": function.as_ref().map(|function| &*function.in_code),
        "size": size,
        "blocks": Value::from_iter(nodes.iter().zip(boxes).map(block)),
        "arrows": Value::from_iter(edges.iter().zip(paths).map(arrow)),
    })
}

/// Returns the size of a block's box. Indentation is not counted, because the page removes it.
fn size_of(node: &Listing) -> Point {
    let lengths = node.lines().map(|line| line.text.trim_start().len());
    let characters = lengths.max().unwrap_or(0).clamp(MIN_CHARACTERS, MAX_CHARACTERS);
    // An even width puts the centre on a whole number, so that edges between stacked boxes are
    // straight.
    let width = 2 * (characters as f32 * CHARACTER_WIDTH / 2.0).ceil() as i32;
    [width + PADDING[0], node.lines().count() as i32 * LINE_HEIGHT + PADDING[1]]
}

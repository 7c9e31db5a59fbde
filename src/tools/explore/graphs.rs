//! Control-flow graphs as pictures. Lengths are in tenths of the font's size.

use serde_json::{Value, json};

use super::data::PlaceEncoder;
use crate::listing::layout::{Layout, Point, Rectangle, lay_out};
use crate::listing::{Edge, Graph, Listing};

/// These agree with `.block` in `page/style.css`.
const CHARACTER_WIDTH: f32 = 6.1;
const LINE_HEIGHT: i32 = 15;
const PADDING: Point = [16, 8];
/// In characters. The narrowest box has room for two labels below it, and longer lines are cut.
const MIN_CHARACTERS: usize = 22;
const MAX_CHARACTERS: usize = 60;

pub(super) fn picture(Graph { function, nodes, edges }: &Graph, places: &PlaceEncoder) -> Value {
    let Layout { boxes, paths, size } = lay_out(&Vec::from_iter(nodes.iter().map(size_of)), edges);
    let block = |(node, Rectangle { left, top, width, height }): (&Listing, _)| json!({ "box": [left, top, width, height], "runs": places.runs(&Vec::from_iter(node.lines())) });
    let arrow = |(edge, points): (&Edge, Vec<Point>)| json!({ "points": points, "condition": edge.condition, "leadsBack": edge.leads_back() });
    json!({
        "name": function.as_ref().map(|function| &*function.in_code),
        "size": size,
        "blocks": Value::from_iter(nodes.iter().zip(boxes).map(block)),
        "arrows": Value::from_iter(edges.iter().zip(paths).map(arrow)),
    })
}

/// The page leaves out the indentation.
fn size_of(node: &Listing) -> Point {
    let lengths = node.lines().map(|line| line.text.trim_start().len());
    let characters = lengths.max().unwrap_or(0).clamp(MIN_CHARACTERS, MAX_CHARACTERS);
    // An even width has its middle on a whole number, so that a column's edges are straight.
    let width = 2 * (characters as f32 * CHARACTER_WIDTH / 2.0).ceil() as i32;
    [width + PADDING[0], node.lines().count() as i32 * LINE_HEIGHT + PADDING[1]]
}

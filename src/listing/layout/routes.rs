//! Routes the edges around the boxes in which the nodes are drawn.
//!
//! An edge runs horizontally only in the gap between two rows, on one of the gap's *tracks*. An
//! edge that has to pass a row runs vertically to the left or right of all the row's boxes, in a
//! *lane*. Edges to the same box share their tracks, and use one lane for back edges and one for
//! the others.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::{Point, Rectangle};
use crate::listing::Edge;

const LANE_SPACING: i32 = 14;
const TRACK_SPACING: i32 = 8;
/// The space in each gap for a branch's label above the tracks, and for an arrowhead below them.
const ABOVE_TRACKS: i32 = 16;
const BELOW_TRACKS: i32 = 8;

/// A horizontal part of the edges to one target. Gap `n` lies above row `n`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct HorizontalSegment {
    gap: usize,
    kind: SegmentKind,
    target: usize,
}

/// Whether a segment leads from a box to a lane, or to the edge's target. Departures are placed
/// above arrivals, so that the vertical lines into the former and out of the latter do not overlap.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum SegmentKind {
    Departure,
    Arrival,
}

/// Returns the points of each edge's path. Also sets the top of each box, because the height of a
/// gap depends on its number of tracks.
pub(super) fn route(boxes: &mut [Rectangle], rows: &[usize], edges: &[Edge]) -> Vec<Vec<Point>> {
    let lanes = lanes(boxes, rows, edges);
    let headings =
        edges.iter().zip(&lanes).map(|(edge, lane)| lane.unwrap_or(boxes[edge.to].centre()));
    let ports = ports(boxes, edges, &Vec::from_iter(headings));

    // Each edge has one or two horizontal segments, each paired with its start and end x.
    let segments_of = |index: usize| {
        let Edge { from, to: target, .. } = edges[index];
        let arrival = HorizontalSegment { gap: rows[target], kind: SegmentKind::Arrival, target };
        let departure =
            HorizontalSegment { gap: rows[from] + 1, kind: SegmentKind::Departure, target };
        let end = boxes[target].centre();
        match lanes[index] {
            Some(lane) => vec![(departure, [ports[index], lane]), (arrival, [lane, end])],
            None => vec![(arrival, [ports[index], end])],
        }
    };
    let segments: Vec<_> = (0..edges.len()).map(segments_of).collect();
    let tracks = tracks(segments.iter().flatten());
    let gap_tops = place_vertically(boxes, rows, &tracks);

    let path = |(edge, segments): (&Edge, Vec<(HorizontalSegment, [i32; 2])>)| {
        let mut points = vec![[segments[0].1[0], boxes[edge.from].bottom()]];
        for (segment, ends) in segments.into_iter().filter(|(_, [start, end])| start != end) {
            let y = gap_tops[segment.gap] + ABOVE_TRACKS + tracks[&segment] * TRACK_SPACING;
            points.extend(ends.map(|x| [x, y]));
        }
        points.push([boxes[edge.to].centre(), boxes[edge.to].top]);
        points
    };
    edges.iter().zip(segments).map(path).collect()
}

/// Returns the x coordinate of each edge's lane, or `None` for an edge to the next row.
fn lanes(boxes: &[Rectangle], rows: &[usize], edges: &[Edge]) -> Vec<Option<i32>> {
    // `taken` contains the occupied range of x for gap 0, row 0, gap 1, row 1 and so on.
    let mut taken = vec![[i32::MAX, i32::MIN]; 2 * boxes.len() + 1];
    for (each, row) in boxes.iter().zip(rows) {
        widen(&mut taken[2 * row + 1], [each.left, each.right()]);
    }
    let mut bundles = BTreeMap::<_, Vec<usize>>::new();
    for (index, edge) in edges.iter().enumerate() {
        if rows[edge.to] != rows[edge.from] + 1 {
            bundles.entry((edge.to, edge.is_back_edge())).or_default().push(index);
        }
    }
    let reach = |bundle: &[usize]| -> RangeInclusive<usize> {
        let gaps =
            bundle.iter().flat_map(|&index| [rows[edges[index].from] + 1, rows[edges[index].to]]);
        2 * gaps.clone().min().unwrap_or(0)..=2 * gaps.max().unwrap_or(0)
    };
    // Short lanes are placed first, so that the longer ones go around them.
    let mut bundles = Vec::from_iter(bundles.into_values());
    bundles.sort_by_cached_key(|bundle| reach(bundle).count());
    let mut lanes = vec![None; edges.len()];
    for bundle in bundles {
        let edge = edges[bundle[0]];
        let ends = [edge.from, edge.to].map(|node| boxes[node].centre());
        let passed = &mut taken[reach(&bundle)];
        let mut limits = [ends[0]; 2];
        passed.iter().for_each(|&each| widen(&mut limits, each));
        let mut sides = [limits[0] - LANE_SPACING, limits[1] + LANE_SPACING];
        // If both detours are equally long, a back edge goes left and any other edge goes right.
        if !edge.is_back_edge() {
            sides.reverse();
        }
        let detour = |lane: i32| ends.iter().map(|end| (lane - end).abs()).sum::<i32>();
        let lane = std::cmp::min_by_key(sides[0], sides[1], |&lane| detour(lane));
        passed.iter_mut().for_each(|each| widen(each, [lane; 2]));
        bundle.into_iter().for_each(|index| lanes[index] = Some(lane));
    }
    lanes
}

fn widen(limits: &mut [i32; 2], [left, right]: [i32; 2]) {
    *limits = [limits[0].min(left), limits[1].max(right)];
}

/// Returns the x coordinate at which each edge leaves its box. The two edges of a branch leave from
/// the middle half of the box, as close as possible to their `headings`: the x coordinates of their
/// lanes or targets.
fn ports(boxes: &[Rectangle], edges: &[Edge], headings: &[i32]) -> Vec<i32> {
    let mut ports = Vec::new();
    for siblings in edges.chunk_by(|left, right| left.from == right.from) {
        let source = boxes[siblings[0].from];
        let [left, right] = [-1, 1].map(|side| source.centre() + side * source.width / 4);
        match headings[ports.len()..][..siblings.len()] {
            [first, second] => {
                let mut pair = [first, second].map(|heading| heading.clamp(left, right));
                if (pair[0] - pair[1]).abs() < source.width / 4 {
                    pair = if first <= second { [left, right] } else { [right, left] };
                }
                ports.extend(pair);
            }
            _ => ports.extend(siblings.iter().map(|_| source.centre())),
        }
    }
    ports
}

/// Assigns each segment a track within its gap, so that overlapping segments get different tracks.
fn tracks<'a>(
    segments: impl Iterator<Item = &'a (HorizontalSegment, [i32; 2])>,
) -> BTreeMap<HorizontalSegment, i32> {
    let mut extents = BTreeMap::new();
    for &(segment, [start, end]) in segments.filter(|(_, [start, end])| start != end) {
        widen(extents.entry(segment).or_insert([start; 2]), [start.min(end), start.max(end)]);
    }
    let extents = Vec::from_iter(extents);
    let mut tracks = BTreeMap::new();
    for gap in extents.chunk_by(|(left, _), (right, _)| left.gap == right.gap) {
        for (index, (segment, [left, right])) in gap.iter().enumerate() {
            let overlapping =
                gap[..index].iter().filter(|(_, other)| other[0] <= *right && *left <= other[1]);
            let track = overlapping.map(|(other, _)| tracks[other] + 1).max();
            tracks.insert(*segment, track.unwrap_or(0));
        }
    }
    tracks
}

/// Sets the top of each box, and returns the top of each gap.
fn place_vertically(
    boxes: &mut [Rectangle],
    rows: &[usize],
    tracks: &BTreeMap<HorizontalSegment, i32>,
) -> Vec<i32> {
    let count = rows.iter().max().map_or(0, |last| last + 2);
    let mut gap_heights = vec![ABOVE_TRACKS + BELOW_TRACKS; count];
    for (segment, track) in tracks {
        let needed = ABOVE_TRACKS + (track + 1) * TRACK_SPACING + BELOW_TRACKS;
        gap_heights[segment.gap] = gap_heights[segment.gap].max(needed);
    }
    let mut row_heights = vec![0; count];
    for (each, &row) in boxes.iter().zip(rows) {
        row_heights[row] = row_heights[row].max(each.height);
    }
    let mut gap_tops = vec![0; count];
    for row in 1..count {
        gap_tops[row] = gap_tops[row - 1] + gap_heights[row - 1] + row_heights[row - 1];
    }
    for (each, &row) in boxes.iter_mut().zip(rows) {
        each.top = gap_tops[row] + gap_heights[row];
    }
    gap_tops
}

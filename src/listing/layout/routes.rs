//! Leads the edges round the boxes.
//!
//! An edge runs sideways only in the gap between two rows, on a *track*. One that must pass a row
//! does so beside all its boxes, in a *lane*. Edges to the same box share their lane and track.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::{Point, Rectangle};
use crate::listing::Edge;

const LANE_SPACING: i32 = 14;
const TRACK_SPACING: i32 = 8;
/// Room in each gap for a branch's label above the tracks, and for an arrow's head below them.
const ABOVE_TRACKS: i32 = 16;
const BELOW_TRACKS: i32 = 8;

/// A sideways stretch. Gap `n` lies above row `n`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct HorizontalSegment {
    gap: usize,
    kind: SegmentKind,
    target: usize,
}

/// Departures lie above arrivals, so that the ways down to the one and from the other do not meet.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum SegmentKind {
    Departure,
    Arrival,
}

/// Gives each edge's corners. The gaps grow with their tracks, so this also sets the boxes' tops.
pub(super) fn route(boxes: &mut [Rectangle], rows: &[usize], edges: &[Edge]) -> Vec<Vec<Point>> {
    let lanes = lanes(boxes, rows, edges);
    let headings =
        edges.iter().zip(&lanes).map(|(edge, lane)| lane.unwrap_or(boxes[edge.to].centre()));
    let ports = ports(boxes, edges, &Vec::from_iter(headings));

    // Each edge is one or two stretches, each with the places where it starts and ends.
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

/// Where each edge passes the rows in its way, unless it only leads to the next row.
fn lanes(boxes: &[Rectangle], rows: &[usize], edges: &[Edge]) -> Vec<Option<i32>> {
    // The left and right limits of what is taken, for each gap and row in turn.
    let mut taken = vec![[i32::MAX, i32::MIN]; 2 * boxes.len() + 1];
    for (each, row) in boxes.iter().zip(rows) {
        widen(&mut taken[2 * row + 1], [each.left, each.right()]);
    }
    let mut bundles = BTreeMap::<_, Vec<usize>>::new();
    for (index, edge) in edges.iter().enumerate() {
        if rows[edge.to] != rows[edge.from] + 1 {
            bundles.entry((edge.to, edge.leads_back())).or_default().push(index);
        }
    }
    let reach = |bundle: &[usize]| -> RangeInclusive<usize> {
        let gaps =
            bundle.iter().flat_map(|&index| [rows[edges[index].from] + 1, rows[edges[index].to]]);
        2 * gaps.clone().min().unwrap_or(0)..=2 * gaps.max().unwrap_or(0)
    };
    // Short lanes come first, so that the longer ones go round them.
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
        // Of two equal detours, a loop takes the left one and any other edge the right.
        if !edge.leads_back() {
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

/// Where each edge leaves its box: as near to where it is heading as the middle half allows.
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

/// The number of each stretch's track within its gap. Stretches that overlap get different ones.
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

/// Sets the top of each box, and gives that of each gap.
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

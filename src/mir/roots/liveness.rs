//! Computes live intervals, as a linear-scan register allocator does. The code is numbered in
//! reverse postorder, and each value gets one range of positions that covers every point where it
//! is live.

use std::ops::Range;

use cranelift_entity::SecondaryMap;

use super::CollectionEffects;
use crate::mir::{Block, Function, Instruction, Value};

/// The positions from a value's definition to the last point at which it may be needed.
pub(super) struct LiveInterval {
    pub value: Value,
    pub start: usize,
    pub end: usize,
}

/// Returns the intervals of the values that are live during a call that may collect garbage, sorted
/// by start. `order` is the reverse postorder. `bases` maps a derived pointer to the pointer that
/// it is an offset from, and a use of the first is also a use of the second.
pub(super) fn live_across_collections(
    function: &Function,
    order: &[Block],
    bases: &SecondaryMap<Value, Option<Value>>,
    effects: &CollectionEffects,
) -> Vec<LiveInterval> {
    let mut definitions = Vec::new();
    let mut last_uses = SecondaryMap::<Value, usize>::new();
    let mut block_starts = SecondaryMap::<Block, Option<usize>>::new();
    let mut collections = Vec::new();
    let mut loops = Vec::new();
    let mut note_use = |value: Value, position| {
        last_uses[value] = position;
        last_uses[bases[value].unwrap_or(value)] = position;
    };
    let mut position = 0;
    for &block in order {
        let data = &function.blocks[block];
        block_starts[block] = Some(position);
        definitions.extend(data.parameters.iter().map(|&value| (value, position)));
        for Instruction { operation, results, .. } in &data.instructions {
            position += 1;
            operation.for_each_operand(|value| note_use(value, position));
            definitions.extend(results.iter().map(|value| (value, position)));
            collections.extend(effects.may_collect(operation).then_some(position));
        }
        position += 1;
        data.terminator.for_each_operand(|value| note_use(value, position));
        // An edge to a block that is already numbered is the back edge of a loop.
        let headers = data.terminator.edges().iter().filter_map(|edge| block_starts[edge.target]);
        loops.extend(headers.map(|header| header..position));
        position += 1;
    }
    let interval = |(value, start)| LiveInterval { value, start, end: last_uses[value] };
    let mut intervals = Vec::from_iter(definitions.into_iter().map(interval));
    extend_over_loops(&mut intervals, loops);
    // Keep the intervals with a collection in `start + 1..=end`. So the arguments of a call are
    // live during it, but its result is not.
    let collections_up_to = |limit| collections.partition_point(|&call| call <= limit);
    intervals
        .retain(|interval| collections_up_to(interval.end) > collections_up_to(interval.start));
    intervals
}

/// Extends the interval of a value that is defined before a loop and used inside it to the end of
/// that loop, since the next iteration needs the value again. `intervals` must be sorted by start.
fn extend_over_loops(intervals: &mut [LiveInterval], mut loops: Vec<Range<usize>>) {
    loops.sort_unstable_by_key(|code| code.start);
    // The intervals are visited backwards. This stack contains the loops that start after the
    // current definition, with the earliest on top. Overlapping loops are merged as they are
    // pushed, so a binary search finds the one that contains the last use, if any.
    let mut later_loops: Vec<Range<usize>> = Vec::new();
    for interval in intervals.iter_mut().rev() {
        while let Some(mut code) = loops.pop_if(|code| code.start > interval.start) {
            while let Some(inner) = later_loops.pop_if(|inner| inner.start <= code.end) {
                code.end = code.end.max(inner.end);
            }
            later_loops.push(code);
        }
        let around = later_loops.partition_point(|code| code.start > interval.end);
        interval.end =
            later_loops.get(around).map_or(interval.end, |code| code.end.max(interval.end));
    }
}

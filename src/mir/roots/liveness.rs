//! Live intervals, as a linear-scan register allocator has them. The code is numbered in reverse
//! postorder, and each value gets one range of positions that covers every point where it is live.

use std::ops::Range;

use cranelift_entity::SecondaryMap;

use super::CollectionEffects;
use crate::mir::{Block, Function, Instruction, Value};

/// From the position of a value's definition to the last one at which it may be needed.
pub(super) struct LiveInterval {
    pub value: Value,
    pub start: usize,
    pub end: usize,
}

/// The intervals, sorted by their starts, of the values that are live during a call that may
/// collect. `order` is the reverse postorder, and a use of a value also counts as a use of its base.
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
        // An edge to a block that already has its position is the back edge of a loop.
        let headers = data.terminator.edges().iter().filter_map(|edge| block_starts[edge.target]);
        loops.extend(headers.map(|header| header..position));
        position += 1;
    }
    let interval = |(value, start)| LiveInterval { value, start, end: last_uses[value] };
    let mut intervals = Vec::from_iter(definitions.into_iter().map(interval));
    extend_over_loops(&mut intervals, loops);
    let collections_up_to = |limit| collections.partition_point(|&call| call <= limit);
    intervals
        .retain(|interval| collections_up_to(interval.end) > collections_up_to(interval.start));
    intervals
}

/// A value from before a loop that is used inside it stays live until the loop's end.
fn extend_over_loops(intervals: &mut [LiveInterval], mut loops: Vec<Range<usize>>) {
    loops.sort_unstable_by_key(|code| code.start);
    // Going backwards, this holds the loops that start after the current definition, the earliest
    // last. Those that overlap are merged, so a binary search finds the one around a use.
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

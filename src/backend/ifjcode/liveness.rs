//! Liveness analysis for variable allocation. The blocks are numbered in reverse postorder, and
//! each value gets the list of ranges of positions in which it is live.

use std::ops::Range;

use cranelift_entity::{SecondaryMap, packed_option::PackedOption};

use crate::mir::flow::Flow;
use crate::mir::{Block, Function, Instruction, Value};

/// The analysis's budget of block visits per instruction. Many values that are live across many
/// blocks would take quadratic time, so once the budget is spent, each remaining value that is used
/// outside its own block counts as live everywhere.
const BLOCKS_PER_INSTRUCTION: usize = 32;

pub(super) struct Liveness {
    /// The first position of each block, where its parameters are defined. Each instruction then
    /// has two positions. It reads at the first and writes at the second, so its result can reuse
    /// the variable of an operand.
    starts: SecondaryMap<Block, u32>,
    /// The live ranges of each value, which are sorted and disjoint.
    pub ranges: SecondaryMap<Value, Vec<Range<u32>>>,
    /// Whether the analysis finished within its budget, and so did not overestimate any range.
    pub is_exact: bool,
}

impl Liveness {
    pub fn new(function: &Function, flow: &Flow) -> Self {
        let mut liveness =
            Self { starts: SecondaryMap::new(), ranges: SecondaryMap::new(), is_exact: true };
        let mut definitions = SecondaryMap::<Value, Option<(Block, u32)>>::new();
        let mut uses = SecondaryMap::<Value, Vec<(Block, u32)>>::new();

        // First number the positions, and record where each value is defined and used.
        let mut length = 0;
        for &block in &flow.order {
            let data = &function.blocks[block];
            liveness.starts[block] = length;
            for &parameter in &data.parameters {
                definitions[parameter] = Some((block, length));
            }
            for (index, Instruction { operation, results, .. }) in
                data.instructions.iter().enumerate()
            {
                let position = liveness.read_position(block, index);
                operation.for_each_operand(|operand| uses[operand].push((block, position)));
                results.iter().for_each(|result| definitions[result] = Some((block, position + 1)));
            }
            length = liveness.end(function, block);
            data.terminator.for_each_operand(|operand| uses[operand].push((block, length - 1)));
        }

        // Then walk back from each use to the definition. A value that is live at the start of a
        // block is live at the end of all the block's predecessors.
        let mut budget = function.size() * BLOCKS_PER_INSTRUCTION;
        let mut live_in = SecondaryMap::<Block, PackedOption<Value>>::new();
        for (value, definition) in definitions.iter() {
            let Some((home, defined_at)) = *definition else { continue };
            // Even an unused value is written, so it needs its variable at that position.
            let written = defined_at..defined_at + 1;
            let mut ranges = vec![written];
            let mut pending = std::mem::take(&mut uses[value]);
            while let Some((block, position)) = pending.pop() {
                let start = if block == home { defined_at } else { liveness.starts[block] };
                ranges.push(start..position + 1);
                if block == home || live_in[block].expand() == Some(value) {
                    continue;
                }
                live_in[block] = value.into();
                budget = budget.saturating_sub(flow.predecessors[block].len());
                if budget == 0 {
                    liveness.is_exact = false;
                    ranges.push(0..length);
                    break;
                }
                pending.extend(
                    flow.predecessors[block]
                        .iter()
                        .map(|&predecessor| (predecessor, liveness.end(function, predecessor) - 1)),
                );
            }
            liveness.ranges[value] = merged(ranges);
        }
        liveness
    }

    /// Returns the position at which the instruction at `index` reads its operands. The index of
    /// the terminator is the number of instructions.
    pub fn read_position(&self, block: Block, index: usize) -> u32 {
        self.starts[block] + 1 + 2 * index as u32
    }

    fn end(&self, function: &Function, block: Block) -> u32 {
        self.read_position(block, function.blocks[block].instructions.len()) + 1
    }
}

fn merged(mut ranges: Vec<Range<u32>>) -> Vec<Range<u32>> {
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.dedup_by(|later, earlier| {
        let touches = later.start <= earlier.end;
        if touches {
            earlier.end = earlier.end.max(later.end);
        }
        touches
    });
    ranges
}

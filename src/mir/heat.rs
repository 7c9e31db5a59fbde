//! Which functions can run long enough for Cranelift's optimiser to earn back its own time.

use cranelift_entity::{EntitySet, SecondaryMap};

use super::call_graph::CallGraph;
use super::flow::Flow;
use super::{FunctionId, Linkage, Module};

/// Optimising an instruction takes longer than running it this many times.
const MANY_RUNS: u32 = 1_000;

pub(crate) fn hot_functions(program: &Module) -> EntitySet<FunctionId> {
    let graph = CallGraph::new(program);
    let mut runs = SecondaryMap::<FunctionId, u32>::new();
    let mut hot = EntitySet::new();
    // Callers come first, and each passes on how often it runs to what it calls.
    for &id in graph.bottom_up.iter().rev() {
        let function = &program.functions[id];
        if function.blocks.is_empty() {
            continue;
        }
        let is_start = [program.entry, program.initialiser].contains(&Some(id));
        let is_exported = function.linkage != Linkage::Private && !is_start;
        // Another module may call an exported function any number of times.
        let own_runs = if is_exported || graph.is_recursive(id) {
            MANY_RUNS
        } else {
            MANY_RUNS.min(runs[id] + u32::from(is_start))
        };
        let looping = Flow::new(function).blocks_in_loops();
        if own_runs == MANY_RUNS || !looping.is_empty() {
            hot.insert(id);
        }
        for (block, data) in &function.blocks {
            let calls = if looping.contains(block) { MANY_RUNS } else { own_runs };
            for instruction in &data.instructions {
                if let Some(callee) = instruction.operation.called_function() {
                    runs[callee] = MANY_RUNS.min(runs[callee] + calls);
                }
            }
        }
    }
    hot
}

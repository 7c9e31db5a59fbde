//! Static estimates of call and block frequencies. They let the compiler avoid optimising code that
//! runs too seldom to repay the compile time.

use cranelift_entity::SecondaryMap;

use super::call_graph::CallGraph;
use super::flow::Flow;
use super::loop_counters::LoopCounters;
use super::{Block, Function, FunctionId, Linkage, Module};

/// The estimate for a count known only at run time. It is large enough to justify any optimisation.
const UNKNOWN: u64 = 1 << 32;

/// Estimates an upper bound on the number of calls of each function.
pub(crate) fn function_runs(module: &Module) -> SecondaryMap<FunctionId, u64> {
    let graph = CallGraph::new(module);
    let mut runs = SecondaryMap::<FunctionId, u64>::new();
    // Visit callers first, so that each can add the frequencies of its calls to its callees.
    for &id in graph.bottom_up.iter().rev() {
        let function = &module.functions[id];
        let is_start = [module.entry, module.initialiser].contains(&Some(id));
        // Another module may call an exported function any number of times.
        let is_exported = function.linkage != Linkage::Private && !is_start;
        let outside_calls =
            if is_exported || graph.is_recursive(id) { UNKNOWN } else { is_start.into() };
        runs[id] = runs[id].saturating_add(outside_calls);
        if function.operations().all(|operation| operation.called_function().is_none()) {
            continue;
        }
        let block_runs = block_runs(function, &Flow::new(function), runs[id]);
        for (block, data) in &function.blocks {
            for callee in
                data.instructions.iter().filter_map(|each| each.operation.called_function())
            {
                runs[callee] = runs[callee].saturating_add(block_runs[block]);
            }
        }
    }
    runs
}

/// Estimates an upper bound on how often each block runs if its function is called `calls` times.
pub(crate) fn block_runs(function: &Function, flow: &Flow, calls: u64) -> SecondaryMap<Block, u64> {
    let mut runs = SecondaryMap::with_default(calls);
    let loops = Vec::from_iter(flow.loops());
    if loops.is_empty() {
        return runs;
    }
    let mut counters = LoopCounters::new(function, flow);
    // Visit outer loops first, because their counters may bound the trip counts of inner loops.
    for natural_loop in loops.iter().rev() {
        let known_trip_count = counters.max_trip_count(natural_loop);
        if let Some(trip_count) = known_trip_count {
            counters.record_counter_ranges(natural_loop, trip_count);
        }
        let trip_count = known_trip_count.unwrap_or(UNKNOWN).max(1);
        for &block in &natural_loop.blocks {
            runs[block] = runs[block].saturating_mul(trip_count);
        }
    }
    runs
}

/// Estimates how often the function's average instruction runs if it is called `calls` times.
pub(crate) fn average_runs(function: &Function, calls: u64) -> u64 {
    let runs = block_runs(function, &Flow::new(function), calls);
    let executed = function
        .blocks
        .iter()
        .map(|(block, data)| runs[block].saturating_mul(data.instructions.len() as u64 + 1));
    executed.fold(0, u64::saturating_add) / function.size() as u64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mir::parse::parse;

    /// Estimates the calls of `@callee` in a loop that counts from 10 while `test` is true.
    fn calls(step: i64, test: &str) -> u64 {
        let module = parse(&format!(
            "entry @main
            private function @callee() -> () {{
            block0():
                return
            }}
            private function @main(i64) -> () {{
            block0(v0: i64):
                jump block1(10)
            block1(v1: i64):
                call @callee()
                v2: i64 = add v1, {step}
                v3: bool = {test}
                branch v3, block1(v2), block2()
            block2():
                return
            }}
            "
        ))
        .unwrap();
        function_runs(&module)[module.functions.keys().next().unwrap()]
    }

    #[test]
    fn constants_bound_a_loop() {
        assert_eq!(calls(1, "less v2, 50"), 40);
        assert_eq!(calls(-2, "greater v2, 0"), 5);
    }

    #[test]
    fn an_outer_counter_bounds_an_inner_loop() {
        let module = parse(
            "private function @main() -> () {
            block0():
                jump block1(0)
            block1(v0: i64):
                jump block2(v0)
            block2(v1: i64):
                v2: i64 = add v1, -1
                v3: bool = greater v2, 0
                branch v3, block2(v2), block3()
            block3():
                v4: i64 = add v0, 1
                v5: bool = less v4, 12
                branch v5, block1(v4), block4()
            block4():
                return
            }
            ",
        )
        .unwrap();
        let function = module.bodies().next().unwrap();
        assert_eq!(block_runs(function, &Flow::new(function), 1)[Block::from_u32(2)], 12 * 12);
    }

    #[test]
    fn any_other_loop_may_run_long() {
        assert_eq!(calls(1, "less v2, v0"), UNKNOWN);
        assert_eq!(calls(-1, "less v2, 50"), UNKNOWN);
        assert_eq!(calls(1, "greater v2, 10"), UNKNOWN);
    }
}

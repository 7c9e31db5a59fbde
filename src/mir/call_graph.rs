//! The call graph of a module: which function calls which, and which functions are recursive.

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use petgraph::graph::{DiGraph, NodeIndex};

use super::{Function, FunctionId, Module, Operation};

pub(crate) struct CallGraph {
    /// All functions, with callees before their callers except within a cycle.
    pub bottom_up: Vec<FunctionId>,
    /// The number of call instructions that refer to each function.
    pub call_counts: SecondaryMap<FunctionId, u32>,
    /// The index of each function's strongly connected component.
    cycle_of: SecondaryMap<FunctionId, usize>,
    recursive: EntitySet<FunctionId>,
}

/// Returns the functions that `function` calls, once for each call instruction.
pub(crate) fn callees(function: &Function) -> impl Iterator<Item = FunctionId> {
    function.operations().filter_map(Operation::called_function)
}

impl CallGraph {
    pub fn new(module: &Module) -> Self {
        let mut graph = DiGraph::<FunctionId, ()>::new();
        for function in module.functions.keys() {
            graph.add_node(function);
        }
        let mut call_counts = SecondaryMap::new();
        let mut recursive = EntitySet::new();
        for (caller, function) in &module.functions {
            for callee in callees(function) {
                graph.add_edge(NodeIndex::new(caller.index()), NodeIndex::new(callee.index()), ());
                call_counts[callee] += 1;
                // The components do not reveal direct recursion, so it is recorded here.
                if callee == caller {
                    recursive.insert(caller);
                }
            }
        }
        let mut bottom_up = Vec::new();
        let mut cycle_of = SecondaryMap::new();
        // Unlike petgraph's version of Tarjan's algorithm, Kosaraju's does not recurse, so call
        // chains may be of any length.
        for (index, cycle) in petgraph::algo::kosaraju_scc(&graph).into_iter().enumerate() {
            for &node in &cycle {
                bottom_up.push(graph[node]);
                cycle_of[graph[node]] = index;
                if cycle.len() > 1 {
                    recursive.insert(graph[node]);
                }
            }
        }
        Self { bottom_up, call_counts, cycle_of, recursive }
    }

    pub fn is_recursive(&self, function: FunctionId) -> bool {
        self.recursive.contains(function)
    }

    pub fn has_recursion(&self) -> bool {
        !self.recursive.is_empty()
    }

    /// Returns whether `caller` may be entered again before its call to `callee` returns.
    pub fn may_reenter(&self, caller: FunctionId, callee: FunctionId) -> bool {
        self.cycle_of[caller] == self.cycle_of[callee]
    }
}

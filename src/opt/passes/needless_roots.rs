//! Root elimination, from an analysis of effects: in a function during which the collector cannot
//! run, the roots become ordinary variables, which `promote` can then keep in registers.
//!
//! ```text
//! func first(t) {     =>  func first(t) {
//!   root slot0 = t          slot0 = t
//!   return t[0]             return t[0]
//! }                       }
//! ```

use cranelift_entity::EntitySet;

use crate::mir::call_graph::CallGraph;
use crate::mir::{Callee, Module, Operation};
use crate::opt::history::Pass;

pub(crate) const PASS: Pass = Pass {
    name: "needless_roots",
    summary: "Stops keeping pointers for the collector where it cannot run.",
};

pub(crate) fn run(module: &mut Module) {
    let mut never_collects = EntitySet::new();
    // Callees come first. In a cycle of several functions, one that is still unknown counts as
    // collecting.
    for id in CallGraph::new(module).bottom_up {
        let function = &mut module.functions[id];
        let may_collect = |operation: &Operation| match *operation {
            Operation::Call(Callee::Builtin(builtin), _) => builtin.may_collect(),
            Operation::Call(Callee::Function(callee), _) => {
                callee != id && !never_collects.contains(callee)
            }
            _ => false,
        };
        if function.linkage.is_final() && !function.operations().any(may_collect) {
            never_collects.insert(id);
            function.slots.values_mut().for_each(|slot| slot.is_root = false);
        }
    }
}

//! Makes ordinary variables of the roots of functions during which the collector cannot run.

use cranelift_entity::EntitySet;

use crate::mir::call_graph::CallGraph;
use crate::mir::{Callee, Module, Operation};

pub(crate) fn run(module: &mut Module) {
    let mut never_collects = EntitySet::new();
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

//! Dead-function elimination (globaldce): removes the functions that nothing can call.
//!
//! ```text
//! func lost() { lost() }    =>  func used() {}
//! func used() {}                func main() { used() }
//! func main() { used() }
//! ```

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::mir::call_graph::callees;
use crate::mir::{Callee, FunctionId, Linkage, Module, Operation};
use crate::opt::history::Pass;

pub(crate) const PASS: Pass = Pass {
    name: "dead_functions",
    summary: "Removes a function that nothing can call, or that has been inlined everywhere.",
};

pub(crate) fn run(module: &mut Module) {
    let exported =
        module.functions.iter().filter(|(_, function)| function.linkage == Linkage::Public);
    let mut pending: Vec<_> =
        exported.map(|(id, _)| id).chain(module.entry).chain(module.initialiser).collect();
    // Mark the functions that are reachable from outside the module.
    let mut live = EntitySet::new();
    while let Some(function) = pending.pop() {
        if live.insert(function) {
            pending.extend(callees(&module.functions[function]));
        }
    }
    let mut renumbered = SecondaryMap::<FunctionId, Option<FunctionId>>::new();
    for (id, function) in
        std::mem::take(&mut module.functions).into_iter().filter(|(id, _)| live.contains(*id))
    {
        renumbered[id] = Some(module.functions.push(function));
    }
    let blocks = module.functions.values_mut().flat_map(|function| function.blocks.values_mut());
    for instruction in blocks.flat_map(|block| &mut block.instructions) {
        if let Operation::Call(Callee::Function(callee), _) = &mut instruction.operation {
            *callee = renumbered[*callee].unwrap_or(*callee);
        }
    }
    module.entry = module.entry.and_then(|entry| renumbered[entry]);
    module.initialiser = module.initialiser.and_then(|initialiser| renumbered[initialiser]);
}

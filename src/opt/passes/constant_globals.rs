//! Global constant propagation, a part of LLVM's globalopt: replaces each load of a private global
//! that is never modified with the global's initial value.
//!
//! ```text
//! int size = 7;         =>  int size = 7;
//! int twice() {             int twice() {
//!   return 2 * size;          return 2 * 7;
//! }                         }
//! ```

use cranelift_entity::EntitySet;

use crate::mir::{Linkage, Module, Operation, Place, Substitution};
use crate::opt::history::Pass;

pub(crate) const PASS: Pass = Pass {
    name: "constant_globals",
    summary: "Replaces each load of a global that is never modified with its initial value.",
};

pub(crate) fn run(module: &mut Module) {
    if module.globals.is_empty() {
        return;
    }
    let mut may_change = EntitySet::new();
    for operation in module.functions.values().flat_map(|function| function.operations()) {
        if let Operation::Store(Place::Global(global), _)
        | Operation::AddressOf(Place::Global(global)) = *operation
        {
            may_change.insert(global);
        }
    }
    for function in module.functions.values_mut() {
        let mut loads = Vec::new();
        for instruction in function.blocks.values().flat_map(|block| &block.instructions) {
            if let Operation::Load(Place::Global(global)) = instruction.operation
                && module.globals[global].linkage == Linkage::Private
                && !may_change.contains(global)
            {
                loads.push((instruction.results.first(), module.globals[global].initial.clone()));
            }
        }
        // The loads are left unused, and `dead_code` removes them.
        let mut substitution = Substitution::default();
        for (loaded, constant) in loads {
            substitution.replace(loaded, function.constant(constant));
        }
        function.substitute(&mut substitution);
    }
}

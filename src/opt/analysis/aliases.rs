//! Alias analysis: determines which instructions may modify which memory.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashSet;

use crate::mir::call_graph::{CallGraph, callees};
use crate::mir::{Access, Callee, FunctionId, Global, Linkage, Module, Operation, Place, Type};

/// The alias information for a whole module. It refers to functions by ID, so it becomes stale when
/// a function is removed.
pub(crate) struct Aliases {
    global_types: SecondaryMap<Global, Option<Type>>,
    /// The globals that a pointer may point to.
    exposed: EntitySet<Global>,
    /// The functions whose results depend only on their arguments, and whose only possible side
    /// effects are to trap or not to terminate.
    repeatable: EntitySet<FunctionId>,
}

/// A summary of the memory that a sequence of instructions may write.
#[derive(Default)]
pub(crate) struct Writes {
    variables: FxHashSet<Place>,
    tensor_elements: bool,
    /// Whether the code stores through an arbitrary pointer.
    through_pointers: bool,
    /// Whether the code stores to a variable that a pointer may point to.
    exposed_variables: bool,
    anything: bool,
}

impl Aliases {
    pub fn new(module: &Module) -> Self {
        let mut global_types = SecondaryMap::new();
        let mut exposed = EntitySet::new();
        for (global, data) in &module.globals {
            global_types[global] = Some(data.initial.type_of());
            if data.linkage != Linkage::Private {
                exposed.insert(global);
            }
        }
        for operation in module.functions.values().flat_map(|function| function.operations()) {
            if let Operation::AddressOf(Place::Global(global)) = *operation {
                exposed.insert(global);
            }
        }
        Self { global_types, exposed, repeatable: repeatable_functions(module) }
    }

    pub fn global_type(&self, global: Global) -> Option<Type> {
        self.global_types[global]
    }

    /// Returns whether running the operation again has the same result and no further effect.
    pub fn is_repeatable(&self, operation: &Operation) -> bool {
        operation.is_pure()
            || operation.called_function().is_some_and(|callee| self.repeatable.contains(callee))
    }

    /// Returns whether a pointer may point to the variable. Every stack slot counts as exposed.
    /// That loses little, because `promote` normally removes the loads of any slot whose address is
    /// not taken.
    pub fn is_exposed(&self, variable: Place) -> bool {
        !matches!(variable, Place::Global(global) if !self.exposed.contains(global))
    }

    pub fn record(&self, writes: &mut Writes, operation: &Operation) {
        match *operation {
            Operation::Store(Place::Memory { access: Access::Cell | Access::FreshCell, .. }, _) => {
                writes.tensor_elements = true
            }
            Operation::Store(Place::Memory { .. }, _) => writes.through_pointers = true,
            Operation::Store(variable, _) => {
                writes.variables.insert(variable);
                writes.exposed_variables |= self.is_exposed(variable);
            }
            Operation::Call(Callee::Builtin(builtin), _) => {
                writes.through_pointers |= builtin.writes_memory()
            }
            Operation::Call(..) => writes.anything |= !self.is_repeatable(operation),
            _ => {}
        }
    }

    pub fn may_change(&self, writes: &Writes, place: Place) -> bool {
        let is_written = match place {
            Place::Memory { access: Access::Immutable | Access::ImmutableByte, .. } => {
                return false;
            }
            Place::Memory { access: Access::Cell | Access::FreshCell, .. } => {
                writes.tensor_elements || writes.through_pointers
            }
            Place::Memory { .. } => {
                writes.tensor_elements || writes.through_pointers || writes.exposed_variables
            }
            variable => {
                writes.variables.contains(&variable)
                    || (writes.through_pointers && self.is_exposed(variable))
            }
        };
        is_written || writes.anything
    }
}

fn repeatable_functions(module: &Module) -> EntitySet<FunctionId> {
    // Callees are visited first. Direct recursion is allowed, but mutually recursive functions are
    // conservatively treated as not repeatable.
    let mut repeatable = EntitySet::new();
    for id in CallGraph::new(module).bottom_up {
        let function = &module.functions[id];
        let is_self_contained = function.operations().all(|operation| match operation {
            Operation::Load(Place::Slot(_)) | Operation::Store(Place::Slot(_), _) => true,
            Operation::Check { .. } | Operation::Call(Callee::Function(_), _) => true,
            Operation::AddressOf(_) => false,
            _ => operation.is_pure(),
        });
        if function.linkage.is_final()
            && is_self_contained
            && callees(function).all(|callee| callee == id || repeatable.contains(callee))
        {
            repeatable.insert(id);
        }
    }
    repeatable
}

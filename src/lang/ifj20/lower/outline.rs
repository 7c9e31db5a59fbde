//! Describes a function for call stacks and debuggers.

use cranelift_entity::EntityRef;

use crate::lang::ifj20::typed::{Function, Type};
use crate::mir::{Slot, SourceFunction, SourceType, SourceVariable};
use crate::source::Location;

pub(super) fn function(function: &Function) -> SourceFunction {
    // Lowering allocates slots in order, so a variable's index is also its slot number.
    let variables = function.variables.iter().enumerate().map(|(index, variable)| SourceVariable {
        slot: Slot::new(index),
        ty: source_type(variable.ty),
        scope: variable.scope,
    });
    SourceFunction {
        name: function.name.into(),
        lowered_name: function.name.into(),
        place: Location { file: 0, span: function.name_span },
        end: function.closing_brace.end,
        has_eliminated_recursion: false,
        result: if let [only] = function.results[..] { Some(source_type(only)) } else { None },
        variables: variables.collect(),
        parameter_count: function.parameter_count,
    }
}

fn source_type(ty: Type) -> SourceType {
    match ty {
        Type::Int => SourceType::Integer { bytes: 8 },
        Type::Float => SourceType::Float { name: "float64" },
        Type::String => SourceType::Text,
        Type::Bool => SourceType::Bool,
    }
}

//! Describes a function for call stacks and debuggers.

use cranelift_entity::EntityRef;

use crate::lang::udf::typed::{Body, Symbol};
use crate::lang::udf::types::Type;
use crate::mir::{Name, Slot, SourceFunction, SourceType, SourceVariable};
use crate::source::Location;

pub(super) fn function(
    symbol: &Symbol,
    body: &Body,
    file: usize,
    lowered_name: Name,
) -> SourceFunction {
    // Lowering allocates one slot for each local, in order.
    let variables = body.locals.iter().enumerate().map(|(index, local)| SourceVariable {
        slot: Slot::new(index),
        ty: source_type(local.ty),
        scope: local.scope,
    });
    SourceFunction {
        name: symbol.name.text.into(),
        lowered_name,
        place: Location { file, span: symbol.name.span },
        end: body.closing_brace.end,
        has_eliminated_recursion: false,
        result: symbol.ty.filter(|&ty| ty != Type::Void).map(source_type),
        variables: variables.collect(),
        parameter_count: symbol.parameters.map_or(0, <[_]>::len),
    }
}

pub(super) fn source_type(ty: Type) -> SourceType {
    const REAL: SourceType = SourceType::Float { name: "real" };
    match ty {
        Type::Int => SourceType::Integer { bytes: 4 },
        Type::Real => REAL,
        Type::String => SourceType::CString,
        Type::Void | Type::Generic => SourceType::Pointer(None),
        Type::Pointer(&element) => SourceType::Pointer(Some(source_type(element).into())),
        Type::Tensor(shape) => SourceType::Tensor { cell: REAL.into(), shape: shape.into() },
    }
}

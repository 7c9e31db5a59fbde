//! The DWARF entries that describe types.

use gimli::write::{AttributeValue, Expression, Unit, UnitEntryId};
use gimli::{DwAte, DwOp, DwTag};
use rustc_hash::FxHashMap;

use super::text;
use crate::backend::layout::{TEXT_DISTANCE_OFFSET, TEXT_LENGTH_OFFSET};
use crate::mir::SourceType;

/// A cache of the entries for types, so that each type is described once.
#[derive(Default)]
pub(super) struct Types(FxHashMap<SourceType, UnitEntryId>);

impl Types {
    pub fn reference(&mut self, unit: &mut Unit, ty: &SourceType) -> AttributeValue {
        let known = self.0.get(ty).copied();
        let entry = known.unwrap_or_else(|| self.describe(unit, ty));
        if known.is_none() {
            self.0.insert(ty.clone(), entry);
        }
        AttributeValue::UnitRef(entry)
    }

    /// Describes a function's result type. A debugger finds the header of a `Type::Text` by loading
    /// from the variable's address, but a result is in a register and has no address. So a text
    /// result is described as a reference to the header.
    pub fn result(&mut self, unit: &mut Unit, ty: &SourceType) -> AttributeValue {
        if *ty != SourceType::Text {
            return self.reference(unit, ty);
        }
        let bytes = text_bytes(unit, &[gimli::DW_OP_push_object_address]);
        let text = AttributeValue::UnitRef(named(unit, "string", bytes));
        AttributeValue::UnitRef(derived(unit, gimli::DW_TAG_reference_type, Some(text)))
    }

    fn describe(&mut self, unit: &mut Unit, ty: &SourceType) -> UnitEntryId {
        match ty {
            &SourceType::Integer { bytes } => base(unit, "int", gimli::DW_ATE_signed, bytes),
            SourceType::Float { name } => base(unit, name, gimli::DW_ATE_float, 8),
            SourceType::Bool => base(unit, "bool", gimli::DW_ATE_boolean, 1),
            SourceType::CString => {
                let character = character(unit);
                let pointer = derived(unit, gimli::DW_TAG_pointer_type, Some(character));
                named(unit, "string", pointer)
            }
            SourceType::Text => {
                let bytes =
                    text_bytes(unit, &[gimli::DW_OP_push_object_address, gimli::DW_OP_deref]);
                named(unit, "string", bytes)
            }
            SourceType::Pointer(element) => {
                let element = element.as_ref().map(|element| self.reference(unit, element));
                derived(unit, gimli::DW_TAG_pointer_type, element)
            }
            // A debugger automatically follows a reference when it prints or indexes one.
            SourceType::Tensor { cell, shape } => {
                let mut cells = self.reference(unit, cell);
                if !shape.is_empty() {
                    let counts = shape.iter().map(|&count| AttributeValue::Udata(count.into()));
                    cells = AttributeValue::UnitRef(array(unit, cells, counts));
                }
                derived(unit, gimli::DW_TAG_reference_type, Some(cells))
            }
        }
    }
}

fn base(unit: &mut Unit, name: &str, encoding: DwAte, bytes: u8) -> UnitEntryId {
    let id = derived(unit, gimli::DW_TAG_base_type, None);
    let entry = unit.get_mut(id);
    entry.set(gimli::DW_AT_name, text(name));
    entry.set(gimli::DW_AT_encoding, AttributeValue::Encoding(encoding));
    entry.set(gimli::DW_AT_byte_size, AttributeValue::Data1(bytes));
    id
}

fn character(unit: &mut Unit) -> AttributeValue {
    AttributeValue::UnitRef(base(unit, "char", gimli::DW_ATE_signed_char, 1))
}

fn derived(unit: &mut Unit, tag: DwTag, from: Option<AttributeValue>) -> UnitEntryId {
    let id = unit.add(unit.root(), tag);
    if let Some(from) = from {
        unit.get_mut(id).set(gimli::DW_AT_type, from);
    }
    id
}

fn named(unit: &mut Unit, name: &str, ty: UnitEntryId) -> UnitEntryId {
    let id = derived(unit, gimli::DW_TAG_typedef, Some(AttributeValue::UnitRef(ty)));
    unit.get_mut(id).set(gimli::DW_AT_name, text(name));
    id
}

fn array(
    unit: &mut Unit,
    element: AttributeValue,
    counts: impl IntoIterator<Item = AttributeValue>,
) -> UnitEntryId {
    let id = derived(unit, gimli::DW_TAG_array_type, Some(element));
    for count in counts {
        let dimension = unit.add(id, gimli::DW_TAG_subrange_type);
        unit.get_mut(dimension).set(gimli::DW_AT_count, count);
    }
    id
}

/// Describes a text as an array whose length and address the debugger computes from the header.
/// `find_header` is the DWARF expression for the header's address.
fn text_bytes(unit: &mut Unit, find_header: &[DwOp]) -> UnitEntryId {
    let header_word = |offset: i32| {
        let mut word = Expression::new();
        find_header.iter().for_each(|&operation| word.op(operation));
        word.op_plus_uconst(offset as u64);
        word.op_deref();
        word
    };
    let mut start = header_word(TEXT_DISTANCE_OFFSET);
    find_header.iter().for_each(|&operation| start.op(operation));
    start.op(gimli::DW_OP_plus);
    let character = character(unit);
    let id = array(unit, character, [AttributeValue::Exprloc(header_word(TEXT_LENGTH_OFFSET))]);
    unit.get_mut(id).set(gimli::DW_AT_data_location, AttributeValue::Exprloc(start));
    id
}

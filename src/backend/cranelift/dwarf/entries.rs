//! The DWARF entries that describe functions, the calls inlined into them, and their variables. A
//! function's `rows` are its ranges of code with their origins, from [`super::lines::rows`].

use std::ops::Range;

use cranelift_entity::EntityRef;
use gimli::write::{Address, AttributeValue, Expression, RangeList, Unit, UnitEntryId};
use gimli::{DwAt, DwTag, Register};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lines::Lines;
use super::types::Types;
use super::{FunctionSymbol, source_of, text};
use crate::backend::Input;
use crate::backend::cranelift::frame::Frame;
use crate::backend::cranelift::sites::{CodeMap, Site};
use crate::mir::{FunctionId, Linkage, Optimisation, SourceFunction, SourceGlobal, SourceType};
use crate::runtime::call_stack::FRAME_POINTER;
use crate::source::{Location, Span};

/// The depth beyond which inlined calls are omitted, because gimli writes the tree recursively.
const MAX_INLINING_DEPTH: usize = 64;

pub(super) struct Entries<'a> {
    input: Input<'a>,
    unit: &'a mut Unit,
    types: Types,
    /// The entry that all inlined copies of a function refer to, keyed by the function's IR name.
    abstract_instances: FxHashMap<&'a str, UnitEntryId>,
    /// The function being described (at index 0), then its lexical blocks or inlined calls.
    regions: Vec<Region>,
}

/// A part of a function's code that has an entry of its own.
struct Region {
    entry: UnitEntryId,
    parent: Option<usize>,
    code: Vec<Range<u32>>,
}

impl<'a> Entries<'a> {
    pub fn new(input: Input<'a>, unit: &'a mut Unit) -> Self {
        Self {
            input,
            unit,
            types: Types::default(),
            abstract_instances: FxHashMap::default(),
            regions: Vec::new(),
        }
    }

    pub fn function(
        &mut self,
        map: &CodeMap,
        frame: &Frame,
        code: FunctionSymbol,
        rows: &[Site],
        lines: &mut Lines,
    ) {
        let function = &self.input.module.functions[map.function];
        let source = source_of(self.input, map.function);
        let entry = self.add(
            self.unit.root(),
            gimli::DW_TAG_subprogram,
            source.map_or(&function.name, |source| &source.name),
        );
        let mut frame_base = Expression::new();
        frame_base.op_breg(Register(FRAME_POINTER), 0);
        self.set(entry, gimli::DW_AT_low_pc, AttributeValue::Address(code.at(0)));
        self.set(entry, gimli::DW_AT_high_pc, AttributeValue::Udata(map.size.into()));
        self.set(entry, gimli::DW_AT_frame_base, AttributeValue::Exprloc(frame_base));
        self.set(
            entry,
            gimli::DW_AT_external,
            AttributeValue::Flag(function.linkage != Linkage::Private),
        );
        if let Some(source) = source {
            self.declare(entry, source, lines);
            // A debugger ends backtraces at the main subprogram, which hides the runtime's frames.
            if self.input.module.entry == Some(map.function) {
                self.set(entry, gimli::DW_AT_main_subprogram, AttributeValue::Flag(true));
            }
        }
        self.regions = vec![Region { entry, parent: None, code: Vec::new() }];
        match (self.input.optimisation, source) {
            (Optimisation::None, Some(source)) => self.variables(map.function, source, frame, rows),
            _ => self.inlined_calls(rows, lines),
        }
        for Region { entry, code: parts, .. } in
            std::mem::take(&mut self.regions).into_iter().skip(1)
        {
            let ranges = RangeList(parts.into_iter().map(|part| code.range(part)).collect());
            let ranges = self.unit.ranges.add(ranges);
            self.set(entry, gimli::DW_AT_ranges, AttributeValue::RangeListRef(ranges));
        }
    }

    pub fn global(&mut self, global: &SourceGlobal, address: Address) {
        let entry = self.add(self.unit.root(), gimli::DW_TAG_variable, &global.name);
        let mut location = Expression::new();
        location.op_addr(address);
        self.set(entry, gimli::DW_AT_location, AttributeValue::Exprloc(location));
        self.set(entry, gimli::DW_AT_external, AttributeValue::Flag(global.is_public));
        self.set_type(entry, &global.ty);
    }

    fn declare(&mut self, entry: UnitEntryId, source: &SourceFunction, lines: &mut Lines) {
        let (file, line) = lines.file_and_line(source.place);
        self.set(entry, gimli::DW_AT_decl_file, AttributeValue::FileIndex(Some(file)));
        self.set(entry, gimli::DW_AT_decl_line, AttributeValue::Udata(line));
        self.set(entry, gimli::DW_AT_prototyped, AttributeValue::Flag(true));
        if let Some(result) = &source.result {
            let reference = self.types.result(self.unit, result);
            self.set(entry, gimli::DW_AT_type, reference);
        }
    }

    /// Describes a function's variables, in nested lexical blocks. The variables of one source
    /// block share a region, unless two of them have the same name.
    fn variables(&mut self, id: FunctionId, source: &SourceFunction, frame: &Frame, rows: &[Site]) {
        let slots = &self.input.module.functions[id].slots;
        // These are the source spans of the regions, which are created in order of their starts.
        let mut extents = vec![Span { start: 0, end: source.end }];
        let mut names = FxHashSet::default();
        for (index, variable) in source.variables.iter().enumerate() {
            let name = slots[variable.slot].name.as_deref().unwrap_or_default();
            let mut region = self.region_around(&extents, variable.scope.start);
            if extents[region].end != variable.scope.end || names.contains(&(region, name)) {
                region = self.add_region(region, gimli::DW_TAG_lexical_block);
                extents.push(variable.scope);
            }
            names.insert((region, name));
            let is_parameter = index < source.parameter_count;
            let tag =
                if is_parameter { gimli::DW_TAG_formal_parameter } else { gimli::DW_TAG_variable };
            let entry = self.add(self.regions[region].entry, tag, name);
            let mut location = Expression::new();
            location.op_fbreg(frame.slots[variable.slot.index()]);
            self.set(entry, gimli::DW_AT_location, AttributeValue::Exprloc(location));
            self.set_type(entry, &variable.ty);
        }
        for row in rows {
            let offset = self.input.module.origins.location(row.origin).span.start;
            self.cover(self.region_around(&extents, offset), &row.code);
        }
    }

    /// Returns the innermost region whose source span contains `offset`.
    fn region_around(&self, extents: &[Span], offset: u32) -> usize {
        let latest = extents.partition_point(|extent| extent.start <= offset) - 1;
        let mut outwards =
            std::iter::successors(Some(latest), |&region| self.regions[region].parent);
        outwards.find(|&region| offset < extents[region].end).unwrap_or(0)
    }

    /// Gives each inlined call in the rows' origins a region, nested in the region of its caller.
    fn inlined_calls(&mut self, rows: &[Site], lines: &mut Lines) {
        let module = self.input.module;
        let mut known = FxHashMap::default();
        for row in rows {
            let path: Vec<Location> =
                module.origins.path(row.origin).take(MAX_INLINING_DEPTH).collect();
            let mut region = 0;
            for &[call, inside] in path.array_windows() {
                let Some(callee) = module.outline.function_around(inside) else { break };
                let key = (region, call.file, call.span.start, call.span.end);
                region = *known
                    .entry(key)
                    .or_insert_with(|| self.inlined_call(region, call, callee, lines));
            }
            self.cover(region, &row.code);
        }
    }

    fn inlined_call(
        &mut self,
        parent: usize,
        call: Location,
        callee: &'a SourceFunction,
        lines: &mut Lines,
    ) -> usize {
        let instance =
            self.abstract_instances.get(&*callee.lowered_name).copied().unwrap_or_else(|| {
                let instance = self.add(self.unit.root(), gimli::DW_TAG_subprogram, &callee.name);
                self.set(
                    instance,
                    gimli::DW_AT_inline,
                    AttributeValue::Inline(gimli::DW_INL_inlined),
                );
                self.declare(instance, callee, lines);
                self.abstract_instances.insert(&callee.lowered_name, instance);
                instance
            });
        let region = self.add_region(parent, gimli::DW_TAG_inlined_subroutine);
        let entry = self.regions[region].entry;
        let (file, line) = lines.file_and_line(call);
        self.set(entry, gimli::DW_AT_abstract_origin, AttributeValue::UnitRef(instance));
        self.set(entry, gimli::DW_AT_call_file, AttributeValue::FileIndex(Some(file)));
        self.set(entry, gimli::DW_AT_call_line, AttributeValue::Udata(line));
        region
    }

    fn add_region(&mut self, parent: usize, tag: DwTag) -> usize {
        let entry = self.unit.add(self.regions[parent].entry, tag);
        self.regions.push(Region { entry, parent: Some(parent), code: Vec::new() });
        self.regions.len() - 1
    }

    /// Adds a range of code to a region and to all its enclosing regions.
    fn cover(&mut self, innermost: usize, code: &Range<u32>) {
        let mut next = Some(innermost);
        while let Some(region) = next.map(|index| &mut self.regions[index]) {
            match region.code.last_mut() {
                Some(last) if last.end == code.start => last.end = code.end,
                _ => region.code.push(code.clone()),
            }
            next = region.parent;
        }
    }

    fn add(&mut self, parent: UnitEntryId, tag: DwTag, name: &str) -> UnitEntryId {
        let entry = self.unit.add(parent, tag);
        self.set(entry, gimli::DW_AT_name, text(name));
        entry
    }

    fn set(&mut self, entry: UnitEntryId, attribute: DwAt, value: AttributeValue) {
        self.unit.get_mut(entry).set(attribute, value);
    }

    fn set_type(&mut self, entry: UnitEntryId, ty: &SourceType) {
        let reference = self.types.reference(self.unit, ty);
        self.set(entry, gimli::DW_AT_type, reference);
    }
}

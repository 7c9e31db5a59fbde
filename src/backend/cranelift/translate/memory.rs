//! Translates loads and stores. Their memory flags tell Cranelift what it may assume about them.

use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, TrapCode, types};
use cranelift_frontend::FunctionBuilder;

use super::{Translator, UNREACHABLE};
use crate::backend::cranelift::symbols::Distance;
use crate::mir::{Access, Linkage, Origin, Place, Value};

/// The origins of one function's memory accesses that may fault, in order of their trap codes. A
/// trap code is an 8-bit tag in the flags of a load or store, and is unrelated to the MIR's traps.
/// After compiling, Cranelift lists each tag with the offset of its machine instruction.
#[derive(Default)]
pub(crate) struct TrapSites(Vec<Origin>);

impl TrapSites {
    const FIRST_CODE: usize = UNREACHABLE.as_raw().get() as usize + 1;

    fn new_code(&mut self, origin: Origin) -> Option<TrapCode> {
        let code = TrapCode::user(u8::try_from(Self::FIRST_CODE + self.0.len()).ok()?)?;
        self.0.push(origin);
        Some(code)
    }

    pub fn origin_of(&self, code: TrapCode) -> Option<Origin> {
        self.0.get(usize::from(code.as_raw().get()).checked_sub(Self::FIRST_CODE)?).copied()
    }
}

impl Translator<'_> {
    pub(super) fn address_of(&mut self, place: Place) -> ir::Value {
        match self.address(place) {
            (address, 0) => address,
            (address, offset) => self.builder.ins().iadd_imm_s(address, i64::from(offset)),
        }
    }

    /// Returns a base address and a constant offset, the two parts of a Cranelift memory operand.
    fn address(&mut self, place: Place) -> (ir::Value, i32) {
        match place {
            Place::Slot(slot) => {
                (self.builder.ins().stack_addr(types::I64, self.slots[slot], 0), 0)
            }
            Place::Global(global) => {
                let (data, offset) = self.symbols.globals[global];
                let distance = match self.program.globals[global].linkage {
                    Linkage::Imported => Distance::Far,
                    _ => Distance::Near,
                };
                (
                    self.table_of_globals.unwrap_or_else(|| self.data_address(data, 0, distance)),
                    offset,
                )
            }
            Place::Memory { address, offset, .. } => (self.value(address), offset),
        }
    }

    pub(super) fn load(&mut self, place: Place, ty: ir::Type) -> ir::Value {
        let (address, offset) = self.address(place);
        let loaded = self.with_flags(place, |builder, flags| match place {
            Place::Memory { access: Access::ImmutableByte, .. } => {
                builder.ins().uload8(ty, flags, address, offset)
            }
            _ => builder.ins().load(ty, flags, address, offset),
        });
        // Cranelift 0.135 merges the load of a float vector into a comparison that uses it. Without
        // AVX, the merged instruction faults on an unaligned address. A `sequence_point`, which is
        // a barrier that emits no code, prevents the merging.
        if ty == types::F64X2 && !self.has_avx() {
            self.builder.ins().sequence_point();
        }
        loaded
    }

    fn has_avx(&self) -> bool {
        self.isa
            .isa_flags()
            .iter()
            .any(|flag| flag.name == "has_avx" && flag.as_bool() == Some(true))
    }

    pub(super) fn store(&mut self, place: Place, value: Value) {
        let value = self.value(value);
        let (address, offset) = self.address(place);
        self.with_flags(place, |builder, flags| builder.ins().store(flags, value, address, offset));
        self.keep_last_store();
    }

    /// Calls `access` with the right flags for `place`. `notrap` promises that the address is
    /// valid, and `trusted` promises that it is also aligned. Immutable memory does not get
    /// `readonly`, which promises that nothing writes it during the whole function: the function
    /// may itself call the runtime to create the string that it then reads.
    fn with_flags<T>(
        &mut self,
        place: Place,
        access: impl FnOnce(&mut FunctionBuilder, MemFlagsData) -> T,
    ) -> T {
        let flags = match place {
            _ if place.may_trap() => return self.tagged(access),
            // These may be accessed as vectors, at addresses that are aligned only for one lane.
            Place::Memory { access: Access::FreshCell | Access::Immutable, .. } => {
                MemFlagsData::new().with_notrap()
            }
            _ => MemFlagsData::trusted(),
        };
        access(&mut self.builder, flags)
    }

    /// Tags an access that may fault, so that a segmentation fault can be traced to the source.
    ///
    /// A load that is merged into the instruction that uses it keeps its trap code, but loses its
    /// source location, so trap codes are preferred. There are fewer than 256, and when a function
    /// has used them all, each further access gets a source location instead, and a
    /// `sequence_point` that prevents the merging.
    fn tagged<T>(&mut self, access: impl FnOnce(&mut FunctionBuilder, MemFlagsData) -> T) -> T {
        if let Some(code) = self.trap_sites.new_code(self.origin) {
            return access(&mut self.builder, MemFlagsData::new().with_trap_code(Some(code)));
        }
        let result = self.located(|this| access(&mut this.builder, MemFlagsData::new()));
        self.builder.ins().sequence_point();
        result
    }

    /// Protects the preceding store from a bug in Cranelift 0.135, which deletes a store if the
    /// next one is to the same address, even if a call or another loop iteration reads it first. To
    /// find the store to delete, Cranelift looks back only to the nearest store or barrier. So a
    /// `sequence_point` after every store hides it from the next one.
    pub(super) fn keep_last_store(&mut self) {
        if self.is_optimised {
            self.builder.ins().sequence_point();
        }
    }
}

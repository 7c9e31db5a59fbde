//! Loads and stores, and what Cranelift may assume about them.

use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, types};
use cranelift_frontend::FunctionBuilder;

use super::Translator;
use crate::mir::{Access, Linkage, Place, Value};

impl Translator<'_> {
    pub(super) fn address(&mut self, place: Place) -> (ir::Value, i32) {
        match place {
            Place::Slot(slot) => {
                (self.builder.ins().stack_addr(types::I64, self.slots[slot], 0), 0)
            }
            Place::Global(global) => {
                let is_near = self.program.globals[global].linkage != Linkage::Imported;
                (self.data_address(self.symbols.globals[global], 0, is_near), 0)
            }
            Place::Memory { address, offset, .. } => (self.value(address), offset),
        }
    }

    /// Runs `access` with the right flags. Where the program's own pointer is used, the machine
    /// code is tagged with the site, so that a crash there can be traced to the source.
    fn with_flags<T>(
        &mut self,
        place: Place,
        access: impl FnOnce(&mut FunctionBuilder, MemFlagsData) -> T,
    ) -> T {
        let flags = match place {
            _ if let Some(site) = place.fault() => {
                self.builder.set_srcloc(ir::SourceLoc::new(site.as_u32()));
                MemFlagsData::new()
            }
            Place::Memory { access: Access::Cell(_), .. } => MemFlagsData::new().with_notrap(),
            // Not even a text is `readonly`, which forbids any write during the whole function:
            // the runtime may make the text in this very memory.
            _ => MemFlagsData::trusted(),
        };
        let result = access(&mut self.builder, flags);
        self.builder.set_srcloc(ir::SourceLoc::default());
        result
    }

    pub(super) fn load(&mut self, place: Place, of: ir::Type) -> ir::Value {
        let (address, offset) = self.address(place);
        let loaded = self.with_flags(place, |builder, flags| match place {
            Place::Memory { access: Access::ImmutableByte, .. } => {
                builder.ins().uload8(of, flags, address, offset)
            }
            _ => builder.ins().load(of, flags, address, offset),
        });
        if place.fault().is_some() {
            // Otherwise the load may be merged into the instruction that uses it, and lose its tag.
            self.builder.ins().sequence_point();
        }
        loaded
    }

    pub(super) fn store(&mut self, place: Place, value: Value) {
        let (value, (address, offset)) = (self.value(value), self.address(place));
        self.with_flags(place, |builder, flags| builder.ins().store(flags, value, address, offset));
        self.keep_last_store();
    }

    /// Cranelift 0.135 deletes a store when the next one is to the same address, even if a call or
    /// another turn of a loop reads it first. It only ever deletes the latest store or fence, and
    /// only if that is a store. So a fence after every store keeps them all, and it emits no code.
    pub(super) fn keep_last_store(&mut self) {
        if self.is_optimised() {
            self.builder.ins().sequence_point();
        }
    }
}

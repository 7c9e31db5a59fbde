//! The stack frame layout and unwind information of a compiled function, for debuggers.

use cranelift_codegen::CompiledCode;
use cranelift_codegen::isa::TargetIsa;
use cranelift_codegen::isa::unwind::{UnwindInfo, systemv};

use super::Result;

pub(super) struct Frame {
    /// The offset of each Cranelift stack slot from the frame pointer. The MIR's slots come first.
    pub slots: Vec<i64>,
    pub unwinding: systemv::UnwindInfo,
}

impl Frame {
    pub fn of(code: &CompiledCode, isa: &dyn TargetIsa) -> Result<Self> {
        let layout = code.buffer.frame_layout().ok_or("Cranelift gave no frame layout")?;
        let Some(UnwindInfo::SystemV(unwinding)) = code.create_unwind_info(isa)? else {
            return Err("Cranelift gave no unwind table".into());
        };
        let bottom = -i64::from(layout.frame_to_fp_offset);
        let slots = layout.stackslots.values().map(|slot| bottom + i64::from(slot.offset));
        Ok(Self { slots: slots.collect(), unwinding })
    }
}

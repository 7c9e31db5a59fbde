//! The memory in which one function is translated and compiled.

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::isa::TargetIsa;
use cranelift_codegen::{CompiledCode, Context};
use cranelift_frontend::FunctionBuilderContext;

use super::Result;

/// One thread's buffers, which are reused from function to function. `Context` contains the IR and
/// the compiled code, and `FunctionBuilderContext` is scratch space for a `FunctionBuilder`.
pub(super) struct Workspace {
    pub context: Context,
    pub builder_context: FunctionBuilderContext,
}

impl Default for Workspace {
    fn default() -> Self {
        Self { context: Context::new(), builder_context: FunctionBuilderContext::new() }
    }
}

impl Workspace {
    /// Compiles the function that was last translated here: Cranelift optimises it, selects
    /// instructions, allocates registers and emits code. The `ControlPlane` matters only for
    /// fuzzing.
    pub fn generate(&mut self, isa: &dyn TargetIsa) -> Result<&CompiledCode> {
        Ok(self.context.compile(isa, &mut ControlPlane::default()).map_err(|error| error.inner)?)
    }
}

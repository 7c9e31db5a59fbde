//! The memory in which one function is translated and compiled.

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::isa::TargetIsa;
use cranelift_codegen::{CompiledCode, Context};
use cranelift_frontend::FunctionBuilderContext;

use super::Result;

/// One thread's buffers, which Cranelift reuses from function to function.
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
    /// Generates code for the function that was last translated here.
    pub fn generate(&mut self, isa: &dyn TargetIsa) -> Result<&CompiledCode> {
        Ok(self.context.compile(isa, &mut ControlPlane::default()).map_err(|error| error.inner)?)
    }
}

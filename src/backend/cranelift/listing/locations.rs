//! Generates machine code for listings, restoring the source locations that optimisation loses.
//!
//! Cranelift's optimiser copies an instruction whenever it rematerialises one of its operands, such
//! as the `1` in `i + 1`, and the copy has no location. So the function is value-numbered before
//! and after optimisation, and a copy gets the location of the original with the same number.

use cranelift_codegen::CompiledCode;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{Function, Inst, InstructionData, Opcode, SourceLoc, Value};
use cranelift_codegen::isa::TargetIsa;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::backend::cranelift::Result;
use crate::backend::cranelift::workspace::Workspace;

/// Optimises and compiles as [`Workspace::generate`] does, but repairs the locations in between.
pub(super) fn generate(workspace: &mut Workspace, isa: &dyn TargetIsa) -> Result<CompiledCode> {
    let context = &mut workspace.context;
    let control = &mut ControlPlane::default();
    let mut numbering = ValueNumbering::default();
    numbering.visit(&mut context.func);
    context.optimize(isa, control)?;
    numbering.visit(&mut context.func);
    let allocator = &mut Default::default();
    let code = isa.compile_function(&context.func, &context.domtree, allocator, false, control)?;
    Ok(code.apply_params(&context.func.params))
}

#[derive(PartialEq, Eq, Hash)]
enum Computation {
    Constant(InstructionData),
    /// An opcode and its operands, which are sorted because the optimiser may swap them.
    Operation(Opcode, SmallVec<[Value; 3]>),
}

/// A table of the computations seen so far, in which equal computations share a value.
#[derive(Default)]
struct ValueNumbering {
    /// The first value of each computation, and its location unless it appears at several.
    known: FxHashMap<Computation, (Value, Option<SourceLoc>)>,
    /// For each value, the first value that was computed in the same way.
    representatives: FxHashMap<Value, Value>,
}

impl ValueNumbering {
    /// Records the locations that instructions have, and fills in the missing ones where possible.
    fn visit(&mut self, function: &mut Function) {
        let layout = &function.layout;
        for instruction in Vec::from_iter(layout.blocks().flat_map(|each| layout.block_insts(each)))
        {
            let &[result] = function.dfg.inst_results(instruction) else { continue };
            let Some(computation) = self.computation_of(function, instruction) else { continue };
            // A constant gets no location, because it belongs to whichever instruction uses it.
            let is_constant = matches!(computation, Computation::Constant(_));
            let own = Some(function.srcloc(instruction)).filter(|own| !own.is_default());
            let (first, location) = self.known.entry(computation).or_insert((result, own));
            self.representatives.insert(result, *first);
            match (own, *location) {
                (None, Some(found)) if !is_constant => function.set_srcloc(instruction, found),
                (Some(own), Some(other)) if own != other => *location = None,
                _ => {}
            }
        }
    }

    /// Returns `None` for a load or a call, whose result does not depend only on its operands.
    fn computation_of(&self, function: &Function, instruction: Inst) -> Option<Computation> {
        let data = function.dfg.insts[instruction];
        if data.opcode().can_load() || data.opcode().is_call() {
            return None;
        }
        let first = |operand: &Value| *self.representatives.get(operand).unwrap_or(operand);
        let mut operands: SmallVec<_> =
            function.dfg.inst_args(instruction).iter().map(first).collect();
        operands.sort();
        Some(match operands[..] {
            [] => Computation::Constant(data),
            _ => Computation::Operation(data.opcode(), operands),
        })
    }
}

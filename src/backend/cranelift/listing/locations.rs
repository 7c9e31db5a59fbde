//! Generates code in which as much as possible has its source location.
//!
//! Cranelift's optimiser copies an instruction whenever it makes one of its operands anew, as it
//! does for the `1` of `i + 1`, and the copy has no location. So it is looked up by what it computes.

use cranelift_codegen::CompiledCode;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{Function, Inst, InstructionData, Opcode, SourceLoc, Value};
use cranelift_codegen::isa::TargetIsa;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::backend::cranelift::Result;
use crate::backend::cranelift::workspace::Workspace;

/// The two steps of [`Workspace::generate`], with the locations mended between them.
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
    /// The operands are sorted, since the optimiser may swap them.
    Operation(Opcode, SmallVec<[Value; 3]>),
}

/// A value numbering.
#[derive(Default)]
struct ValueNumbering {
    /// The first value that was computed so, and its location unless several differ.
    known: FxHashMap<Computation, (Value, Option<SourceLoc>)>,
    /// For each value, the first one that was computed in the same way.
    representatives: FxHashMap<Value, Value>,
}

impl ValueNumbering {
    /// Learns from the instructions that have a location, and gives one to the others.
    fn visit(&mut self, function: &mut Function) {
        let layout = &function.layout;
        for instruction in Vec::from_iter(layout.blocks().flat_map(|each| layout.block_insts(each)))
        {
            let &[result] = function.dfg.inst_results(instruction) else { continue };
            let Some(computation) = self.computation_of(function, instruction) else { continue };
            // A constant belongs to whatever uses it.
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

    /// `None` if the same operands may give another result.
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

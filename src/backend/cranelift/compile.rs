//! Configures Cranelift, chooses an optimisation tier for each function, and compiles in parallel.
//!
//! `Module::define_function` would compile and define a function in one step, but it borrows the
//! module mutably. So each thread compiles in its own `Context`, and the finished bytes are added
//! to the module afterwards with `Module::define_function_bytes`.

use cranelift_codegen::isa::{OwnedTargetIsa, TargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_entity::SecondaryMap;
use cranelift_module::{Module, ModuleReloc};

use super::Result;
use super::frame::Frame;
use super::sites::{self, CodeMap, Site};
use super::symbols::Symbols;
use super::translate::{self, TrapSites};
use super::workspace::Workspace;
use crate::backend::{Input, MAX_OPTIMISED_SIZE};
use crate::mir::{self, FunctionId, Optimisation, frequency};
use crate::parallel::Cores;

/// A function is optimised only if its average instruction is estimated to run at least this often.
/// Optimising an instruction takes longer than running it this many times.
const MIN_HOT_RUNS: u64 = 2_000;
/// The module size, in instructions, below which starting threads costs more than it saves.
const PARALLEL_SIZE: usize = 400;
/// The bytes that the JIT leaves after a function, on AArch64, for each call's long-jump veneer.
const VENEER_SIZE: usize = 24;
/// The size of the return address and the saved frame pointer.
const FRAME_HEADER_SIZE: usize = 16;

pub(super) struct Compiler<'a> {
    program: &'a mir::Module,
    /// The estimated number of calls of each function, or `None` if nothing is to be optimised.
    calls: Option<SecondaryMap<FunctionId, u64>>,
    /// The code generator with no optimisation and the single-pass register allocator. Cranelift's
    /// settings belong to a `TargetIsa`, so each tier needs its own.
    pub fast_isa: OwnedTargetIsa,
    optimising_isa: OwnedTargetIsa,
}

struct MachineCode {
    bytes: Vec<u8>,
    alignment: u64,
    relocations: Vec<ModuleReloc>,
    frame_size: usize,
    map: CodeMap,
}

/// The machine code of all functions, before it is added to a Cranelift `Module`.
pub(super) struct Compiled<'a> {
    symbols: &'a Symbols,
    functions: Vec<MachineCode>,
}

impl Compiled<'_> {
    /// Returns an upper bound on the bytes that the code and the data take in memory.
    pub fn size(&self) -> usize {
        let code = self.functions.iter().map(|code| {
            code.bytes.len() + code.alignment as usize + code.relocations.len() * VENEER_SIZE
        });
        let data = self.symbols.data.iter().map(|(_, data)| data.init.size() + size_of::<u64>());
        code.chain(data).sum()
    }

    /// Returns the total size of all frames, which is enough stack for a program without recursion.
    pub fn frame_bytes(&self) -> usize {
        self.functions.iter().map(|code| code.frame_size).sum()
    }

    /// Defines the data and functions in `module`, which resolves or records their relocations.
    pub fn define_in(self, module: &mut impl Module) -> Result<Vec<CodeMap>> {
        for (id, description) in &self.symbols.data {
            module.define_data(*id, description)?;
        }
        let mut maps = Vec::new();
        for MachineCode { bytes, alignment, relocations, map, .. } in self.functions {
            let id = self.symbols.functions[map.function].id;
            module.define_function_bytes(id, alignment, &bytes, &relocations)?;
            maps.push(map);
        }
        Ok(maps)
    }
}

/// The place where the generated code will run.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Target {
    ThisProcess,
    /// An object file that may use every feature of this processor.
    NativeObject,
    /// An object file for any x86-64-v2 or baseline AArch64 processor.
    BaselineObject,
}

enum Tier {
    Fast,
    Optimising,
}

/// Builds a `TargetIsa`, Cranelift's code generator, from shared settings and processor features.
fn isa_for(input: Input, target: Target, tier: Tier) -> Result<OwnedTargetIsa> {
    let mut flags = settings::builder();
    let (level, register_allocator) = match tier {
        Tier::Fast => ("none", "single_pass"),
        Tier::Optimising => ("speed", "backtracking"),
    };
    flags.set("opt_level", level)?;
    flags.set("regalloc_algorithm", register_allocator)?;
    // Cranelift's JIT does not accept position-independent code.
    flags.set("is_pic", &(target != Target::ThisProcess).to_string())?;
    flags.set("enable_verifier", &cfg!(debug_assertions).to_string())?;
    flags.set("unwind_info", &input.debug_folder.is_some().to_string())?;
    // Call stacks are found by following frame pointers. On x86-64 Cranelift always keeps them.
    flags.set("preserve_frame_pointers", "true")?;
    // Stack probes make a large frame touch the guard page instead of skipping over it.
    flags.set("enable_probestack", "true")?;
    flags.set("probestack_strategy", "inline")?;
    // `cranelift_native` selects the host's architecture, and detects its features if passed
    // `true`.
    let is_baseline = target == Target::BaselineObject;
    let mut processor = cranelift_native::builder_with_options(!is_baseline)?;
    if is_baseline && cfg!(target_arch = "x86_64") {
        processor.enable("x86-64-v2")?;
    }
    Ok(processor.finish(settings::Flags::new(flags))?)
}

impl<'a> Compiler<'a> {
    pub fn new(input: Input<'a>, target: Target) -> Result<Self> {
        let Input { module: program, optimisation, .. } = input;
        Ok(Self {
            program,
            calls: (optimisation == Optimisation::Full).then(|| frequency::function_runs(program)),
            fast_isa: isa_for(input, target, Tier::Fast)?,
            optimising_isa: isa_for(input, target, Tier::Optimising)?,
        })
    }

    pub fn compile_all<'s>(&self, symbols: &'s Symbols) -> Result<Compiled<'s>> {
        let functions = self.map_functions(|workspace, id| self.compile(id, symbols, workspace));
        Ok(Compiled { symbols, functions: functions.into_iter().collect::<Result<_>>()? })
    }

    /// Runs `work` on each function that has a body, and returns the results in the same order.
    pub fn map_functions<R: Send>(
        &self,
        work: impl Fn(&mut Workspace, FunctionId) -> R + Sync,
    ) -> Vec<R> {
        let functions = &self.program.functions;
        let bodies = functions.iter().filter(|(_, function)| !function.blocks.is_empty());
        let is_large = functions.values().map(mir::Function::size).sum::<usize>() > PARALLEL_SIZE;
        let ids: Vec<FunctionId> = bodies.map(|(id, _)| id).collect();
        Cores::all_if(is_large && ids.len() > 2).map_with(ids, work)
    }

    /// Translates a function to Cranelift IR in `workspace`. Returns the code generator to compile
    /// it with, and the origins of its memory accesses that may fault.
    pub fn translate(
        &self,
        id: FunctionId,
        symbols: &Symbols,
        workspace: &mut Workspace,
    ) -> (&dyn TargetIsa, TrapSites) {
        let function = &self.program.functions[id];
        let is_hot = self.calls.as_ref().is_some_and(|calls| {
            function.size() <= MAX_OPTIMISED_SIZE
                && frequency::average_runs(function, calls[id]) >= MIN_HOT_RUNS
        });
        let isa = if is_hot { &*self.optimising_isa } else { &*self.fast_isa };
        workspace.context.clear();
        (isa, translate::translate(self.program, id, symbols, isa, workspace))
    }

    fn compile(
        &self,
        id: FunctionId,
        symbols: &Symbols,
        workspace: &mut Workspace,
    ) -> Result<MachineCode> {
        let (isa, trap_sites) = self.translate(id, symbols, workspace);
        workspace.generate(isa)?;
        let code = workspace.context.compiled_code().ok_or("Cranelift produced no code")?;
        // The buffer contains the machine code, and its relocations, traps and source locations.
        let buffer = &code.buffer;
        let relocation = |relocation| {
            ModuleReloc::from_mach_reloc(
                relocation,
                &workspace.context.func,
                symbols.functions[id].id,
            )
        };
        // An access that may fault has a trap code or a source location; see `translate/memory.rs`.
        let by_trap_code = buffer.traps().iter().filter_map(|trap| {
            Some(Site {
                code: trap.offset..trap.offset + 1,
                origin: trap_sites.origin_of(trap.code)?,
            })
        });
        let by_location = buffer.get_srclocs_sorted().iter().filter_map(|range| {
            Some(Site { code: range.start..range.end, origin: sites::origin_of(range.loc)? })
        });
        let layout = buffer.frame_layout().ok_or("Cranelift gave no frame layout")?;
        Ok(MachineCode {
            frame_size: layout.frame_to_fp_offset as usize + FRAME_HEADER_SIZE,
            bytes: buffer.data().to_vec(),
            alignment: buffer.alignment.into(),
            relocations: buffer.relocs().iter().map(relocation).collect(),
            map: CodeMap {
                function: id,
                size: buffer.total_size(),
                accesses: by_trap_code.collect(),
                located: by_location.collect(),
                frame: symbols.is_for_debugger().then(|| Frame::of(code, isa)).transpose()?,
            },
        })
    }
}

//! Compiles a program into this process's memory and runs it.

use std::mem::ManuallyDrop;

use cranelift_jit::{JITBuilder, JITModule};

use super::Result;
use super::addresses::address_of;
use super::arena::Arena;
use super::compile::{Compiler, Target};
use super::sites;
use super::symbols::{GlobalLayout, Symbols};
use crate::backend::Input;
use crate::mir::call_graph::CallGraph;
use crate::mir::{Builtin, Global, Origin, TrapId};
use crate::runtime::bad_rows::{Notice, Row};
use crate::runtime::call_stack::{Call, FoldedStack};
use crate::runtime::hosted::{self, Guest, Host};
use crate::runtime::session::{self, StopReason};
use crate::runtime::table::RowError;

/// The way in which a run ended, with the runtime's addresses translated to traps and origins.
pub(crate) enum RunOutcome {
    Exit(i32),
    Trap { trap: TrapId, origin: Origin, detail: i32, row: Option<Row> },
    BadRow { row: Row, problem: RowError },
    BadPointer,
    StackOverflow,
    OutOfMemory,
    Input(std::io::Error),
    Output(std::io::Error),
}

/// The location and call stack of a program when it failed, and any problems in its input rows.
pub(crate) struct Trace {
    /// The memory access or call that failed, if it is known.
    pub origin: Option<Origin>,
    /// The call that is on the stack most often, if any call is repeated.
    pub recurring: Option<Origin>,
    pub calls: FoldedStack<Call>,
    pub notices: Vec<Notice>,
}

/// A program in this process's memory, ready to run.
pub(crate) struct LoadedProgram {
    memory: CodeMemory,
    symbols: Symbols,
    maps: Vec<sites::CodeMap>,
    /// An upper bound on the stack that the program's frames use, or `None` if it may recurse.
    frame_bytes: Option<usize>,
}

/// Frees a `JITModule`'s code and data on drop, even during a panic. Cranelift would leak them.
pub(super) struct CodeMemory(ManuallyDrop<JITModule>);

impl CodeMemory {
    /// Takes ownership of `module`, none of whose code may run after the result is dropped.
    pub fn new(module: JITModule) -> Self {
        Self(ManuallyDrop::new(module))
    }

    pub fn module(&mut self) -> &mut JITModule {
        &mut self.0
    }
}

impl Drop for CodeMemory {
    fn drop(&mut self) {
        // SAFETY: the code will never run again, and the module is not used after this.
        unsafe { ManuallyDrop::take(&mut self.0).free_memory() };
    }
}

impl LoadedProgram {
    pub fn compile(input: Input) -> Result<Self> {
        let compiler = Compiler::new(input, Target::ThisProcess)?;
        let mut builder = JITBuilder::with_isa(
            compiler.fast_isa.clone(),
            cranelift_module::default_libcall_names(),
        );
        // The JIT calls this function to resolve imported symbols. The runtime is part of this
        // process, so each built-in resolves to the address of a Rust function.
        builder.symbol_lookup_fn(Box::new(|name| {
            Builtin::ALL.iter().find(|builtin| builtin.symbol() == name).copied().map(address_of)
        }));
        let arena = Arena::default();
        builder.memory_provider(Box::new(arena.clone()));
        let mut memory = CodeMemory::new(JITModule::new(builder));
        let module = memory.module();
        let symbols = Symbols::declare(input, module, GlobalLayout::OneTable)?;
        let compiled = compiler.compile_all(&symbols)?;
        let frame_bytes =
            (!CallGraph::new(input.module).has_recursion()).then(|| compiled.frame_bytes());
        arena.reserve(compiled.size())?;
        let maps = compiled.define_in(module)?;
        // Finalising applies the relocations and makes the code executable.
        module.finalize_definitions()?;
        Ok(Self { memory, symbols, maps, frame_bytes })
    }

    /// Returns the bits of a global, which can be read or changed while the program is not running.
    pub fn global(&mut self, global: Global) -> &mut i64 {
        let (data, offset) = self.symbols.globals[global];
        let (address, _) = self.memory.module().get_finalized_data(data);
        // SAFETY: every global is eight aligned bytes of writable data. The program cannot run
        // while the reference lives, because `run` also borrows `self` mutably.
        unsafe { &mut *address.cast_mut().add(offset as usize).cast() }
    }

    /// Runs the program. `input` must be the input that was compiled.
    pub fn run(&mut self, input: Input, host: Host) -> Result<(RunOutcome, Trace)> {
        let Self { memory, symbols, maps, frame_bytes } = self;
        let module = memory.module();
        let program = input.module;
        let code = |function| module.get_finalized_function(symbols.functions[function].id);
        let entry = code(program.entry.ok_or("the program has no entry point")?);
        // SAFETY: the entry has the signature that `mir::Module` documents, and uses the C ABI.
        let entry = unsafe { std::mem::transmute::<*const u8, session::Entry>(entry) };
        let initialiser = program.initialiser.map(|id| {
            // SAFETY: the initialiser has no parameters or results, and uses the C ABI.
            unsafe { std::mem::transmute::<*const u8, extern "C" fn()>(code(id)) }
        });
        let extent = |map: &sites::CodeMap| {
            let start = code(map.function) as usize;
            start..start + map.size as usize
        };
        let all_code = maps
            .iter()
            .map(extent)
            .reduce(|all, one| all.start.min(one.start)..all.end.max(one.end));
        let guest = Guest {
            initialiser,
            entry,
            code: all_code.filter(|_| !program.outline.is_empty()),
            frame_bytes: *frame_bytes,
        };
        let (stop, addresses, notices) = hosted::run_hosted(guest, host);

        let origin_at = |address: usize| {
            let map = maps.iter().find(|map| extent(map).contains(&address))?;
            map.origin_at((address - extent(map).start) as u32)
        };
        let calls_at = |address| origin_at(address).map(|origin| sites::calls_at(input, origin));
        let trace = Trace {
            notices,
            origin: addresses.innermost().and_then(origin_at),
            recurring: addresses.most_repeated().and_then(origin_at),
            calls: addresses.resolved(|address| calls_at(address).unwrap_or_default()),
        };
        let outcome = match stop {
            StopReason::Exit(status) => RunOutcome::Exit(status),
            StopReason::Trap { record, value, row } => {
                match failed_check(record, module, symbols) {
                    Some((trap, origin)) => RunOutcome::Trap { trap, origin, detail: value, row },
                    None => RunOutcome::BadPointer,
                }
            }
            StopReason::BadPointer => RunOutcome::BadPointer,
            StopReason::StackOverflow => RunOutcome::StackOverflow,
            StopReason::OutOfMemory => RunOutcome::OutOfMemory,
            StopReason::BadRow { row, problem } => RunOutcome::BadRow { row, problem },
            StopReason::Input(error) => RunOutcome::Input(error),
            StopReason::Output(error) => RunOutcome::Output(error),
        };
        Ok((outcome, trace))
    }
}

/// Returns the trap and origin of the check whose trap record is at the address `record`.
fn failed_check(
    record: *const u8,
    module: &JITModule,
    symbols: &Symbols,
) -> Option<(TrapId, Origin)> {
    let (table, _) = module.get_finalized_data(symbols.trap_table?);
    let offset = (record as usize).wrapping_sub(table as usize);
    symbols.trap_offsets.iter().find(|(_, start)| **start == offset).map(|(check, _)| *check)
}

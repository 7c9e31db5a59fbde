//! Compiles a program into this process's memory and runs it.

use std::mem::ManuallyDrop;

use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};

use super::addresses::address_of;
use super::compile::{Compiler, PointerUse, Target};
use super::{Result, Symbols};
use crate::backend::Input;
use crate::mir::{self, Builtin, FaultId};
use crate::runtime::hosted::{self, Host};
use crate::runtime::session::{self, Stop};

/// Code and data come from one reserved range, because relative addresses reach only 2 GiB.
const ARENA_SIZES: [usize; 3] = [1 << 30, 256 << 20, 32 << 20];

/// How a run ended, in the compiler's terms.
pub(crate) enum Outcome {
    Exit(i32),
    Fault {
        site: FaultId,
        value: i32,
    },
    /// At no known place.
    BadPointer,
    OutOfMemory,
    Output(std::io::Error),
}

pub(crate) fn run(input: Input, host: Host) -> Result<Outcome> {
    let compiler = Compiler::new(input, Target::ThisProcess)?;
    let mut builder =
        JITBuilder::with_isa(compiler.quick.clone(), cranelift_module::default_libcall_names());
    builder.symbol_lookup_fn(Box::new(|name| {
        Builtin::ALL.iter().find(|builtin| builtin.symbol() == name).copied().map(address_of)
    }));
    let arena =
        ARENA_SIZES.into_iter().find_map(|size| ArenaMemoryProvider::new_with_size(size).ok());
    builder.memory_provider(Box::new(arena.ok_or("there is no memory for the compiled code")?));
    let mut memory = CodeMemory(ManuallyDrop::new(JITModule::new(builder)));
    compile_and_run(input, &compiler, &mut memory.0, host)
}

/// Frees a module's code and data, which Cranelift would leak, even if the host's streams panic.
struct CodeMemory(ManuallyDrop<JITModule>);

impl Drop for CodeMemory {
    fn drop(&mut self) {
        // SAFETY: the program will never run again, and the module is not used after this.
        unsafe { ManuallyDrop::take(&mut self.0).free_memory() };
    }
}

fn compile_and_run(
    input: Input,
    compiler: &Compiler,
    module: &mut JITModule,
    host: Host,
) -> Result<Outcome> {
    let program = input.module;
    let symbols = Symbols::declare(input, module)?;
    let pointer_uses = compiler.define_functions(module, &symbols)?;
    module.finalize_definitions()?;
    let code = |function| module.get_finalized_function(symbols.functions[function].id);
    // SAFETY: `mir::Module` fixes these two signatures, and both use the C calling convention.
    let (initialiser, entry) = unsafe {
        let initialiser = program
            .initialiser
            .map(|id| std::mem::transmute::<*const u8, extern "C" fn()>(code(id)));
        (
            initialiser,
            std::mem::transmute::<*const u8, session::Entry>(code(
                program.entry.ok_or("the program has no entry")?,
            )),
        )
    };
    Ok(match hosted::run_hosted(initialiser, entry, host) {
        Stop::Exit(status) => Outcome::Exit(status),
        Stop::Fault { record, value } => {
            let offset = symbols.fault_table.map(|table| {
                (record as usize).wrapping_sub(module.get_finalized_data(table).0 as usize)
            });
            let site = symbols.fault_offsets.iter().find(|(_, start)| **start == offset);
            site.map_or(Outcome::BadPointer, |(site, _)| Outcome::Fault { site, value })
        }
        Stop::BadPointer { instruction } => {
            let is_culprit = |used: &&PointerUse| {
                let offset = instruction.wrapping_sub(code(used.function) as usize);
                u32::try_from(offset).is_ok_and(|offset| used.code.contains(&offset))
            };
            let site = pointer_uses.iter().find(is_culprit).map(|used| used.fault);
            site.or_else(|| unfinished_runtime_call(program, module, &symbols))
                .map_or(Outcome::BadPointer, |site| Outcome::Fault { site, value: 0 })
        }
        Stop::StackOverflow => Outcome::Fault { site: mir::Module::STACK_OVERFLOW, value: 0 },
        Stop::OutOfMemory => Outcome::OutOfMemory,
        Stop::Output(error) => Outcome::Output(error),
    })
}

/// The site of the call in which the runtime was using the program's pointers when it stopped.
fn unfinished_runtime_call(
    program: &mir::Module,
    module: &JITModule,
    symbols: &Symbols,
) -> Option<FaultId> {
    let (address, _) = module.get_finalized_data(symbols.globals[program.runtime_call_site?]);
    // SAFETY: the global is an aligned `i32`, and the program has ended.
    let number = unsafe { address.cast::<u32>().read() };
    // A wild store may have changed it.
    let (site, data) = program.faults.iter().nth(number as usize)?;
    (data.fault == mir::Fault::BadPointer).then_some(site)
}

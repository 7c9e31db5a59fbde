//! Compiles one function that safe Rust can then call, on any thread and without the runtime.

use std::sync::Mutex;

use cranelift_jit::{JITBuilder, JITModule};

use super::Result;
use super::compile::{Compiler, Target};
use super::jit::CodeMemory;
use super::symbols::{GlobalLayout, Symbols};
use crate::backend::Input;
use crate::mir::{Function, Operation, Place, Type};

/// Two results. The C ABI returns this struct in the registers that Cranelift uses for two results.
#[repr(C)]
struct ResultPair(i64, i64);

type FunctionPointer = unsafe extern "C" fn(arguments: *const u8) -> ResultPair;

pub(crate) struct Callable {
    code: FunctionPointer,
    bytes_read: usize,
    /// The code's memory, which is used only when it is dropped. The lock makes `Callable` `Sync`.
    _memory: Mutex<CodeMemory>,
}

impl Callable {
    /// Compiles the module's first function, which must take the address of its arguments and
    /// return two `i64`s.
    pub fn compile(input: Input) -> Result<Self> {
        let (id, function) = input.module.functions.iter().next().ok_or("there is no function")?;
        let bytes_read = bytes_read(function).ok_or("the function cannot be called safely")?;
        let compiler = Compiler::new(input, Target::ThisProcess)?;
        // The code refers to nothing outside itself, so it needs no arena and can be at any
        // address.
        let builder = JITBuilder::with_isa(
            compiler.fast_isa.clone(),
            cranelift_module::default_libcall_names(),
        );
        let mut memory = CodeMemory::new(JITModule::new(builder));
        let module = memory.module();
        let symbols = Symbols::declare(input, module, GlobalLayout::OneTable)?;
        compiler.compile_all(&symbols)?.define_in(module)?;
        // Finalising makes the code executable. Only then may its address be requested.
        module.finalize_definitions()?;
        let address = module.get_finalized_function(symbols.functions[id].id);
        // SAFETY: `bytes_read` has checked the signature, which uses the C calling convention.
        let code = unsafe { std::mem::transmute::<*const u8, FunctionPointer>(address) };
        Ok(Self { code, bytes_read, _memory: Mutex::new(memory) })
    }

    /// Calls the function with an array of integer arguments. Panics if the array is too short.
    #[inline]
    pub fn call<T: Copy + Into<i128>>(&self, arguments: &[T]) -> [i64; 2] {
        assert!(size_of_val(arguments) >= self.bytes_read, "the function has more arguments");
        // SAFETY: the code lives as long as `self`, and accesses only the first `bytes_read` bytes
        // of `arguments`, whose size was checked above.
        let ResultPair(first, second) = unsafe { (self.code)(arguments.as_ptr().cast()) };
        [first, second]
    }
}

/// Returns how many bytes of its argument array the function reads, or `None` if calling it would
/// be unsafe because it has another signature, or could access other memory or the runtime.
fn bytes_read(function: &Function) -> Option<usize> {
    if function.signature.parameters != [Type::Pointer]
        || function.signature.results != [Type::I64; 2]
    {
        return None;
    }
    let arguments = function.blocks[Function::ENTRY].parameters[0];
    let mut end = 0;
    for instruction in function.blocks.values().flat_map(|block| &block.instructions) {
        match instruction.operation {
            Operation::Load(Place::Memory { address, offset, .. }) if address == arguments => {
                let size = function.type_of(instruction.results.first()).size();
                end = end.max(usize::try_from(offset).ok()? + size as usize);
            }
            Operation::Unary(..)
            | Operation::Binary(..)
            | Operation::Compare(..)
            | Operation::Select(..) => {}
            _ => return None,
        }
    }
    Some(end)
}

//! Compiles a program, or one module of it, into an object file.

use cranelift_codegen::ir::{InstBuilder, types};
use cranelift_frontend::FunctionBuilder;
use cranelift_module::{FuncId, Linkage, Module};
use cranelift_object::object::{SectionFlags, SectionKind, elf};
use cranelift_object::{ObjectBuilder, ObjectModule};

use super::Result;
use super::compile::{Compiler, Target};
use super::symbols::{SHARED_BY_THREADS, Symbols, WRITABLE, aligned_data, declare_function};
use super::workspace::Workspace;
use crate::backend::Input;
use crate::backend::layout::START_SYMBOL;
use crate::mir::Type;

/// The C library calls the functions listed in this section before `main`.
const INITIALISER_SECTION: &str = ".init_array";

pub(super) fn new_module(compiler: &Compiler) -> Result<ObjectModule> {
    Ok(ObjectModule::new(ObjectBuilder::new(
        compiler.quick.clone(),
        "advcalc",
        cranelift_module::default_libcall_names(),
    )?))
}

/// `note` is the name and contents of a section that the linker is to leave out of executables.
pub(crate) fn compile(
    input: Input,
    target: Target,
    note: Option<(&str, Vec<u8>)>,
) -> Result<Vec<u8>> {
    let program = input.module;
    let compiler = Compiler::new(input, target)?;
    let mut module = new_module(&compiler)?;
    let symbols = Symbols::declare(input, &mut module)?;
    compiler.define_functions(&mut module, &symbols)?;
    if let Some(entry) = program.entry {
        define_main(&mut module, symbols.functions[entry].id, program.failure_status)?;
    }
    if let Some(initialiser) = program.initialiser {
        list_initialiser(&mut module, symbols.functions[initialiser].id)?;
    }
    // `cranelift-module` knows only code and data, so the note is added to the finished object.
    let mut product = module.finish();
    if let Some((name, contents)) = note {
        let section = product.object.add_section(Vec::new(), name.into(), SectionKind::Other);
        product.object.section_mut(section).flags =
            SectionFlags::Elf { sh_flags: elf::SHF_EXCLUDE.into() };
        product.object.append_section_data(section, &contents, 1);
    }
    Ok(product.emit()?)
}

fn define_main(module: &mut ObjectModule, entry: FuncId, failure_status: u8) -> Result<()> {
    let main = declare_function(
        module,
        "main",
        Linkage::Export,
        &[Type::I32, Type::Pointer],
        &[Type::I32],
    )?;
    let start = declare_function(
        module,
        START_SYMBOL,
        Linkage::Import,
        &[Type::Pointer, Type::I32, Type::Pointer, Type::I32],
        &[Type::I32],
    )?;
    let Workspace { mut context, mut builder_context } = Workspace::default();
    context.func.signature = main.signature;
    let [entry, start] =
        [entry, start.id].map(|id| module.declare_func_in_func(id, &mut context.func));

    // main(count, values) = advcalc_start(entry, count, values, failure_status)
    let mut builder = FunctionBuilder::new(&mut context.func, &mut builder_context);
    let block = builder.create_block();
    let [count, values] = [types::I32, types::I64].map(|of| builder.append_block_param(block, of));
    builder.switch_to_block(block);
    let entry = builder.ins().func_addr(types::I64, entry);
    let failure_status = builder.ins().iconst(types::I32, i64::from(failure_status));
    let call = builder.ins().call(start, &[entry, count, values, failure_status]);
    let status = builder.inst_results(call)[0];
    builder.ins().return_(&[status]);
    builder.seal_all_blocks();
    builder.finalize(module.target_config());
    Ok(module.define_function(main.id, &mut context)?)
}

fn list_initialiser(module: &mut ObjectModule, initialiser: FuncId) -> Result<()> {
    let mut description = aligned_data([0; 8]);
    description.set_custom_section(INITIALISER_SECTION);
    let function = module.declare_func_in_data(initialiser, &mut description);
    description.write_function_addr(0, function);
    let id = module.declare_anonymous_data(WRITABLE, SHARED_BY_THREADS)?;
    Ok(module.define_data(id, &description)?)
}

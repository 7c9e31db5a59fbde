//! Compiles a program, or one module of it, into an object file.

use cranelift_codegen::ir::{InstBuilder, types};
use cranelift_frontend::FunctionBuilder;
use cranelift_module::{DataId, FuncId, Linkage, Module};
use cranelift_object::object::{SectionFlags, SectionKind, elf};
use cranelift_object::{ObjectBuilder, ObjectModule};

use super::compile::{Compiler, Target};
use super::sites::{self, CodeMap};
use super::symbols::{
    GlobalLayout, READ_ONLY, SHARED_BY_THREADS, Symbols, WRITABLE, aligned_data, declare_function,
};
use super::workspace::Workspace;
use super::{Result, dwarf};
use crate::backend::Input;
use crate::backend::layout::{ADD_SITES_SYMBOL, START_SYMBOL};
use crate::mir::Type;

/// The C library calls the functions listed in this section before `main`.
const INITIALISER_SECTION: &str = ".init_array";

pub(super) fn new_module(compiler: &Compiler) -> Result<ObjectModule> {
    Ok(ObjectModule::new(ObjectBuilder::new(
        compiler.fast_isa.clone(),
        "advcalc",
        cranelift_module::default_libcall_names(),
    )?))
}

/// Returns the bytes of an object file. `note` is the name and contents of an extra section, which
/// the linker is told to leave out of executables.
pub(crate) fn compile(
    input: Input,
    target: Target,
    note: Option<(&str, Vec<u8>)>,
) -> Result<Vec<u8>> {
    let program = input.module;
    let compiler = Compiler::new(input, target)?;
    let mut module = new_module(&compiler)?;
    let symbols = Symbols::declare(input, &mut module, GlobalLayout::OwnSymbols)?;
    let maps = compiler.compile_all(&symbols)?.define_in(&mut module)?;
    let mut initialisers = Vec::new();
    if !program.outline.is_empty() {
        initialisers.push(define_site_table(&mut module, input, &symbols, &maps)?);
    }
    initialisers.extend(program.initialiser.map(|id| symbols.functions[id].id));
    if !initialisers.is_empty() {
        define_addresses(&mut module, initialisers.into_iter(), Some(INITIALISER_SECTION))?;
    }
    if let Some(entry) = program.entry {
        define_main(&mut module, symbols.functions[entry].id, program.failure_status)?;
    }
    // `cranelift-module` handles only code and data. `finish` exposes the underlying `object`
    // crate's file, to which the other sections are added.
    let mut product = module.finish();
    if let Some(folder) = input.debug_folder {
        dwarf::add(&mut product, input, folder, &symbols, &maps, &*compiler.fast_isa)?;
    }
    if let Some((name, contents)) = note {
        let section = product.object.add_section(Vec::new(), name.into(), SectionKind::Other);
        product.object.section_mut(section).flags =
            SectionFlags::Elf { sh_flags: elf::SHF_EXCLUDE.into() };
        product.object.append_section_data(section, &contents, 1);
    }
    Ok(product.emit()?)
}

/// Defines C's `main`. This shows every step of building a function directly with Cranelift.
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
    // To refer to a function, the IR must import the module's `FuncId` as a local `FuncRef`.
    let [entry, start] =
        [entry, start.id].map(|id| module.declare_func_in_func(id, &mut context.func));

    // The body is `return advcalc_start(entry, count, values, failure_status)`. The parameters of
    // the entry block are the function's parameters.
    let mut builder = FunctionBuilder::new(&mut context.func, &mut builder_context);
    let block = builder.create_block();
    let [count, values] = [types::I32, types::I64].map(|ty| builder.append_block_param(block, ty));
    builder.switch_to_block(block);
    let entry = builder.ins().func_addr(types::I64, entry);
    let failure_status = builder.ins().iconst(types::I32, i64::from(failure_status));
    let call = builder.ins().call(start, &[entry, count, values, failure_status]);
    let status = builder.inst_results(call)[0];
    builder.ins().return_(&[status]);
    // Sealing says that a block gets no more predecessors, and is required before `finalize`.
    // `define_function` then compiles the function and adds it to the module.
    builder.seal_all_blocks();
    builder.finalize(module.target_config());
    Ok(module.define_function(main.id, &mut context)?)
}

/// Defines the module's [`sites::table`], and returns a function that passes it to the runtime.
fn define_site_table(
    module: &mut ObjectModule,
    input: Input,
    symbols: &Symbols,
    maps: &[CodeMap],
) -> Result<FuncId> {
    // Weak definitions are left out, because their symbols may resolve to another module's code.
    let is_own = |map: &&CodeMap| input.module.functions[map.function].linkage.is_final();
    let maps: Vec<&CodeMap> = maps.iter().filter(is_own).collect();
    let table = module.declare_anonymous_data(READ_ONLY, SHARED_BY_THREADS)?;
    module.define_data(table, &aligned_data(sites::table(input, &maps)))?;
    let addresses =
        define_addresses(module, maps.iter().map(|map| symbols.functions[map.function].id), None)?;
    let constructor = declare_function(module, "start.sites", Linkage::Local, &[], &[])?;
    let add_sites =
        declare_function(module, ADD_SITES_SYMBOL, Linkage::Import, &[Type::Pointer; 2], &[])?;
    let Workspace { mut context, mut builder_context } = Workspace::default();
    context.func.signature = constructor.signature;
    let add_sites = module.declare_func_in_func(add_sites.id, &mut context.func);
    let data = [table, addresses].map(|id| module.declare_data_in_func(id, &mut context.func));

    // `symbol_value` computes the address of a data object that was imported into the function.
    let mut builder = FunctionBuilder::new(&mut context.func, &mut builder_context);
    let block = builder.create_block();
    builder.switch_to_block(block);
    let arguments = data.map(|each| builder.ins().symbol_value(types::I64, each));
    builder.ins().call(add_sites, &arguments);
    builder.ins().return_(&[]);
    builder.seal_all_blocks();
    builder.finalize(module.target_config());
    module.define_function(constructor.id, &mut context)?;
    Ok(constructor.id)
}

/// Defines an array of function addresses. `write_function_addr` adds a relocation for each.
fn define_addresses(
    module: &mut ObjectModule,
    functions: impl ExactSizeIterator<Item = FuncId>,
    section: Option<&str>,
) -> Result<DataId> {
    let mut description = aligned_data(vec![0; 8 * functions.len()]);
    if let Some(section) = section {
        description.set_custom_section(section);
    }
    for (index, function) in (0..).zip(functions) {
        let function = module.declare_func_in_data(function, &mut description);
        description.write_function_addr(8 * index, function);
    }
    let id = module.declare_anonymous_data(WRITABLE, SHARED_BY_THREADS)?;
    module.define_data(id, &description)?;
    Ok(id)
}

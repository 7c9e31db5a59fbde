//! Declares a program's functions and data in a Cranelift `Module`, before any code is generated.
//!
//! Declaring a symbol returns a `FuncId` or `DataId`, by which code can refer to it before it is
//! defined. The table of IDs is read-only afterwards, so functions can be translated in parallel.

use std::collections::BTreeMap;

use cranelift_codegen::ir::{self, AbiParam, types};
use cranelift_codegen::isa::CallConv;
use cranelift_entity::PrimaryMap;
use cranelift_module::{DataDescription, DataId, FuncId, Linkage, Module};
use rustc_hash::FxHashMap;

use super::Result;
use crate::backend::{Input, layout};
use crate::mir::{
    self, Builtin, Callee, Constant, FunctionId, Global, Lane, Operation, Origin, TrapId, Type,
};

/// The most results that are returned in registers. If there are more, all go through memory.
pub(super) const MAX_DIRECT_RESULTS: usize = 2;

const GLOBAL_SIZE: usize = 8;

/// Names for the `writable` and `tls` arguments of `Module::declare_data`. No data is thread-local.
pub(super) const WRITABLE: bool = true;
pub(super) const READ_ONLY: bool = false;
pub(super) const SHARED_BY_THREADS: bool = false;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Distance {
    /// The symbol is in this module, so a relative address reaches it. Cranelift says "colocated".
    Near,
    Far,
}

pub(super) struct DeclaredFunction {
    pub id: FuncId,
    pub signature: ir::Signature,
    pub distance: Distance,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum GlobalLayout {
    /// Each global has its own symbol, by which linkers, debuggers and listings identify it.
    OwnSymbols,
    /// All globals share one data object and one base address, which compiles faster.
    OneTable,
}

#[derive(Default)]
pub(super) struct Symbols {
    pub functions: PrimaryMap<FunctionId, DeclaredFunction>,
    pub builtins: BTreeMap<Builtin, DeclaredFunction>,
    /// The data object that contains each global, and the global's offset in it.
    pub globals: PrimaryMap<Global, (DataId, i32)>,
    pub table_of_globals: Option<DataId>,
    pub constants: FxHashMap<Constant, DataId>,
    /// The contents of all data objects, which are defined in the module together with the code.
    pub data: Vec<(DataId, DataDescription)>,
    /// The trap records of all checks, concatenated. `trap_offsets` has the offset of each.
    pub trap_table: Option<DataId>,
    pub trap_offsets: FxHashMap<(TrapId, Origin), usize>,
    /// The function that a failed check calls before its breakpoint, in code built for a debugger.
    pub expect_breakpoint: Option<DeclaredFunction>,
    /// Whether all code gets a source location, as debuggers and listings need. Otherwise only
    /// calls and some memory accesses do.
    pub locates_all_code: bool,
}

/// Returns the Cranelift type for a MIR type. Cranelift has no bool or pointer types.
pub(super) fn machine_type(ty: Type) -> ir::Type {
    match ty {
        Type::Bool | Type::I8 => types::I8,
        Type::I16 => types::I16,
        Type::I32 => types::I32,
        Type::I64 | Type::Pointer | Type::Text => types::I64,
        Type::Float => types::F64,
        Type::Vector(Lane::I8) => types::I8X16,
        Type::Vector(Lane::I16) => types::I16X8,
        Type::Vector(Lane::I32) => types::I32X4,
        Type::Vector(Lane::I64) => types::I64X2,
        Type::Vector(Lane::Float) => types::F64X2,
    }
}

/// Builds a Cranelift signature. `uext` zero-extends a bool in its register, as C expects.
pub(super) fn signature(
    convention: CallConv,
    parameters: &[Type],
    results: &[Type],
) -> ir::Signature {
    let parameter = |&ty: &Type| {
        let parameter = AbiParam::new(machine_type(ty));
        if ty == Type::Bool { parameter.uext() } else { parameter }
    };
    let mut signature = ir::Signature::new(convention);
    signature.params.extend(parameters.iter().map(parameter));
    if results.len() > MAX_DIRECT_RESULTS {
        signature.params.push(parameter(&Type::Pointer));
    } else {
        signature.returns.extend(results.iter().map(parameter));
    }
    signature
}

fn machine_linkage(linkage: mir::Linkage) -> Linkage {
    match linkage {
        mir::Linkage::Private => Linkage::Local,
        mir::Linkage::Public => Linkage::Export,
        mir::Linkage::Fallback => Linkage::Preemptible,
        mir::Linkage::Imported => Linkage::Import,
    }
}

pub(super) fn declare_function(
    module: &mut impl Module,
    name: &str,
    linkage: Linkage,
    parameters: &[Type],
    results: &[Type],
) -> Result<DeclaredFunction> {
    let signature = signature(module.isa().default_call_conv(), parameters, results);
    let id = module.declare_function(name, linkage, &signature)?;
    let distance = if linkage.is_final() { Distance::Near } else { Distance::Far };
    Ok(DeclaredFunction { id, signature, distance })
}

impl Symbols {
    pub fn declare(
        input: Input,
        module: &mut impl Module,
        global_layout: GlobalLayout,
    ) -> Result<Self> {
        let program = input.module;
        let mut symbols = Self::default();
        let mut trap_table = Vec::new();
        // Only the built-ins, trap records and constants that the code uses are declared.
        for function in program.functions.values() {
            let name = layout::symbol(&function.name, function.linkage);
            let mir::Signature { parameters, results } = &function.signature;
            symbols.functions.push(declare_function(
                module,
                &name,
                machine_linkage(function.linkage),
                parameters,
                results,
            )?);
            for instruction in function.blocks.values().flat_map(|block| &block.instructions) {
                match instruction.operation {
                    Operation::Call(Callee::Builtin(builtin), _) => {
                        symbols.declare_builtin(module, builtin)?
                    }
                    Operation::Check { trap, .. } => {
                        let origin = instruction.origin;
                        symbols.trap_offsets.entry((trap, origin)).or_insert_with(|| {
                            let offset = trap_table.len();
                            trap_table.extend(layout::trap_record(input, trap, origin));
                            offset
                        });
                    }
                    _ => {}
                }
            }
            for constant in function.used_constants() {
                symbols.define_constant(module, constant)?;
            }
        }
        let globals = program.globals.values().as_slice();
        if global_layout == GlobalLayout::OneTable && !globals.is_empty() {
            let table = module.declare_anonymous_data(WRITABLE, SHARED_BY_THREADS)?;
            symbols.table_of_globals = Some(table);
            symbols.define_globals(module, table, globals)?;
        } else {
            globals.iter().try_for_each(|global| symbols.add_named_global(module, global))?;
        }
        if !trap_table.is_empty() {
            symbols.declare_builtin(module, Builtin::Trap)?;
            symbols.trap_table = Some(symbols.add_read_only(module, trap_table)?);
        }
        if input.debug_folder.is_some() {
            symbols.locates_all_code = true;
            let name = layout::EXPECT_BREAKPOINT_SYMBOL;
            symbols.expect_breakpoint =
                Some(declare_function(module, name, Linkage::Import, &[], &[])?);
        }
        Ok(symbols)
    }

    pub fn is_for_debugger(&self) -> bool {
        self.expect_breakpoint.is_some()
    }

    fn declare_builtin(&mut self, module: &mut impl Module, builtin: Builtin) -> Result<()> {
        if let std::collections::btree_map::Entry::Vacant(entry) = self.builtins.entry(builtin) {
            entry.insert(declare_function(
                module,
                builtin.symbol(),
                Linkage::Import,
                builtin.parameters(),
                builtin.results(),
            )?);
        }
        Ok(())
    }

    fn define_constant(&mut self, module: &mut impl Module, constant: &Constant) -> Result<()> {
        if !self.constants.contains_key(constant)
            && let Some(bytes) = layout::addressed_bytes(constant)
        {
            let id = self.add_read_only(module, bytes)?;
            self.constants.insert(constant.clone(), id);
        }
        Ok(())
    }

    fn add_named_global(
        &mut self,
        module: &mut impl Module,
        global: &mir::GlobalData,
    ) -> Result<()> {
        let id = module.declare_data(
            &layout::symbol(&global.name, global.linkage),
            machine_linkage(global.linkage),
            WRITABLE,
            SHARED_BY_THREADS,
        )?;
        if global.linkage == mir::Linkage::Imported {
            self.globals.push((id, 0));
            return Ok(());
        }
        self.define_globals(module, id, std::slice::from_ref(global))
    }

    /// Lays out `globals` consecutively, with their initial values, in the data object `id`.
    fn define_globals(
        &mut self,
        module: &mut impl Module,
        id: DataId,
        globals: &[mir::GlobalData],
    ) -> Result<()> {
        let bits = |global: &mir::GlobalData| match global.initial {
            Constant::Bool(truth) => truth.into(),
            Constant::Float(bits) => bits,
            _ => global.initial.as_integer().unwrap_or(0) as u64,
        };
        let bytes = Vec::from_iter(globals.iter().flat_map(|global| bits(global).to_le_bytes()));
        let mut description = aligned_data(bytes);
        for (offset, global) in (0..).step_by(GLOBAL_SIZE).zip(globals) {
            self.globals.push((id, offset));
            self.define_constant(module, &global.initial)?;
            // A string's initial value is the address of other data, which needs a relocation.
            if let Some(&addressed) = self.constants.get(&global.initial) {
                let addressed = module.declare_data_in_data(addressed, &mut description);
                description.write_data_addr(offset as u32, addressed, 0);
            }
        }
        self.data.push((id, description));
        Ok(())
    }

    fn add_read_only(&mut self, module: &mut impl Module, bytes: Vec<u8>) -> Result<DataId> {
        let id = module.declare_anonymous_data(READ_ONLY, SHARED_BY_THREADS)?;
        self.data.push((id, aligned_data(bytes)));
        Ok(id)
    }
}

pub(super) fn aligned_data(bytes: impl Into<Box<[u8]>>) -> DataDescription {
    let mut description = DataDescription::new();
    description.define(bytes.into());
    description.set_align(8);
    description
}

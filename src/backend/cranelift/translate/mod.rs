//! Translates one MIR function to Cranelift IR: its blocks, values and calls.
//!
//! Both IRs are SSA with block parameters, so blocks and values map one to one, and the SSA
//! construction that `FunctionBuilder` offers through `Variable` is not needed.

mod memory;

use cranelift_codegen::ir::{
    self, BlockArg, InstBuilder, MemFlagsData, StackSlotData, StackSlotKind, TrapCode, types,
};
use cranelift_codegen::isa::TargetIsa;
use cranelift_codegen::settings::OptLevel;
use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap, packed_option::PackedOption};
use cranelift_frontend::FunctionBuilder;
use cranelift_module::{DataId, FuncId};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::symbols::{DeclaredFunction, Distance, MAX_DIRECT_RESULTS, Symbols, machine_type};
use super::workspace::Workspace;
use super::{instructions, sites};
use crate::backend::MAX_OPTIMISED_SIZE;
use crate::mir::flow::Flow;
use crate::mir::{
    BinaryOperator, Block, Builtin, Callee, Constant, Edge, Function, FunctionId, Instruction,
    Module, Operation, Origin, Results, Slot, Terminator, TrapId, Value, flow,
};
pub(super) use memory::TrapSites;

const UNREACHABLE: TrapCode = TrapCode::unwrap_user(1);
/// The namespaces that `cranelift-module` uses in external names for a `FuncId` and a `DataId`.
pub(super) const FUNCTION_NAMESPACE: u32 = 0;
pub(super) const DATA_NAMESPACE: u32 = 1;
/// The bytes that each result takes when results are returned through memory.
const RESULT_SIZE: i32 = 8;

type BranchTarget = (ir::Block, Vec<BlockArg>);
type Values = SmallVec<[ir::Value; 8]>;

struct TrapBlock {
    block: ir::Block,
    /// The offset of the check's record in the trap table.
    offset: usize,
    detail: Value,
    origin: Origin,
}

struct Translator<'a> {
    program: &'a Module,
    function: &'a Function,
    symbols: &'a Symbols,
    isa: &'a dyn TargetIsa,
    builder: FunctionBuilder<'a>,
    values: SecondaryMap<Value, PackedOption<ir::Value>>,
    blocks: SecondaryMap<Block, PackedOption<ir::Block>>,
    slots: PrimaryMap<Slot, ir::StackSlot>,
    callees: FxHashMap<FuncId, ir::FuncRef>,
    data: FxHashMap<(DataId, usize), ir::GlobalValue>,
    /// The hidden last parameter that points to space for the results, if they do not fit in
    /// registers.
    result_area: Option<ir::Value>,
    /// The address of the table of globals, if it is computed once for the whole function.
    table_of_globals: Option<ir::Value>,
    trap_sites: TrapSites,
    /// The blocks that failed checks jump to. They are filled last, away from the hot code.
    trap_blocks: Vec<TrapBlock>,
    /// The origin of the instruction being translated.
    origin: Origin,
    is_optimised: bool,
    /// The blocks whose true side is to be laid out before their false side.
    true_side_first: EntitySet<Block>,
}

/// Builds the Cranelift IR of function `id` in `workspace.context.func`.
pub(super) fn translate(
    program: &Module,
    id: FunctionId,
    symbols: &Symbols,
    isa: &dyn TargetIsa,
    workspace: &mut Workspace,
) -> TrapSites {
    let is_optimised = isa.flags().opt_level() != OptLevel::None;
    let function = &program.functions[id];
    let declared = &symbols.functions[id];
    workspace.context.func.signature = declared.signature.clone();
    workspace.context.func.name = ir::UserFuncName::user(FUNCTION_NAMESPACE, declared.id.as_u32());
    let mut builder =
        FunctionBuilder::new(&mut workspace.context.func, &mut workspace.builder_context);
    let slots =
        function.slots.values().map(|slot| new_slot(&mut builder, slot.holds.size())).collect();
    let mut translator = Translator {
        program,
        function,
        symbols,
        isa,
        builder,
        values: SecondaryMap::with_capacity(function.value_count()),
        blocks: SecondaryMap::new(),
        slots,
        callees: FxHashMap::default(),
        data: FxHashMap::default(),
        result_area: None,
        table_of_globals: None,
        trap_sites: TrapSites::default(),
        trap_blocks: Vec::new(),
        origin: Origin::UNSET,
        is_optimised,
        true_side_first: true_side_first(function),
    };
    translator.body();
    // Sealing tells the builder that a block has all its predecessors, so that it can resolve
    // `Variable`s. There are none here, so all blocks can be sealed at the end.
    translator.builder.seal_all_blocks();
    translator.builder.finalize(isa.frontend_config());
    translator.trap_sites
}

/// Returns the blocks whose true side must be laid out first: those that exit a loop on their false
/// side, unless the true side is the back edge. Above `MAX_OPTIMISED_SIZE` it returns all blocks,
/// because `spill.rs` assumes that order.
fn true_side_first(function: &Function) -> EntitySet<Block> {
    let mut blocks = EntitySet::new();
    if function.size() > MAX_OPTIMISED_SIZE {
        blocks.extend(function.blocks.keys());
        return blocks;
    }
    let flow = Flow::new(function);
    for natural_loop in flow.loops() {
        let stays = |edge: &Edge| flow.loop_contains(&natural_loop, edge.target);
        blocks.extend(natural_loop.blocks.iter().copied().filter(|&block| {
            matches!(function.blocks[block].terminator.edges(), [if_true, if_false]
                if stays(if_true) && !stays(if_false) && if_true.target != natural_loop.header)
        }));
    }
    blocks
}

/// Reserves `size` bytes in the stack frame. The 3 is the base-2 logarithm of their alignment.
fn new_slot(builder: &mut FunctionBuilder, size: u32) -> ir::StackSlot {
    builder.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, size, 3))
}

impl Translator<'_> {
    fn body(&mut self) {
        let entry = self.block(Function::ENTRY);
        if self.function.signature.results.len() > MAX_DIRECT_RESULTS {
            self.result_area = Some(self.builder.append_block_param(entry, types::I64));
        }
        // In reverse postorder, each value is translated before its uses.
        for block in flow::reverse_postorder(self.function) {
            let translated = self.block(block);
            self.builder.switch_to_block(translated);
            // Compute the address of the globals once, unless Cranelift's optimiser will place it.
            if block == Function::ENTRY && !self.is_optimised {
                let table = self.symbols.table_of_globals;
                self.table_of_globals =
                    table.map(|table| self.data_address(table, 0, Distance::Near));
            }
            for instruction in &self.function.blocks[block].instructions {
                self.instruction(instruction);
            }
            self.terminator(block);
        }
        // Each failed check calls the runtime with its trap record. That call never returns, but a
        // Cranelift block must end with a terminator, so a `trap` instruction follows.
        for TrapBlock { block, offset, detail, origin } in std::mem::take(&mut self.trap_blocks) {
            self.builder.switch_to_block(block);
            self.set_origin(origin);
            if let Some(expect_breakpoint) = &self.symbols.expect_breakpoint {
                self.call(expect_breakpoint, &[]);
                self.builder.ins().debugtrap();
            }
            if let Some(table) = self.symbols.trap_table {
                let arguments =
                    [self.data_address(table, offset, Distance::Near), self.value(detail)];
                self.call(&self.symbols.builtins[&Builtin::Trap], &arguments);
            }
            self.builder.ins().trap(UNREACHABLE);
        }
    }

    /// Returns the Cranelift block for `block`, creating it and its parameters on first use.
    fn block(&mut self, block: Block) -> ir::Block {
        self.blocks[block].expand().unwrap_or_else(|| {
            let translated = self.builder.create_block();
            for &parameter in &self.function.blocks[block].parameters {
                self.values[parameter] = self
                    .builder
                    .append_block_param(translated, self.machine_type(parameter))
                    .into();
            }
            if self.function.blocks[block].is_cold {
                self.builder.set_cold_block(translated);
            }
            self.blocks[block] = translated.into();
            translated
        })
    }

    fn machine_type(&self, value: Value) -> ir::Type {
        machine_type(self.function.type_of(value))
    }

    /// Returns the Cranelift value for `value`. A constant is emitted again at each use, where
    /// Cranelift can fold it into the instruction as an immediate.
    fn value(&mut self, value: Value) -> ir::Value {
        let Some(constant) = self.function.as_constant(value) else {
            return self.values[value].unwrap();
        };
        match *constant {
            Constant::Bool(truth) => self.builder.ins().iconst(types::I8, i64::from(truth)),
            Constant::I8(_) | Constant::I16(_) | Constant::I32(_) | Constant::I64(_) => {
                let number = constant.as_integer().unwrap_or(0);
                instructions::integer(&mut self.builder, constant.type_of(), number)
            }
            Constant::Float(bits) => {
                self.builder.ins().f64const(ir::immediates::Ieee64::with_bits(bits))
            }
            Constant::Null => self.builder.ins().iconst(types::I64, 0),
            Constant::Text(_) | Constant::Data(_) => {
                self.data_address(self.symbols.constants[constant], 0, Distance::Near)
            }
        }
    }

    /// Translates the right operand of a binary operator. Most operators encode a 32-bit constant
    /// as an immediate, which takes no register, so one Cranelift value can serve a whole block.
    fn right_operand(&mut self, operator: BinaryOperator, value: Value) -> ir::Value {
        let fits =
            self.function.as_integer(value).is_some_and(|number| i32::try_from(number).is_ok());
        // In a listing or for a debugger, each use has its own constant, with its own source line.
        if operator.is_division() || !fits || self.symbols.locates_all_code {
            return self.value(value);
        }
        let layout = &self.builder.func.layout;
        let home = |constant| layout.inst_block(self.builder.func.dfg.value_def(constant).inst()?);
        match self.values[value].expand() {
            Some(constant) if home(constant) == self.builder.current_block() => constant,
            _ => {
                let constant = self.value(value);
                self.values[value] = constant.into();
                constant
            }
        }
    }

    fn values(&mut self, values: &[Value]) -> Values {
        values.iter().map(|&value| self.value(value)).collect()
    }

    fn instruction(&mut self, instruction: &Instruction) {
        self.set_origin(instruction.origin);
        let result = match instruction.operation {
            Operation::Unary(operator, operand) => {
                let known = self.function.as_integer(operand);
                let operand = (self.value(operand), self.function.type_of(operand));
                instructions::unary(&mut self.builder, operator, operand, known)
            }
            Operation::Binary(operator, left, right) => {
                let ty = self.function.type_of(left);
                let known_right = self.function.as_integer(right);
                let operands = [self.value(left), self.right_operand(operator, right)];
                instructions::binary(&mut self.builder, operator, ty, operands, known_right)
            }
            Operation::Compare(comparison, left, right) => {
                let operands = [self.value(left), self.value(right)];
                instructions::compare(
                    &mut self.builder,
                    comparison,
                    self.function.type_of(left),
                    operands,
                )
            }
            Operation::Select(condition, left, right) => {
                let operands = [condition, left, right].map(|operand| self.value(operand));
                instructions::select(&mut self.builder, self.function.type_of(left), operands)
            }
            Operation::AddressOf(place) => self.address_of(place),
            Operation::Load(place) => {
                self.load(place, self.machine_type(instruction.results.first()))
            }
            Operation::Store(place, value) => return self.store(place, value),
            Operation::Call(callee, ref arguments) => {
                return self.call_instruction(callee, arguments, instruction.results);
            }
            Operation::Check { condition, trap, detail } => {
                return self.check(condition, trap, detail);
            }
        };
        self.values[instruction.results.first()] = result.into();
    }

    /// Sets the origin of all instructions that are built from here on.
    fn set_origin(&mut self, origin: Origin) {
        self.origin = origin;
        if self.symbols.locates_all_code {
            self.builder.set_srcloc(sites::source_location(origin));
        }
    }

    /// Returns whether the block ends with a jump that is earlier in the source than the block's
    /// last instruction. The jump that ends the body of an `if` or `for` has the origin of that
    /// statement, and would make a debugger step back to its first line.
    fn steps_backwards(&self, block: Block) -> bool {
        let data = &self.function.blocks[block];
        let start = |origin| self.program.origins.location(origin).span.start;
        let is_later = |last: &Instruction| start(data.terminator_origin) < start(last.origin);
        matches!(data.terminator, Terminator::Jump(_))
            && data.instructions.last().is_some_and(is_later)
    }

    fn terminator(&mut self, block: Block) {
        // Only a debugger or a listing needs the origin of a terminator.
        if self.symbols.locates_all_code && !self.steps_backwards(block) {
            self.set_origin(self.function.blocks[block].terminator_origin);
        }
        match &self.function.blocks[block].terminator {
            Terminator::Jump(edge) => {
                let (target, arguments) = self.edge(edge);
                self.builder.ins().jump(target, &arguments);
            }
            Terminator::Branch(condition, [if_true, if_false]) => {
                let condition = self.value(*condition);
                let if_true = self.edge(if_true);
                let if_false = self.edge(if_false);
                self.branch(condition, [if_true, if_false], self.true_side_first.contains(block));
            }
            Terminator::Return(values) => {
                let mut values = self.values(values);
                // Results that do not fit in registers are stored in the space that the caller
                // provides.
                if let Some(area) = self.result_area {
                    for (index, value) in (0..).zip(values.drain(..)) {
                        self.builder.ins().store(
                            MemFlagsData::trusted(),
                            value,
                            area,
                            index * RESULT_SIZE,
                        );
                        self.keep_last_store();
                    }
                }
                self.builder.ins().return_(&values);
            }
            Terminator::Unreachable => {
                self.builder.ins().trap(UNREACHABLE);
            }
        }
    }

    /// Emits a conditional branch, negating it if the true side must be laid out first.
    ///
    /// Cranelift visits and lays out the second target of a `brif` first, and stops hoisting code
    /// out of a loop once it has visited a block outside it. The single-pass allocator even takes
    /// quadratic time if a loop's blocks are laid out far apart. So the side that continues the
    /// loop must be the second target.
    fn branch(
        &mut self,
        mut condition: ir::Value,
        mut targets: [BranchTarget; 2],
        true_side_first: bool,
    ) {
        if true_side_first {
            condition = instructions::negation(&mut self.builder, condition);
            targets.reverse();
        }
        let [first, second] = targets;
        self.builder.ins().brif(condition, first.0, &first.1, second.0, &second.1);
    }

    fn edge(&mut self, edge: &Edge) -> BranchTarget {
        (
            self.block(edge.target),
            self.values(&edge.arguments).into_iter().map(BlockArg::from).collect(),
        )
    }

    /// Splits the block at a check. `set_cold_block` moves the failing path to the function's end.
    fn check(&mut self, condition: Value, trap: TrapId, detail: Value) {
        let condition = self.value(condition);
        let passed = self.builder.create_block();
        let failed = self.builder.create_block();
        self.builder.set_cold_block(failed);
        self.branch(condition, [(passed, Vec::new()), (failed, Vec::new())], self.is_optimised);
        self.builder.switch_to_block(passed);
        let offset = self.symbols.trap_offsets[&(trap, self.origin)];
        self.trap_blocks.push(TrapBlock { block: failed, offset, detail, origin: self.origin });
    }

    fn call_instruction(&mut self, callee: Callee, arguments: &[Value], results: Results) {
        let declared = match callee {
            Callee::Function(id) => &self.symbols.functions[id],
            Callee::Builtin(builtin) => &self.symbols.builtins[&builtin],
        };
        let mut arguments = self.values(arguments);
        // Results that do not fit in registers are returned through a stack slot.
        let area = (results.iter().len() > MAX_DIRECT_RESULTS).then(|| {
            let slot =
                new_slot(&mut self.builder, (results.iter().len() as i32 * RESULT_SIZE) as u32);
            self.builder.ins().stack_addr(types::I64, slot, 0)
        });
        arguments.extend(area);
        let call = self.call(declared, &arguments);
        for (index, result) in results.iter().enumerate() {
            let ty = self.machine_type(result);
            let value = match area {
                Some(area) => self.builder.ins().load(
                    ty,
                    MemFlagsData::trusted(),
                    area,
                    index as i32 * RESULT_SIZE,
                ),
                None => self.builder.inst_results(call)[index],
            };
            self.values[result] = value.into();
        }
    }

    /// Emits a call, first importing the callee's name and signature into this function as a
    /// `FuncRef`. `Module::declare_func_in_func` would do that, but it borrows the module mutably.
    fn call(&mut self, callee: &DeclaredFunction, arguments: &[ir::Value]) -> ir::Inst {
        let reference = *self.callees.entry(callee.id).or_insert_with(|| {
            let name = external_name(self.builder.func, FUNCTION_NAMESPACE, callee.id.as_u32());
            let signature = self.builder.import_signature(callee.signature.clone());
            self.builder.import_function(ir::ExtFuncData {
                name,
                signature,
                colocated: callee.distance == Distance::Near,
                patchable: false,
            })
        });
        let call = |this: &mut Self| this.builder.ins().call(reference, arguments);
        // A language without functions has no call stack to show, so its calls need no location.
        if self.program.outline.is_empty() { call(self) } else { self.located(call) }
    }

    /// Gives what `instructions` emits a source location, so that Cranelift reports its code range.
    fn located<T>(&mut self, instructions: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.builder.srcloc();
        self.builder.set_srcloc(sites::source_location(self.origin));
        let result = instructions(self);
        self.builder.set_srcloc(outer);
        result
    }

    /// Emits the address of a data object, importing it as `Module::declare_data_in_func` would.
    fn data_address(&mut self, data: DataId, offset: usize, distance: Distance) -> ir::Value {
        let symbol = *self.data.entry((data, offset)).or_insert_with(|| {
            let name = external_name(self.builder.func, DATA_NAMESPACE, data.as_u32());
            let offset = (offset as i64).into();
            self.builder.create_global_value(ir::GlobalValueData::Symbol {
                name,
                offset,
                colocated: distance == Distance::Near,
                tls: false,
            })
        });
        self.builder.ins().symbol_value(types::I64, symbol)
    }
}

fn external_name(function: &mut ir::Function, namespace: u32, index: u32) -> ir::ExternalName {
    ir::ExternalName::user(
        function.declare_imported_user_function(ir::UserExternalName { namespace, index }),
    )
}

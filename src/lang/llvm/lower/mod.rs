//! Lowers the typed tree of LLVM IR to the shared IR, with checks for undefined behaviour.
//!
//! Every value has a *shadow*, an `i32` that is computed along with it. The shadow is 0 if the
//! value is defined. For poison or an uninitialised value, it is 1 more than the index of the
//! instruction that made it. An instruction passes the shadows of its operands on, and traps only
//! where LLVM's rules need a defined value.
//!
//! Code is lowered in *segments*, which are usually the blocks. A value that is used outside its
//! own segment goes through a variable, so the segments can be lowered in any order. The optimiser
//! turns those variables back into SSA values.

mod arithmetic;
mod instructions;

use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::trees::function_name;
use super::typed::{self, BlockId, InstructionId, Operand, Operation, Program, Width};
use super::undefined::RUN_TIME_ERROR_STATUS;
use crate::lang::lowering::Lower;
use crate::mir::{
    Block, Builder, Builtin, Comparison, Constant, Function, FunctionId, GlobalData, Linkage,
    Module, Origin, Place, Signature, SourceFunction, Terminator, Traps, Type, UnaryOperator,
    Value,
};
use crate::source::{Location, Span};

/// The most instructions in one segment of a long `main`. Each such segment becomes a function,
/// because Cranelift limits the size of a function, and can compile separate ones in parallel.
const SEGMENT_LENGTH: usize = 2_000;

/// Whether the program reports each instruction that it executes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Tracing {
    Off,
    On,
}

#[derive(Clone, Copy)]
struct Shadowed {
    value: Value,
    shadow: Value,
}

/// A variable for a value and its shadow.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Variable {
    /// A result that is used outside its segment.
    Result(InstructionId),
    /// The memory of an `alloca`, or the value that a predecessor has chosen for a `phi`.
    Contents(InstructionId),
}

struct Lowering<'a> {
    program: &'a Program,
    function: &'a typed::Function,
    is_main: bool,
    tracing: Tracing,
    module: &'a mut Module,
    builder: Builder,
    blocks: Vec<Block>,
    /// The results that have been computed or loaded in the current segment.
    values: FxHashMap<InstructionId, Shadowed>,
    shared_results: FxHashSet<InstructionId>,
    /// The place of each variable's value (`false`) and shadow (`true`).
    places: FxHashMap<(Variable, bool), Place>,
    /// Whether long blocks are split into functions. The variables are then globals.
    is_split: bool,
    /// An extra block for a function with irreducible control flow. Every branch jumps to it with
    /// the index of the real target, and it then jumps to that target.
    dispatcher: Option<Block>,
}

/// Returns the type that holds an integer. An `i1` is held as the `i8` 0 or -1.
fn machine_type(width: Width) -> Type {
    match width {
        Width::I64 => Type::I64,
        Width::I32 => Type::I32,
        Width::I16 => Type::I16,
        _ => Type::I8,
    }
}

fn with_shadows(widths: impl IntoIterator<Item = Width>) -> Vec<Type> {
    widths.into_iter().flat_map(|width| [machine_type(width), Type::I32]).collect()
}

impl Program {
    pub fn lower(&self, text: &[u8], tracing: Tracing) -> Module {
        let mut module = Module::new(RUN_TIME_ERROR_STATUS);
        // All functions are declared first, so that each has the same index in the module as in the
        // typed tree.
        for (index, function) in self.functions.iter().enumerate() {
            let source_name = function_name(function.name, text);
            let is_plain =
                source_name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
                    && source_name.starts_with(|first: char| first.is_ascii_alphabetic());
            let name = if is_plain { source_name.clone() } else { format!("function.{index}") };
            let parameters = self.instructions[function.parameters.clone()].iter();
            let signature = Signature {
                parameters: with_shadows(parameters.filter_map(|parameter| parameter.width)),
                results: with_shadows(function.result),
            };
            module.functions.push(Function::new(&*name, Linkage::Private, signature));
            module.outline.add(SourceFunction {
                name: source_name.into(),
                lowered_name: name.into(),
                place: Location { file: 0, span: function.name },
                end: function.span.end,
                has_eliminated_recursion: false,
                result: None,
                variables: Vec::new(),
                parameter_count: 0,
            });
        }
        (0..self.functions.len())
            .for_each(|index| self.lower_function(index, tracing, &mut module));
        module.entry = self.main.map(|main| self.lower_entry(main, &mut module));
        module
    }

    fn lower_function(&self, index: usize, tracing: Tracing, module: &mut Module) {
        let (function, id) = (&self.functions[index], FunctionId::new(index));
        let origin = module.origins.written_at(Location { file: 0, span: function.name });
        let is_main = self.main == Some(index);
        // Globals can stand in for local variables only if the function runs just once.
        let calls_it = |each: &typed::Instruction| match each.operation {
            Operation::Call(callee) => callee == index,
            _ => false,
        };
        let is_split = is_main
            && function.blocks.iter().any(|block| block.len() > SEGMENT_LENGTH)
            && !self.instructions.iter().any(calls_it);
        let lowering = Lowering {
            program: self,
            function,
            is_main,
            tracing,
            builder: Builder::new(module.functions[id].clone(), origin),
            module,
            blocks: Vec::new(),
            values: FxHashMap::default(),
            shared_results: FxHashSet::default(),
            places: FxHashMap::default(),
            is_split,
            dispatcher: None,
        };
        module.functions[id] = lowering.body();
    }

    /// Builds the entry function, which calls `main` and returns its result as the exit status.
    fn lower_entry(&self, main: usize, module: &mut Module) -> FunctionId {
        let function = &self.functions[main];
        let origin = module.origins.written_at(Location { file: 0, span: function.name });
        let signature = Signature { parameters: Vec::new(), results: vec![Type::I32] };
        let mut builder =
            Builder::new(Function::new("start.main", Linkage::Private, signature), origin);
        let results = builder.call(FunctionId::new(main), &[], &with_shadows(function.result));
        let result = results.iter().next().unwrap_or_else(|| builder.i32(0));
        let wide = builder.widened(UnaryOperator::Widen, result);
        let status = builder.narrowed(wide, Type::I32);
        builder.terminate(Terminator::Return(vec![status]));
        module.functions.push(builder.finish())
    }
}

impl Lower for Lowering<'_> {
    fn builder(&mut self) -> &mut Builder {
        &mut self.builder
    }

    fn traps(&mut self) -> &mut Traps {
        &mut self.module.traps
    }

    fn new_origin(&mut self, span: Span) -> Origin {
        self.module.origins.written_at(Location { file: 0, span })
    }
}

impl Lowering<'_> {
    fn body(mut self) -> Function {
        let function = self.function;
        self.find_shared_results();
        self.blocks = function.blocks.iter().map(|_| self.builder.new_block()).collect();
        let parameters = self.builder.parameters();
        for (id, &[value, shadow]) in function.parameters.clone().zip(parameters.as_chunks().0) {
            self.define(id, Shadowed { value, shadow });
        }
        if !function.is_reducible {
            self.dispatcher = Some(self.builder.new_block());
        }
        self.jump(0);
        self.lower_dispatcher();
        for (index, block) in function.blocks.iter().enumerate() {
            self.builder.switch_to(self.blocks[index]);
            // The last segment has the terminator, so it stays in this function.
            let mut start = block.start;
            while self.is_split && block.end - start > SEGMENT_LENGTH {
                self.lower_as_function(start..start + SEGMENT_LENGTH, index);
                start += SEGMENT_LENGTH;
            }
            self.segment(start..block.end, index);
        }
        self.builder.finish()
    }

    fn find_shared_results(&mut self) {
        let (program, function) = (self.program, self.function);
        let length = if self.is_split { SEGMENT_LENGTH } else { usize::MAX };
        let segment_of = |id: InstructionId| {
            let block =
                function.blocks.partition_point(|block| block.start <= id).checked_sub(1)?;
            Some((block, (id - function.blocks[block].start) / length))
        };
        for id in function.instructions() {
            let instruction = &program.instructions[id];
            // The operands of a `phi` are read in other blocks. In code that can never run, a value
            // may even be used before its definition.
            let is_phi = matches!(instruction.operation, Operation::Phi(_));
            for operand in &instruction.operands {
                if let typed::Value::Result(used) = operand.value
                    && (is_phi || used >= id || segment_of(used) != segment_of(id))
                {
                    self.shared_results.insert(used);
                }
            }
        }
    }

    fn segment(&mut self, instructions: std::ops::Range<InstructionId>, block: BlockId) {
        self.values.clear();
        for id in instructions {
            self.at(self.program.instructions[id].span, |lowering| lowering.instruction(id, block));
        }
    }

    fn lower_as_function(&mut self, instructions: std::ops::Range<InstructionId>, block: BlockId) {
        let name = format!("main.from.{}", instructions.start);
        let part = Builder::new(
            Function::new(&*name, Linkage::Private, Signature::default()),
            self.builder.origin,
        );
        let caller = std::mem::replace(&mut self.builder, part);
        self.segment(instructions, block);
        self.builder.terminate(Terminator::Return(Vec::new()));
        let part = std::mem::replace(&mut self.builder, caller).finish();
        let id = self.module.functions.push(part);
        self.builder.call(id, &[], &[]);
    }

    /// Ends the current block with a jump to one of the function's blocks.
    fn jump(&mut self, target: BlockId) {
        let index = self.builder.i32(target as i32);
        match self.dispatcher {
            Some(dispatcher) => self.builder.jump(dispatcher, &[index]),
            None => self.builder.jump(self.blocks[target], &[]),
        }
    }

    /// Lowers the dispatcher, as a binary search for the block's index. The shared IR needs every
    /// loop to have a single entry, and the dispatcher is the entry of all loops.
    fn lower_dispatcher(&mut self) {
        let Some(dispatcher) = self.dispatcher else { return };
        let index = self.builder.new_parameter(dispatcher, Type::I32);
        let mut pending = vec![(dispatcher, 0..self.blocks.len())];
        while let Some((block, targets)) = pending.pop() {
            self.builder.switch_to(block);
            if targets.len() == 1 {
                self.builder.jump(self.blocks[targets.start], &[]);
                continue;
            }
            let middle = targets.start.midpoint(targets.end);
            let [lower, upper] = self.builder.new_blocks();
            let bound = self.builder.i32(middle as i32);
            let is_lower = self.builder.compare(Comparison::Less, index, bound);
            self.builder.branch(is_lower, lower, upper);
            pending.extend([(lower, targets.start..middle), (upper, middle..targets.end)]);
        }
    }

    fn place(&mut self, variable: Variable, is_shadow: bool, ty: Type) -> Place {
        *self.places.entry((variable, is_shadow)).or_insert_with(|| {
            let (kind, id) = match variable {
                Variable::Result(id) => ("result", id),
                Variable::Contents(id) => ("contents", id),
            };
            let name = format!("{kind}.{id}{}", if is_shadow { ".shadow" } else { "" });
            if !self.is_split {
                return self.builder.variable(&name, ty);
            }
            let (linkage, origin) = (Linkage::Private, self.builder.origin);
            let global =
                GlobalData { name: name.into(), linkage, initial: Constant::zero(ty), origin };
            Place::Global(self.module.globals.push(global))
        })
    }

    fn read(&mut self, variable: Variable, width: Width) -> Shadowed {
        let [value, shadow] =
            [(false, machine_type(width)), (true, Type::I32)].map(|(is_shadow, ty)| {
                let place = self.place(variable, is_shadow, ty);
                self.builder.load(place, ty)
            });
        Shadowed { value, shadow }
    }

    fn write(&mut self, variable: Variable, Shadowed { value, shadow }: Shadowed) {
        for (is_shadow, part) in [(false, value), (true, shadow)] {
            let place = self.place(variable, is_shadow, self.builder.function().type_of(part));
            self.builder.store(place, part);
        }
    }

    fn operand(&mut self, operand: Operand) -> Shadowed {
        match operand.value {
            typed::Value::Constant(number) => {
                let value = self.builder.integer(machine_type(operand.width), number);
                self.defined(value)
            }
            typed::Value::Result(id) => match self.values.get(&id) {
                Some(&known) => known,
                None => self.read(Variable::Result(id), operand.width),
            },
        }
    }

    fn defined(&mut self, value: Value) -> Shadowed {
        Shadowed { value, shadow: self.builder.i32(0) }
    }

    /// Sets the result of an instruction.
    fn define(&mut self, id: InstructionId, result: Shadowed) {
        self.values.insert(id, result);
        if self.shared_results.contains(&id) {
            self.write(Variable::Result(id), result);
        }
        self.record(id, Some(result));
    }

    /// Reports that an instruction has been executed, if the program is traced.
    fn record(&mut self, id: InstructionId, result: Option<Shadowed>) {
        if self.tracing == Tracing::On {
            let zero = self.builder.i64(0);
            let Shadowed { value, shadow } = result.unwrap_or_else(|| self.defined(zero));
            let arguments = [
                self.builder.i32(id as i32),
                self.builder.widened(UnaryOperator::Widen, value),
                shadow,
            ];
            self.builder.call_builtin(Builtin::RecordStep, &arguments);
        }
    }
}

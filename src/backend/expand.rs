//! Prepares the IR for Cranelift and LLVM. It lowers operations on texts (strings of type
//! [`Type::Text`]) to loads and runtime calls, spills values in huge functions, and registers
//! pointer globals with the garbage collector.

use rustc_hash::FxHashMap;

use super::layout::{TEXT_DISTANCE_OFFSET, TEXT_LENGTH_OFFSET};
use super::spill::spill_across_blocks;
use crate::mir::flow::Flow;
use crate::mir::{
    Access, BinaryOperator, Block, Builder, Builtin, Callee, Comparison, Function, Global,
    Instruction, Linkage, Module, Operation, Origin, Place, Signature, SlotData, Terminator, Type,
    Value, verify,
};

pub(crate) fn expand_for_machine(module: &mut Module) {
    module.functions.values_mut().for_each(expand_texts);
    module.functions.values_mut().for_each(spill_across_blocks);
    register_global_roots(module);
    debug_assert_eq!(verify(module), Ok(()));
}

/// Collects the new instructions that must run before the instruction being lowered.
struct Expansion<'a> {
    function: &'a mut Function,
    instructions: &'a mut Vec<Instruction>,
    origin: Origin,
}

impl Expansion<'_> {
    fn value(&mut self, operation: Operation, ty: Type) -> Value {
        let result = self.function.new_value(ty);
        self.instructions.push(Instruction {
            operation,
            results: result.into(),
            origin: self.origin,
        });
        result
    }

    fn offset_address(&mut self, address: Value, distance: Value) -> Value {
        self.value(Operation::Binary(BinaryOperator::Offset, address, distance), Type::Pointer)
    }

    fn bytes_of(&mut self, text: Value) -> Value {
        let distance = self.value(header_word(text, TEXT_DISTANCE_OFFSET), Type::I64);
        self.offset_address(text, distance)
    }

    fn store_in_new_root(&mut self, text: Value) {
        let root =
            self.function.slots.push(SlotData { name: None, holds: Type::Text, is_root: true });
        let store = Operation::Store(Place::Slot(root), text);
        self.instructions.push(Instruction::without_result(store, self.origin));
    }
}

fn header_word(text: Value, offset: i32) -> Operation {
    Operation::Load(Place::Memory { address: text, offset, access: Access::Immutable })
}

/// Returns the text that `operation` reads a byte from, if it is a call of `TextByte`.
fn indexed_text(operation: &Operation) -> Option<Value> {
    match operation {
        Operation::Call(Callee::Builtin(Builtin::TextByte), arguments) => Some(arguments[0]),
        _ => None,
    }
}

/// Hoists the address of a text's bytes out of the loops that index it, into the block that defines
/// the text. Returns that block and the address for each such text. A loop then no longer uses the
/// text itself, so the text is stored in a root slot to keep it alive.
fn hoist_byte_addresses(function: &mut Function) -> FxHashMap<Value, (Block, Value)> {
    let mut found = FxHashMap::default();
    if function.operations().all(|operation| indexed_text(operation).is_none()) {
        return found;
    }
    let flow = Flow::new(function);
    let blocks_in_loops = flow.blocks_in_loops();
    let defining_blocks = flow.defining_blocks(function);
    // Nothing is gained for a text that is defined in the same block that indexes it.
    let mut texts = Vec::new();
    for &block in &flow.order {
        let data = &function.blocks[block];
        let indexed = data.instructions.iter().filter_map(|each| indexed_text(&each.operation));
        texts.extend(
            indexed
                .filter(|&text| blocks_in_loops.contains(block) && defining_blocks[text] != block),
        );
    }
    for text in texts {
        found.entry(text).or_insert_with(|| {
            let mut instructions = Vec::new();
            let origin = function.blocks[defining_blocks[text]].terminator_origin;
            let mut expansion = Expansion { function, instructions: &mut instructions, origin };
            expansion.store_in_new_root(text);
            let bytes = expansion.bytes_of(text);
            function.blocks[defining_blocks[text]].instructions.extend(instructions);
            (defining_blocks[text], bytes)
        });
    }
    found
}

fn expand_texts(function: &mut Function) {
    let hoisted_addresses = hoist_byte_addresses(function);
    for block in function.blocks.keys() {
        if !function.blocks[block]
            .instructions
            .iter()
            .any(|instruction| needs_expansion(function, &instruction.operation))
        {
            continue;
        }
        // Each instruction keeps its result, and the new instructions are inserted before it.
        let mut expanded = Vec::new();
        for mut instruction in std::mem::take(&mut function.blocks[block].instructions) {
            let mut expansion =
                Expansion { function, instructions: &mut expanded, origin: instruction.origin };
            match instruction.operation {
                Operation::Call(Callee::Builtin(Builtin::TextLength), ref arguments) => {
                    instruction.operation = header_word(arguments[0], TEXT_LENGTH_OFFSET);
                }
                Operation::Call(Callee::Builtin(Builtin::TextByte), ref arguments) => {
                    let bytes = match hoisted_addresses.get(&arguments[0]) {
                        Some(&(home, bytes)) if home != block => bytes,
                        _ => expansion.bytes_of(arguments[0]),
                    };
                    let address = expansion.offset_address(bytes, arguments[1]);
                    let access = Access::ImmutableByte;
                    instruction.operation =
                        Operation::Load(Place::Memory { address, offset: 0, access });
                }
                Operation::Compare(comparison, left, right)
                    if expansion.function.type_of(left) == Type::Text =>
                {
                    // The runtime compares the texts, and its result is then compared with zero.
                    let builtin = match comparison {
                        Comparison::Equal | Comparison::NotEqual => Builtin::TextDiffers,
                        _ => Builtin::TextCompare,
                    };
                    let call = Operation::Call(Callee::Builtin(builtin), [left, right].into());
                    let order = expansion.value(call, Type::I64);
                    instruction.operation =
                        Operation::Compare(comparison, order, function.integer(Type::I64, 0));
                }
                _ => {}
            }
            expanded.push(instruction);
        }
        function.blocks[block].instructions = expanded;
    }
}

fn needs_expansion(function: &Function, operation: &Operation) -> bool {
    match *operation {
        Operation::Call(Callee::Builtin(builtin), _) => {
            matches!(builtin, Builtin::TextLength | Builtin::TextByte)
        }
        Operation::Compare(_, left, _) => function.type_of(left) == Type::Text,
        _ => false,
    }
}

/// Wraps the initialiser in a function that first registers each pointer global as a root.
fn register_global_roots(module: &mut Module) {
    let defined = module.globals.iter().filter(|(_, data)| data.linkage != Linkage::Imported);
    let roots: Vec<Global> = defined
        .filter(|(_, data)| data.initial.type_of() == Type::Pointer)
        .map(|(global, _)| global)
        .collect();
    let Some(&first) = roots.first() else { return };
    let function = Function::new("start.roots", Linkage::Private, Signature::default());
    let mut builder = Builder::new(function, module.globals[first].origin);
    for global in roots {
        builder.origin = module.globals[global].origin;
        let address = builder.address_of(Place::Global(global));
        builder.call_builtin(Builtin::AddRoot, &[address]);
    }
    if let Some(initialiser) = module.initialiser {
        builder.call(initialiser, &[], &[]);
    }
    builder.terminate(Terminator::Return(Vec::new()));
    module.initialiser = Some(module.functions.push(builder.finish()));
}

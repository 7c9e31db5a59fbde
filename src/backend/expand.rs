//! Spells out, once for Cranelift and LLVM, what the IR leaves abstract: how a text is laid out,
//! and which globals the collector must know.

use super::layout::{TEXT_DISTANCE_OFFSET, TEXT_LENGTH_OFFSET};
use crate::mir::*;

pub(crate) fn expand_for_machine(module: &mut Module) {
    module.functions.values_mut().for_each(expand_texts);
    add_roots(module);
    debug_assert_eq!(verify(module), Ok(()));
}

fn expand_texts(function: &mut Function) {
    for block in function.blocks.keys() {
        if !function.blocks[block]
            .instructions
            .iter()
            .any(|instruction| looks_into_text(function, &instruction.operation))
        {
            continue;
        }
        let mut expanded = Vec::new();
        for mut instruction in std::mem::take(&mut function.blocks[block].instructions) {
            let mut first = |function: &mut Function, operation, of| {
                let result = function.new_value(of);
                expanded.push(Instruction {
                    operation,
                    results: result.into(),
                    line: instruction.line,
                });
                result
            };
            let header_word = |address, offset| {
                Operation::Load(Place::Memory { address, offset, access: Access::Immutable })
            };
            match instruction.operation {
                Operation::Call(Callee::Builtin(Builtin::TextLength), ref arguments) => {
                    instruction.operation = header_word(arguments[0], TEXT_LENGTH_OFFSET);
                }
                Operation::Call(Callee::Builtin(Builtin::TextByte), ref arguments) => {
                    let distance =
                        first(function, header_word(arguments[0], TEXT_DISTANCE_OFFSET), Type::I64);
                    let bytes = first(
                        function,
                        Operation::Binary(BinaryOperator::Offset, arguments[0], distance),
                        Type::Pointer,
                    );
                    let address = first(
                        function,
                        Operation::Binary(BinaryOperator::Offset, bytes, arguments[1]),
                        Type::Pointer,
                    );
                    instruction.operation = Operation::Load(Place::Memory {
                        address,
                        offset: 0,
                        access: Access::ImmutableByte,
                    });
                }
                Operation::Compare(comparison, left, right)
                    if function.type_of(left) == Type::Text =>
                {
                    let builtin = match comparison {
                        Comparison::Equal | Comparison::NotEqual => Builtin::TextDiffers,
                        _ => Builtin::TextCompare,
                    };
                    let call = Operation::Call(Callee::Builtin(builtin), [left, right].into());
                    let order = first(function, call, Type::I64);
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

fn looks_into_text(function: &Function, operation: &Operation) -> bool {
    match *operation {
        Operation::Call(Callee::Builtin(builtin), _) => {
            matches!(builtin, Builtin::TextLength | Builtin::TextByte)
        }
        Operation::Compare(_, left, _) => function.type_of(left) == Type::Text,
        _ => false,
    }
}

/// Wraps the initialiser in one that first announces every global that may hold a pointer.
fn add_roots(module: &mut Module) {
    let defined = module.globals.iter().filter(|(_, data)| data.linkage != Linkage::Imported);
    let roots: Vec<Global> = defined
        .filter(|(_, data)| data.initial.type_of() == Type::Pointer)
        .map(|(global, _)| global)
        .collect();
    if roots.is_empty() {
        return;
    }
    let mut builder =
        Builder::new(Function::new("start.roots", Linkage::Private, Signature::default()));
    for global in roots {
        let address = builder.address_of(Place::Global(global));
        builder.call_builtin(Builtin::AddRoot, &[address]);
    }
    if let Some(initialiser) = module.initialiser {
        builder.call(initialiser, &[], &[]);
    }
    builder.terminate(Terminator::Return(Vec::new()));
    module.initialiser = Some(module.functions.push(builder.finish()));
}

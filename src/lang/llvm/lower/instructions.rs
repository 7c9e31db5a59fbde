//! Lowers the instructions that use memory, call, print or branch.

use cranelift_entity::EntityRef;

use super::{Lowering, Shadowed, Variable, machine_type, with_shadows};
use crate::lang::llvm::typed::{
    self, BlockId, Instruction, InstructionId, Operand, Operation, Piece, Width,
};
use crate::lang::llvm::undefined::{self, Misuse};
use crate::lang::lowering::Lower;
use crate::mir::{
    BinaryOperator, Builtin, Comparison, Constant, FunctionId, Terminator, Type, Value,
};

/// The shadow of memory that nothing has been stored to. A `load` replaces it with its own.
const UNINITIALISED: i32 = -1;

/// Returns the memory that a pointer operand refers to.
fn memory(pointer: Operand) -> Variable {
    match pointer.value {
        typed::Value::Result(alloca) => Variable::Contents(alloca),
        typed::Value::Constant(_) => {
            unreachable!("the checker accepts only the pointers of `alloca`")
        }
    }
}

impl Lowering<'_> {
    pub(super) fn instruction(&mut self, id: InstructionId, block: BlockId) {
        let instruction = &self.program.instructions[id];
        let result = match (&instruction.operation, &instruction.operands[..]) {
            (Operation::Alloca, _) => {
                let shadow = self.place(Variable::Contents(id), true, Type::I32);
                let uninitialised = self.builder.i32(UNINITIALISED);
                self.builder.store(shadow, uninitialised);
                None
            }
            (Operation::Load, &[pointer]) => {
                let Shadowed { value, shadow } = self.read(memory(pointer), pointer.width);
                let is_uninitialised = self.builder.compare_with_zero(Comparison::Less, shadow);
                let own = self.own_shadow(id);
                Some(Shadowed { value, shadow: self.builder.select(is_uninitialised, own, shadow) })
            }
            (Operation::Store, &[value, pointer]) => {
                let value = self.operand(value);
                self.write(memory(pointer), value);
                None
            }
            (Operation::Phi(_), operands) => {
                Some(self.read(Variable::Contents(id), operands[0].width))
            }
            (&Operation::Call(callee), operands) => {
                self.call(id, callee, operands, instruction.width)
            }
            (Operation::Print(pieces), operands) => Some(self.print(pieces, operands)),
            (Operation::MismatchedCall, _) => self.trap(instruction, Misuse::MismatchedCall),
            (Operation::OversizedAccess, _) => self.trap(instruction, Misuse::OversizedAccess),
            (
                Operation::Jump(_)
                | Operation::Branch(_)
                | Operation::Return
                | Operation::Unreachable,
                _,
            ) => {
                return self.terminator(id, block);
            }
            _ => Some(self.compute(id)),
        };
        match result {
            Some(result) => self.define(id, result),
            None => self.record(id, None),
        }
    }

    /// Returns the shadow of an undefined value that the instruction `id` makes.
    pub(super) fn own_shadow(&mut self, id: InstructionId) -> Value {
        self.builder.i32(id as i32 + 1)
    }

    /// Returns an operand's value, after a check that it is defined.
    pub(super) fn required(&mut self, operand: Operand) -> Value {
        let Shadowed { value, shadow } = self.operand(operand);
        if self.builder.function().as_integer(shadow) != Some(0) {
            let is_defined = self.builder.compare_with_zero(Comparison::Equal, shadow);
            self.check(is_defined, undefined::value_trap(), operand.span, Some(shadow));
        }
        value
    }

    /// Lowers an instruction that always traps, and returns a stand-in for its result.
    fn trap(&mut self, instruction: &Instruction, misuse: Misuse) -> Option<Shadowed> {
        let never = self.builder.constant(Constant::Bool(false));
        self.check(never, misuse.trap(), instruction.span, None);
        let zero = self.builder.zero(machine_type(instruction.width?));
        Some(self.defined(zero))
    }

    fn values_and_shadows(&mut self, operands: &[Operand]) -> Vec<Value> {
        operands
            .iter()
            .map(|&each| self.operand(each))
            .flat_map(|each| [each.value, each.shadow])
            .collect()
    }

    /// Lowers a call. A traced call is recorded twice: when it starts, and when it has returned.
    fn call(
        &mut self,
        id: InstructionId,
        callee: usize,
        operands: &[Operand],
        width: Option<Width>,
    ) -> Option<Shadowed> {
        let arguments = self.values_and_shadows(operands);
        self.record(id, None);
        let mut results =
            self.builder.call(FunctionId::new(callee), &arguments, &with_shadows(width)).iter();
        Some(Shadowed { value: results.next()?, shadow: results.next()? })
    }

    /// Lowers a call of `printf`, and returns the number of bytes that it prints.
    fn print(&mut self, pieces: &[Piece], operands: &[Operand]) -> Shadowed {
        let values = Vec::from_iter(operands.iter().map(|&each| (self.required(each), each.width)));
        let mut values = values.into_iter();
        let mut total = self.builder.i32(0);
        for piece in pieces {
            let count = match piece {
                Piece::Text(text) => {
                    let constant = self.builder.constant(Constant::Text(text.clone()));
                    self.builder.call_builtin(Builtin::PrintText, &[constant]);
                    self.builder.i32(text.len() as i32)
                }
                Piece::Conversion(conversion) => {
                    let (value, width) =
                        values.next().expect("there is an operand for each conversion");
                    let printed = self.convert(value, width, conversion.width, true);
                    let wide =
                        self.convert(printed, conversion.width, Width::I64, conversion.is_signed);
                    let format = self.builder.constant(Constant::data(&conversion.widened[..]));
                    self.builder.builtin_value(Builtin::PrintConversion, &[format, wide])
                }
            };
            total = self.builder.binary(BinaryOperator::Add, total, count);
        }
        self.defined(total)
    }

    fn terminator(&mut self, id: InstructionId, block: BlockId) {
        let instruction = &self.program.instructions[id];
        for &successor in instruction.successors() {
            self.choose_phi_values(block, successor);
        }
        let is_required = self.is_main || matches!(instruction.operation, Operation::Branch(_));
        let required =
            instruction.operands.first().filter(|_| is_required).map(|&each| self.required(each));
        if let Operation::Unreachable = instruction.operation {
            self.trap(instruction, Misuse::Unreachable);
            return self.builder.terminate(Terminator::Unreachable);
        }
        self.record(id, None);
        match (&instruction.operation, required) {
            (&Operation::Jump(target), _) => self.jump(target),
            (&Operation::Branch(targets), Some(condition)) => {
                let is_true = self.builder.compare_with_zero(Comparison::NotEqual, condition);
                let edges @ [if_true, if_false] = self.builder.new_blocks();
                self.builder.branch(is_true, if_true, if_false);
                for (edge, target) in edges.into_iter().zip(targets) {
                    self.builder.switch_to(edge);
                    self.jump(target);
                }
            }
            _ => {
                let results = self.values_and_shadows(&instruction.operands);
                self.builder.terminate(Terminator::Return(results));
            }
        }
    }

    /// Stores the values that the `phi` instructions of `successor` take when it is entered from
    /// `block`. Storing them for a branch that is not taken does no harm, because every other way
    /// into the successor stores them again.
    fn choose_phi_values(&mut self, block: BlockId, successor: BlockId) {
        for id in self.function.blocks[successor].clone() {
            let Instruction { operation: Operation::Phi(blocks), operands, .. } =
                &self.program.instructions[id]
            else {
                break;
            };
            let value = self.operand(operands[blocks.partition_point(|&from| from < block)]);
            self.write(Variable::Contents(id), value);
        }
    }
}

//! Appends instructions to a function.

use std::borrow::BorrowMut;

use super::{
    BinaryOperator, Block, Builtin, Callee, Comparison, Constant, Edge, Function, FunctionId,
    Instruction, Operation, Origin, Place, Results, SlotData, Terminator, TrapId, Type,
    UnaryOperator, Value,
};

/// Appends instructions to a function, which it owns (in a front end) or borrows (in a pass).
pub(crate) struct Builder<F = Function> {
    function: F,
    block: Block,
    /// The origin given to the instructions and terminators that are added next.
    pub origin: Origin,
}

impl Builder {
    /// Creates the entry block of a function that has no body yet, and starts building there.
    pub fn new(mut function: Function, origin: Origin) -> Self {
        let block = function.new_block();
        for parameter_type in function.signature.parameters.clone() {
            function.new_parameter(block, parameter_type);
        }
        Self { function, block, origin }
    }

    pub fn finish(self) -> Function {
        self.function
    }
}

impl<F: BorrowMut<Function>> Builder<F> {
    /// Returns a builder that appends to the end of an existing block.
    pub fn at(function: F, block: Block, origin: Origin) -> Self {
        Self { function, block, origin }
    }

    pub fn parameters(&self) -> Vec<Value> {
        self.function().blocks[Function::ENTRY].parameters.clone()
    }

    pub fn function(&self) -> &Function {
        self.function.borrow()
    }

    pub fn function_mut(&mut self) -> &mut Function {
        self.function.borrow_mut()
    }

    pub fn new_block(&mut self) -> Block {
        self.function_mut().new_block()
    }

    pub fn new_blocks<const COUNT: usize>(&mut self) -> [Block; COUNT] {
        std::array::from_fn(|_| self.new_block())
    }

    pub fn new_parameter(&mut self, block: Block, ty: Type) -> Value {
        self.function_mut().new_parameter(block, ty)
    }

    /// Adds a parameter of the matching type to `block` for each argument.
    pub fn new_parameters_for(&mut self, block: Block, arguments: &[Value]) -> Vec<Value> {
        arguments
            .iter()
            .map(|&value| self.new_parameter(block, self.function().type_of(value)))
            .collect()
    }

    pub fn switch_to(&mut self, block: Block) {
        self.block = block;
    }

    pub fn variable(&mut self, name: &str, holds: Type) -> Place {
        Place::Slot(self.function_mut().slots.push(SlotData {
            name: Some(name.into()),
            holds,
            is_root: false,
        }))
    }

    pub fn constant(&mut self, constant: Constant) -> Value {
        self.function_mut().constant(constant)
    }

    pub fn i32(&mut self, value: i32) -> Value {
        self.constant(Constant::I32(value))
    }

    pub fn i64(&mut self, value: i64) -> Value {
        self.constant(Constant::I64(value))
    }

    pub fn integer(&mut self, ty: Type, value: i64) -> Value {
        self.constant(Constant::integer(ty, value))
    }

    pub fn zero(&mut self, ty: Type) -> Value {
        self.constant(Constant::zero(ty))
    }

    pub fn unary(&mut self, operator: UnaryOperator, operand: Value) -> Value {
        let result = operator.result_type(self.function().type_of(operand));
        self.push(Operation::Unary(operator, operand), &[result]).first()
    }

    /// Converts an integer to `i64`, applying `widen` (`Widen` or `WidenUnsigned`) if necessary.
    pub fn widened(&mut self, widen: UnaryOperator, value: Value) -> Value {
        if self.function().type_of(value) == Type::I64 { value } else { self.unary(widen, value) }
    }

    /// Truncates an `i64` to the integer type `to`.
    pub fn narrowed(&mut self, value: Value, to: Type) -> Value {
        match to {
            Type::I8 => self.unary(UnaryOperator::NarrowToI8, value),
            Type::I16 => self.unary(UnaryOperator::NarrowToI16, value),
            Type::I32 => self.unary(UnaryOperator::Narrow, value),
            _ => value,
        }
    }

    pub fn binary(&mut self, operator: BinaryOperator, left: Value, right: Value) -> Value {
        let result = operator.result_type(self.function().type_of(left));
        self.push(Operation::Binary(operator, left, right), &[result]).first()
    }

    pub fn compare(&mut self, comparison: Comparison, left: Value, right: Value) -> Value {
        let result = self.function().type_of(left).condition();
        self.push(Operation::Compare(comparison, left, right), &[result]).first()
    }

    pub fn compare_with_zero(&mut self, comparison: Comparison, value: Value) -> Value {
        let zero = self.zero(self.function().type_of(value));
        self.compare(comparison, value, zero)
    }

    pub fn select(&mut self, condition: Value, if_true: Value, if_false: Value) -> Value {
        let ty = self.function().type_of(if_true);
        self.push(Operation::Select(condition, if_true, if_false), &[ty]).first()
    }

    pub fn load(&mut self, place: Place, ty: Type) -> Value {
        self.push(Operation::Load(place), &[ty]).first()
    }

    pub fn store(&mut self, place: Place, value: Value) {
        self.push(Operation::Store(place, value), &[]);
    }

    pub fn address_of(&mut self, place: Place) -> Value {
        match place {
            Place::Memory { address, offset, .. } => {
                let offset = self.i64(offset.into());
                self.binary(BinaryOperator::Offset, address, offset)
            }
            _ => self.push(Operation::AddressOf(place), &[Type::Pointer]).first(),
        }
    }

    pub fn call(&mut self, function: FunctionId, arguments: &[Value], results: &[Type]) -> Results {
        self.push(Operation::Call(Callee::Function(function), arguments.into()), results)
    }

    pub fn call_builtin(&mut self, builtin: Builtin, arguments: &[Value]) -> Results {
        self.push(Operation::Call(Callee::Builtin(builtin), arguments.into()), builtin.results())
    }

    /// Calls a built-in that has a result.
    pub fn builtin_value(&mut self, builtin: Builtin, arguments: &[Value]) -> Value {
        self.call_builtin(builtin, arguments).first()
    }

    pub fn check(&mut self, condition: Value, trap: TrapId, detail: Option<Value>) {
        let detail = detail.unwrap_or_else(|| self.i32(0));
        self.push(Operation::Check { condition, trap, detail }, &[]);
    }

    pub fn jump(&mut self, target: Block, arguments: &[Value]) {
        self.terminate(Terminator::Jump(Edge { target, arguments: arguments.into() }));
    }

    pub fn branch(&mut self, condition: Value, if_true: Block, if_false: Block) {
        self.terminate(Terminator::Branch(condition, [if_true.into(), if_false.into()]));
    }

    /// Ends the current block. The caller must switch to another block before adding more code.
    pub fn terminate(&mut self, terminator: Terminator) {
        self.function.borrow_mut().blocks[self.block].end_with(terminator, self.origin);
    }

    /// Ends the current block and continues in a new, unreachable one, as after a `return`.
    pub fn leave(&mut self, terminator: Terminator) {
        self.terminate(terminator);
        self.block = self.new_block();
    }

    /// Ends the current block with a jump to `block`, and continues there.
    pub fn fall_into(&mut self, block: Block) {
        self.jump(block, &[]);
        self.switch_to(block);
    }

    /// Joins two empty blocks, and returns a value that is the constant of whichever one ran.
    pub fn join(&mut self, outcomes: [(Block, Constant); 2]) -> Value {
        let joined = self.new_block();
        let result = self.new_parameter(joined, outcomes[0].1.type_of());
        for (block, constant) in outcomes {
            self.switch_to(block);
            let value = self.constant(constant);
            self.jump(joined, &[value]);
        }
        self.switch_to(joined);
        result
    }

    pub fn push(&mut self, operation: Operation, result_types: &[Type]) -> Results {
        let results = self.function_mut().new_results(result_types.iter().copied());
        self.function.borrow_mut().blocks[self.block].instructions.push(Instruction {
            operation,
            results,
            origin: self.origin,
        });
        results
    }
}

//! Generates code for pointer arithmetic, and for `objects`, which allocates on the machine stack.

use super::{Generator, width};
use crate::lang::syntax::operators::{Arithmetic, Relation};
use crate::lang::udf::postfix::instruction::Instruction::{
    self, Allocate, Compare, Int, Jump, JumpIfZero, Load, LoadLocal, LocalAddress, StackPointer,
    Store, StoreLocal, UnsignedLess,
};
use crate::lang::udf::postfix::instruction::{ADD, MULTIPLY, SUBTRACT, WORD_SIZE, Width};
use crate::lang::udf::traps;
use crate::lang::udf::typed::Expression;
use crate::lang::udf::types::{Type, UNTYPED_ELEMENT_SIZE};

/// The maximum number of words that `objects` moves between the operand stack and the frame without
/// a loop. Without this limit, the code for a call with many `objects` arguments would grow
/// quadratically with their number.
const MAX_WORDS_MOVED_SINGLY: i32 = 16;

/// Returns the size of a pointer's element, or `None` for the generic pointer. This differs from
/// `Type::stride`, because a pointer takes 4 bytes on this target.
fn element_size(pointer: Type) -> Option<i32> {
    if let Type::Pointer(element) = pointer { Some(width(*element).size()) } else { None }
}

impl Generator<'_> {
    pub(super) fn pointer_arithmetic(
        &mut self,
        operator: Arithmetic,
        left: &Expression,
        right: &Expression,
    ) {
        let pointer = if left.ty.is_pointer() { left.ty } else { right.ty };
        // The generic pointer counts bytes, so nothing is scaled for it.
        let scale = |by: Instruction| element_size(pointer).map(|size| [Int(size), by]);
        for operand in [left, right] {
            self.value(operand);
            if operand.ty == Type::Int {
                self.code.extend(scale(MULTIPLY).into_iter().flatten());
            }
        }
        self.code.add(Instruction::Arithmetic(operator, Width::Word));
        if left.ty.is_pointer() && right.ty.is_pointer() {
            let divide = Instruction::Arithmetic(Arithmetic::Divide, Width::Word);
            self.code.extend(scale(divide).into_iter().flatten());
        }
    }

    pub(super) fn objects(&mut self, count: &Expression, whole: &Expression) {
        let element_size = element_size(whole.ty).unwrap_or(UNTYPED_ELEMENT_SIZE as i32);
        self.value(count);
        let is_not_negative = [Int(0), Compare(Relation::GreaterOrEqual)];
        self.check_top(is_not_negative, &traps::negative_count(), count.span);
        let size_fits = [Int(i32::MAX / element_size), UnsignedLess];
        self.check_top(size_fits, &traps::out_of_memory(), whole.span);
        self.code.extend([Int(element_size), MULTIPLY]);
        let size = self.code.spill(Width::Word);

        // The new memory would separate the operands already on the stack from later ones. So those
        // operands are moved into the frame, and are pushed again after the memory is allocated and
        // zeroed.
        let pending_bytes = self.code.depth;
        let pending = self.code.new_slot(pending_bytes);
        self.pop_all(pending, pending_bytes);
        self.code.extend([LoadLocal(size), Allocate, StackPointer]);
        let memory = self.code.spill(Width::Word);
        self.count_down(
            size,
            [Int(0), LoadLocal(memory), LoadLocal(size), ADD, Store(Width::Word)],
        );
        self.push_all(pending, pending_bytes);
        self.code.add(LoadLocal(memory));
    }

    /// Pops `bytes` of operands into a slot. The top operand goes to the slot's lowest address.
    fn pop_all(&mut self, slot: i32, bytes: i32) {
        if bytes <= MAX_WORDS_MOVED_SINGLY * WORD_SIZE {
            let offsets = (0..bytes).step_by(WORD_SIZE as usize);
            return self.code.extend(offsets.map(|offset| StoreLocal(slot + offset)));
        }
        self.code.add(Int(bytes));
        let remaining = self.code.spill(Width::Word);
        let last_word = LocalAddress(slot + bytes - WORD_SIZE);
        self.count_down(remaining, [last_word, LoadLocal(remaining), SUBTRACT, Store(Width::Word)]);
        self.code.depth -= bytes;
    }

    /// Undoes [`Self::pop_all`].
    fn push_all(&mut self, slot: i32, bytes: i32) {
        if bytes <= MAX_WORDS_MOVED_SINGLY * WORD_SIZE {
            let offsets = (0..bytes).step_by(WORD_SIZE as usize).rev();
            return self.code.extend(offsets.map(|offset| LoadLocal(slot + offset)));
        }
        self.code.add(Int(bytes));
        let remaining = self.code.spill(Width::Word);
        self.count_down(
            remaining,
            [LocalAddress(slot), LoadLocal(remaining), ADD, Load(Width::Word)],
        );
        self.code.depth += bytes;
    }

    /// Emits a loop that runs until the slot `counter` is zero, and subtracts the word size from it
    /// before each iteration. The caller must adjust the builder's `depth` if `body` changes the
    /// stack.
    fn count_down(&mut self, counter: i32, body: impl IntoIterator<Item = Instruction>) {
        let [test, end] = [(); 2].map(|()| self.code.new_label());
        self.code.place_label(&test);
        self.code.extend([LoadLocal(counter), JumpIfZero(end.clone())]);
        self.code.extend([LoadLocal(counter), Int(WORD_SIZE), SUBTRACT, StoreLocal(counter)]);
        self.code.extend(body);
        self.code.add(Jump(test));
        self.code.place_label(&end);
    }
}

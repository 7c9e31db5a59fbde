//! Lowers the instructions that compute a value, and finds out whether that value is poison.

use super::{Lowering, Shadowed, machine_type};
use crate::lang::llvm::operators::{BinaryOperator as Opcode, Predicate};
use crate::lang::llvm::typed::{Flags, InstructionId, Operand, Operation, Width};
use crate::lang::llvm::undefined::{Misuse, RUN_TIME_ERROR_STATUS};
use crate::lang::lowering::Lower;
use crate::mir::BinaryOperator::{self, *};
use crate::mir::{Comparison, UnaryOperator, Value};

impl From<Opcode> for BinaryOperator {
    fn from(opcode: Opcode) -> Self {
        match opcode {
            Opcode::Add => Add,
            Opcode::Sub => Subtract,
            Opcode::Mul => Multiply,
            Opcode::Sdiv => Divide,
            Opcode::Udiv => DivideUnsigned,
            Opcode::Srem => Remainder,
            Opcode::Urem => RemainderUnsigned,
            Opcode::Shl => ShiftLeft,
            Opcode::Lshr => ShiftRightUnsigned,
            Opcode::Ashr => ShiftRight,
            Opcode::And => And,
            Opcode::Or => Or,
            Opcode::Xor => Xor,
        }
    }
}

impl Lowering<'_> {
    pub(super) fn compute(&mut self, id: InstructionId) -> Shadowed {
        let instruction = &self.program.instructions[id];
        let width = instruction.width.expect("an instruction that computes has a result");
        let operands = Vec::from_iter(instruction.operands.iter().map(|&each| self.operand(each)));
        let values = Vec::from_iter(operands.iter().map(|operand| operand.value));
        let from = instruction.operands[0].width;
        // The result inherits the shadow of an undefined operand, before it gets one of its own.
        let mut shadows = Vec::from_iter(operands.iter().map(|operand| operand.shadow));
        let value = match (&instruction.operation, &values[..]) {
            (&Operation::Binary(opcode, flags), &[left, right]) => {
                let operator = BinaryOperator::from(opcode);
                if operator.is_division() {
                    self.check_division(operator, left, instruction.operands[1]);
                }
                let result = self.binary(operator, width, left, right);
                for is_poison in
                    self.poison_conditions(operator, flags, width, [left, right, result])
                {
                    let [own, defined] = [self.own_shadow(id), self.builder.i32(0)];
                    shadows.push(self.builder.select(is_poison, own, defined));
                }
                result
            }
            (&Operation::Compare(predicate), &[left, right]) => {
                self.compare(predicate, left, right)
            }
            (Operation::Select, &[condition, if_true, if_false]) => {
                let is_true = self.builder.compare_with_zero(Comparison::NotEqual, condition);
                shadows = vec![shadows[0], self.builder.select(is_true, shadows[1], shadows[2])];
                self.builder.select(is_true, if_true, if_false)
            }
            (Operation::FunnelShiftLeft, &[high, low, count]) => {
                self.funnel_shift(true, width, [high, low, count])
            }
            (Operation::FunnelShiftRight, &[high, low, count]) => {
                self.funnel_shift(false, width, [high, low, count])
            }
            (Operation::Freeze, _) => return self.defined(values[0]),
            (Operation::ZeroExtend, _) => self.convert(values[0], from, width, false),
            _ => self.convert(values[0], from, width, true),
        };
        Shadowed { value, shadow: self.first_nonzero(shadows) }
    }

    fn first_nonzero(&mut self, mut shadows: Vec<Value>) -> Value {
        let zero = self.builder.i32(0);
        shadows.retain(|&shadow| shadow != zero);
        let choose = |first, second| {
            let is_defined = self.builder.compare(Comparison::Equal, first, zero);
            self.builder.select(is_defined, second, first)
        };
        shadows.into_iter().reduce(choose).unwrap_or(zero)
    }

    fn number(&mut self, width: Width, number: i64) -> Value {
        self.builder.integer(machine_type(width), number)
    }

    /// Converts between integer types, by truncation or by a signed or an unsigned extension.
    pub(super) fn convert(
        &mut self,
        value: Value,
        from: Width,
        to: Width,
        is_signed: bool,
    ) -> Value {
        if from == to {
            return value;
        }
        let extension = if is_signed || from == Width::I1 {
            UnaryOperator::Widen
        } else {
            UnaryOperator::WidenUnsigned
        };
        let mut wide = self.builder.widened(extension, value);
        if from == Width::I1 && !is_signed {
            wide = self.builder.unary(UnaryOperator::Negate, wide);
        }
        let narrow = self.builder.narrowed(wide, machine_type(to));
        self.normalised(narrow, to)
    }

    /// Returns `value`, with an `i1` reduced to 0 or -1 according to its lowest bit.
    fn normalised(&mut self, value: Value, width: Width) -> Value {
        if width != Width::I1 {
            return value;
        }
        let one = self.number(width, 1);
        let bit = self.builder.binary(And, value, one);
        self.builder.unary(UnaryOperator::Negate, bit)
    }

    fn binary(
        &mut self,
        operator: BinaryOperator,
        width: Width,
        left: Value,
        right: Value,
    ) -> Value {
        let result = self.builder.binary(operator, left, right);
        self.normalised(result, width)
    }

    fn compare(&mut self, predicate: Predicate, left: Value, right: Value) -> Value {
        // The only unsigned comparison is `Below`, so the others swap its operands or its outcomes.
        let (comparison, [left, right], outcomes) = match predicate {
            Predicate::Eq => (Comparison::Equal, [left, right], [-1, 0]),
            Predicate::Ne => (Comparison::NotEqual, [left, right], [-1, 0]),
            Predicate::Slt => (Comparison::Less, [left, right], [-1, 0]),
            Predicate::Sle => (Comparison::LessOrEqual, [left, right], [-1, 0]),
            Predicate::Sgt => (Comparison::Greater, [left, right], [-1, 0]),
            Predicate::Sge => (Comparison::GreaterOrEqual, [left, right], [-1, 0]),
            Predicate::Ult => (Comparison::Below, [left, right], [-1, 0]),
            Predicate::Ule => (Comparison::Below, [right, left], [0, -1]),
            Predicate::Ugt => (Comparison::Below, [right, left], [-1, 0]),
            Predicate::Uge => (Comparison::Below, [left, right], [0, -1]),
        };
        let holds = self.builder.compare(comparison, left, right);
        let [if_true, if_false] = outcomes.map(|outcome| self.number(Width::I1, outcome));
        self.builder.select(holds, if_true, if_false)
    }

    /// Joins `high` and `low` into one value of twice the width, shifts it, and returns one half.
    fn funnel_shift(
        &mut self,
        is_left: bool,
        width: Width,
        [high, low, count]: [Value; 3],
    ) -> Value {
        let [mask, bits] =
            [width.bits() - 1, width.bits()].map(|bits| self.number(width, bits.into()));
        let count = self.builder.binary(And, count, mask);
        let rest = self.builder.binary(Subtract, bits, count);
        let (left, right, unshifted) =
            if is_left { (count, rest, high) } else { (rest, count, low) };
        let upper = self.builder.binary(ShiftLeft, high, left);
        let lower = self.builder.binary(ShiftRightUnsigned, low, right);
        let shifted = self.builder.binary(Or, upper, lower);
        let is_zero = self.builder.compare_with_zero(Comparison::Equal, count);
        self.builder.select(is_zero, unshifted, shifted)
    }

    fn check_division(&mut self, operator: BinaryOperator, dividend: Value, divisor: Operand) {
        let value = self.required(divisor);
        let known = self.builder.function().as_integer(value);
        if known.is_none_or(|number| number == 0) {
            self.check_divisor(value, divisor.span, RUN_TIME_ERROR_STATUS);
        }
        if matches!(operator, Divide | Remainder) && known.is_none_or(|number| number == -1) {
            let difference = self.difference_from_overflow(divisor.width, dividend, value);
            let fits = self.builder.compare_with_zero(Comparison::NotEqual, difference);
            self.check(fits, Misuse::DivisionOverflow.trap(), divisor.span, None);
        }
    }

    /// Returns a value that is zero only if `left` is the smallest integer and `right` is -1.
    fn difference_from_overflow(&mut self, width: Width, left: Value, right: Value) -> Value {
        let smallest = self.number(width, width.smallest());
        let left = self.builder.binary(Xor, left, smallest);
        let right = self.builder.unary(UnaryOperator::Not, right);
        self.builder.binary(Or, left, right)
    }

    /// Returns the conditions under which the result of a binary instruction is poison.
    fn poison_conditions(
        &mut self,
        operator: BinaryOperator,
        flags: Flags,
        width: Width,
        values: [Value; 3],
    ) -> Vec<Value> {
        let [left, right, result] = values;
        let mut conditions = Vec::new();
        let known_count = self.builder.function().as_integer(right);
        if operator.is_shift()
            && !known_count.is_some_and(|count| (0..width.bits().into()).contains(&count))
        {
            let largest = self.number(width, i64::from(width.bits()) - 1);
            conditions.push(self.builder.compare(Comparison::Below, largest, right));
        }
        for (is_set, is_signed) in [(flags.nsw, true), (flags.nuw, false)] {
            if is_set {
                conditions.extend(self.overflow_conditions(operator, is_signed, width, values));
            }
        }
        if flags.exact {
            let inverse = if operator.is_shift() { ShiftLeft } else { Multiply };
            let restored = self.binary(inverse, width, result, right);
            conditions.push(self.builder.compare(Comparison::NotEqual, restored, left));
        }
        conditions
    }

    /// Returns the conditions under which `result` differs from the exact result.
    fn overflow_conditions(
        &mut self,
        operator: BinaryOperator,
        is_signed: bool,
        width: Width,
        [left, right, result]: [Value; 3],
    ) -> Vec<Value> {
        let inverse = match (operator, is_signed) {
            (Add, false) => return vec![self.builder.compare(Comparison::Below, result, left)],
            (Subtract, false) => return vec![self.builder.compare(Comparison::Below, left, right)],
            (Add | Subtract, true) => {
                // A sum overflows if its sign differs from the signs of both terms. A difference is
                // a term of the sum `left = result + right`.
                let (sum, term) = if operator == Add { (result, left) } else { (left, result) };
                let [first, second] = [term, right].map(|term| self.builder.binary(Xor, sum, term));
                let both = self.builder.binary(And, first, second);
                return vec![self.builder.compare_with_zero(Comparison::Less, both)];
            }
            (ShiftLeft, true) => ShiftRight,
            (ShiftLeft, false) => ShiftRightUnsigned,
            (_, true) => Divide,
            (_, false) => DivideUnsigned,
        };
        // A shift or a product overflows if undoing it does not give `left` back.
        let mut undone_by = right;
        let mut expected = left;
        let mut conditions = Vec::new();
        if operator == Multiply {
            // A product with 0 is 0, and dividing that by -1 instead gives 0 too.
            let is_zero = self.builder.compare_with_zero(Comparison::Equal, right);
            let minus_one = self.number(width, -1);
            undone_by = self.builder.select(is_zero, minus_one, right);
            expected = self.builder.select(is_zero, result, left);
            // For the smallest integer times -1, the division overflows in the same way.
            if is_signed {
                let difference = self.difference_from_overflow(width, left, right);
                conditions.push(self.builder.compare_with_zero(Comparison::Equal, difference));
            }
        }
        let restored = self.binary(inverse, width, result, undone_by);
        conditions.push(self.builder.compare(Comparison::NotEqual, restored, expected));
        conditions
    }
}

//! Generates code for expressions, in the language's order of evaluation. Each expression leaves
//! its value on the stack.

use super::{Generator, result_width, width};
use crate::lang::lowering::division_by_zero;
use crate::lang::syntax::descend;
use crate::lang::syntax::operators::{Arithmetic, Relation};
use crate::lang::udf::FAILURE_STATUS;
use crate::lang::udf::postfix::instruction::Instruction::{
    self, Compare, CompareDoubles, Double, Duplicate, GlobalAddress, Int, IntToDouble, Jump,
    JumpIfZero, Load, LoadGlobal, LoadLocal, LocalAddress, Negate, StaticString, Store,
    StoreGlobal, StoreLocal, Swap, Trash,
};
use crate::lang::udf::postfix::instruction::{WORD_SIZE, Width};
use crate::lang::udf::typed::{Expression, ExpressionKind, Place};
use crate::lang::udf::types::Type;

impl Generator<'_> {
    pub(super) fn value(&mut self, expression: &Expression) {
        // The spill slots of an expression can be reused once its value has been computed.
        let frame_size = self.code.frame_size;
        descend(|| self.compute(expression));
        self.code.frame_size = frame_size;
    }

    /// Evaluates an expression for its side effects, and leaves nothing on the stack.
    pub(super) fn effects(&mut self, expression: &Expression) {
        let depth = self.code.depth;
        if let ExpressionKind::Assign(place, value) = expression.kind {
            self.value(value);
            self.store(place, width(value.ty));
        } else {
            // Even an unused real result must be fetched, or it would stay on the x87 stack.
            self.value(expression);
            self.code.drop_to(depth);
        }
    }

    fn compute(&mut self, expression: &Expression) {
        let depth = self.code.depth;
        let width = width(expression.ty);
        match expression.kind {
            ExpressionKind::Int(number) => self.code.add(Int(number)),
            ExpressionKind::Real(number) => self.code.add(Double(number)),
            ExpressionKind::String(bytes) => self.code.push_constant([StaticString(bytes.into())]),
            ExpressionKind::Zero => match expression.ty {
                Type::Tensor(_) => self.new_tensor("tensor_zeros", expression),
                Type::Real => self.code.add(Double(0.0)),
                _ => self.code.add(Int(0)),
            },
            ExpressionKind::Input => {
                let reader = if expression.ty == Type::Real { "readd" } else { "readi" };
                self.code.call_library(reader, depth, Some(width));
            }
            ExpressionKind::Load(place) => self.load(&place, width),
            ExpressionKind::AddressOf(place) => self.address(&place),
            ExpressionKind::Assign(place, value) => {
                self.value(value);
                self.code.add(Duplicate(width));
                self.store(place, width);
            }
            ExpressionKind::Call(symbol, arguments) => {
                arguments.iter().rev().for_each(|argument| self.value(argument));
                let callee = self.label_of(symbol);
                self.code.call(callee, depth, result_width(expression.ty));
            }
            ExpressionKind::ToReal(int) => {
                self.value(int);
                self.code.add(IntToDouble);
            }
            ExpressionKind::ToInt(pointer) => self.value(pointer),
            ExpressionKind::Negate(tensor) if expression.ty.is_tensor() => {
                self.negated_tensor(tensor, expression)
            }
            ExpressionKind::Negate(number) => {
                self.value(number);
                self.code.add(Negate(width));
            }
            ExpressionKind::Arithmetic(operator, left, right) if expression.ty.is_tensor() => {
                self.cellwise(operator, left, right, expression)
            }
            ExpressionKind::Arithmetic(operator, left, right) => {
                self.arithmetic(operator, left, right)
            }
            ExpressionKind::Compare(relation, left, right) if left.ty.is_tensor() => {
                self.compare_tensors(relation, left, right)
            }
            ExpressionKind::Compare(relation, left, right) => self.compare(relation, left, right),
            ExpressionKind::Not(operand) => {
                self.value(operand);
                self.code.extend([Int(0), Compare(Relation::Equal)]);
            }
            ExpressionKind::And(..) | ExpressionKind::Or(..) => self.truth(expression),
            ExpressionKind::PointerArithmetic(operator, left, right) => {
                self.pointer_arithmetic(operator, left, right)
            }
            ExpressionKind::Objects(count) => self.objects(count, expression),
            ExpressionKind::Tensor(cells) => self.tensor_literal(cells, expression),
            ExpressionKind::Contract(left, right) => {
                self.on_two_tensors("tensor_matmul", left, right);
                self.check_new_tensor(expression);
            }
            ExpressionKind::Copy(tensor) => self.reshaped(tensor, expression),
            // The type determines these results, but evaluating the tensor may have side effects.
            ExpressionKind::ShapeConstant(tensor, number) => {
                self.effects(tensor);
                self.code.add(Int(number));
            }
            ExpressionKind::Dimensions(tensor) => {
                self.effects(tensor);
                self.dimensions(tensor.shape());
            }
            ExpressionKind::Dimension(tensor, index) => {
                self.effects(tensor);
                self.dimension(tensor.shape(), index);
            }
        }
    }

    fn address(&mut self, place: &Place) {
        match *place {
            Place::Local(local) => self.code.add(LocalAddress(self.slots[local])),
            Place::Global(symbol) => {
                let label = self.label_of(symbol);
                self.code.add(GlobalAddress(label));
            }
            Place::Element { pointer, index } => {
                self.pointer_arithmetic(Arithmetic::Add, pointer, index)
            }
            Place::Cell { tensor, coordinates } => self.cell_address(tensor, coordinates),
        }
    }

    fn load(&mut self, place: &Place, width: Width) {
        let instruction = match (*place, width) {
            (Place::Local(local), Width::Word) => LoadLocal(self.slots[local]),
            (Place::Global(symbol), Width::Word) => LoadGlobal(self.label_of(symbol)),
            _ => {
                self.address(place);
                Load(width)
            }
        };
        self.code.add(instruction);
    }

    fn store(&mut self, place: &Place, width: Width) {
        let instruction = match (*place, width) {
            (Place::Local(local), Width::Word) => StoreLocal(self.slots[local]),
            (Place::Global(symbol), Width::Word) => StoreGlobal(self.label_of(symbol)),
            _ => {
                self.address(place);
                Store(width)
            }
        };
        self.code.add(instruction);
    }

    fn arithmetic(&mut self, operator: Arithmetic, left: &Expression, right: &Expression) {
        self.value(left);
        self.value(right);
        let is_division = matches!(operator, Arithmetic::Divide | Arithmetic::Remainder);
        let is_safe_divisor = matches!(right.kind, ExpressionKind::Int(..-1 | 1..));
        if is_division && right.ty == Type::Int && !is_safe_divisor {
            self.guarded_division(operator, right);
        } else {
            self.code.add(Instruction::Arithmetic(operator, width(right.ty)));
        }
    }

    /// Emits a division or remainder that checks for zero and handles -1 separately. `DIV` and
    /// `MOD` raise a signal for a zero divisor, and for the smallest int divided by -1.
    fn guarded_division(&mut self, operator: Arithmetic, divisor: &Expression) {
        self.check_top([], &division_by_zero(FAILURE_STATUS), divisor.span);
        let [ordinary, end] = [(); 2].map(|()| self.code.new_label());
        self.code.extend([Duplicate(Width::Word), Int(-1), Compare(Relation::Equal)]);
        self.code.add(JumpIfZero(ordinary.clone()));
        if operator == Arithmetic::Divide {
            self.code.extend([Trash(WORD_SIZE), Negate(Width::Word)]);
        } else {
            self.code.extend([Trash(2 * WORD_SIZE), Int(0)]);
        }
        self.code.add(Jump(end.clone()));
        self.code.place_label(&ordinary);
        self.code.add(Instruction::Arithmetic(operator, Width::Word));
        self.code.place_label(&end);
    }

    fn compare(&mut self, relation: Relation, left: &Expression, right: &Expression) {
        self.value(left);
        self.value(right);
        if left.ty != Type::Real {
            return self.code.add(Compare(relation));
        }
        // `DCMP` returns "less" for a NaN, but `<` and `<=` must be false then. So their operands
        // are swapped, and they become `>` and `>=`.
        let reversed = match relation {
            Relation::Less => Some(Relation::Greater),
            Relation::LessOrEqual => Some(Relation::GreaterOrEqual),
            _ => None,
        };
        self.code.extend(reversed.map(|_| Swap(Width::Double)));
        self.code.extend([CompareDoubles, Int(0), Compare(reversed.unwrap_or(relation))]);
    }

    /// Pushes 1 if the condition is true, and otherwise 0.
    fn truth(&mut self, condition: &Expression) {
        let [if_false, end] = [(); 2].map(|()| self.code.new_label());
        self.jump_if(condition, false, &if_false);
        self.code.extend([Int(1), Jump(end.clone())]);
        self.code.place_label(&if_false);
        self.code.add(Int(0));
        self.code.place_label(&end);
    }
}

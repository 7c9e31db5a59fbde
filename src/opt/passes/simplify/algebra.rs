//! Algebraic identities that are true for all operands in wrapping arithmetic.
//!
//! None of them reassociates floating-point arithmetic or a division: `b / 3.0 / 11.0`,
//! `b / 65536 / 65536` and `a * b / a` all differ from their "simplified" forms for some values.

use super::Simplifier;
use crate::mir::BinaryOperator::{self, *};
use crate::mir::{
    Builtin, Callee, Comparison, Constant, Operation, Type, UnaryOperator, Value, evaluate,
};
use crate::opt::context::Goal;

impl Simplifier<'_> {
    /// Returns a simpler value that is equivalent to the operation, if there is one. Otherwise, the
    /// operation may be canonicalised in place.
    pub(super) fn apply_identities(&mut self, operation: &mut Operation) -> Option<Value> {
        let is_constant = |value| self.function.as_constant(value).is_some();
        match *operation {
            _ if operation.has_operand(|operand| self.function.type_of(operand).is_vector()) => {
                None
            }
            Operation::Binary(Offset, pointer, distance) => {
                // An offset from a string also converts it to a pointer, so even 0 must be kept.
                let is_pointer = self.function.type_of(pointer) == Type::Pointer;
                match self.function.as_integer(distance) {
                    _ if !is_pointer => None,
                    Some(0) => Some(pointer),
                    _ => self.with_constant_distance_last(pointer, distance),
                }
            }
            Operation::Binary(operator, left, right)
                if self.function.type_of(left).is_integer() =>
            {
                // A constant operand is moved to the right, so that each identity needs only one
                // form.
                let (left, right) = if operator.is_commutative() && is_constant(left) {
                    (right, left)
                } else {
                    (left, right)
                };
                *operation = Operation::Binary(operator, left, right);
                match self.function.as_integer(right) {
                    Some(constant) => self.with_constant(operator, left, constant),
                    None => self.with_variable(operator, left, right),
                }
            }
            Operation::Binary(Divide, left, right) if self.goal == Goal::Machine => {
                let factor = exact_reciprocal(self.function.as_constant(right)?.as_float()?)?;
                let factor = self.function.constant(Constant::float(factor));
                Some(self.binary(Multiply, left, factor))
            }
            Operation::Compare(comparison, left, right) => {
                let (comparison, left, right) = match comparison.mirrored() {
                    Some(mirrored) if is_constant(left) => (mirrored, right, left),
                    _ => (comparison, left, right),
                };
                *operation = Operation::Compare(comparison, left, right);
                self.comparison(comparison, left, right)
            }
            Operation::Unary(operator, operand) => self.unary(operator, operand),
            Operation::Select(_, left, right) if left == right => Some(left),
            Operation::Select(condition, left, right) => {
                Some(if self.function.as_bool(condition)? { left } else { right })
            }
            Operation::Call(Callee::Builtin(Builtin::TextJoin), ref texts) => {
                let empty = Constant::text([]);
                let side = texts
                    .iter()
                    .position(|&text| self.function.as_constant(text) == Some(&empty))?;
                Some(texts[1 - side])
            }
            _ => None,
        }
    }

    /// Rewrites `p + (i + 1) * 4` as `p + i * 4 + 4`, so that the 4 can be folded into a load or
    /// store.
    fn with_constant_distance_last(&mut self, pointer: Value, distance: Value) -> Option<Value> {
        if let Some(&Operation::Binary(Offset, start, first)) = self.definition(pointer)
            && let Some(first_bytes) = self.function.as_integer(first)
        {
            let (start, constant) = match self.function.as_integer(distance) {
                Some(bytes) => (start, self.combine(Add, Type::I64, first_bytes, bytes)?),
                None => (self.binary(Offset, start, distance), first),
            };
            return Some(self.binary(Offset, start, constant));
        }
        let &Operation::Binary(Multiply, index, size) = self.definition(distance)? else {
            return None;
        };
        let &Operation::Binary(Add, term, constant) = self.definition(index)? else { return None };
        let constant = self.combine(
            Multiply,
            Type::I64,
            self.function.as_integer(constant)?,
            self.function.as_integer(size)?,
        )?;
        let scaled = self.binary(Multiply, term, size);
        let moved = self.binary(Offset, pointer, scaled);
        Some(self.binary(Offset, moved, constant))
    }

    fn with_constant(
        &mut self,
        operator: BinaryOperator,
        left: Value,
        constant: i64,
    ) -> Option<Value> {
        let ty = self.function.type_of(left);
        match (operator, constant) {
            (Add | Subtract | Or | Xor | ShiftLeft | ShiftRight | ShiftRightUnsigned, 0)
            | (Multiply | Divide, 1) => Some(left),
            (Multiply | And, 0) | (Remainder, 1 | -1) => Some(self.function.integer(ty, 0)),
            // x - 1 becomes x + -1, which can be combined with other additions.
            (Subtract, _) => {
                let negated = self.combine(Subtract, ty, 0, constant)?;
                Some(self.binary(Add, left, negated))
            }
            (Add | Multiply, _) => match *self.definition(left)? {
                // (x + 1) + 2 is x + 3, and (x * 2) * 3 is x * 6.
                Operation::Binary(inner, variable, first) if inner == operator => {
                    let combined =
                        self.combine(operator, ty, self.function.as_integer(first)?, constant)?;
                    Some(self.binary(operator, variable, combined))
                }
                // (1 - x) + 2 is 3 - x.
                Operation::Binary(Subtract, first, variable) if operator == Add => {
                    let combined =
                        self.combine(Add, ty, self.function.as_integer(first)?, constant)?;
                    Some(self.binary(Subtract, combined, variable))
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn with_variable(
        &mut self,
        operator: BinaryOperator,
        left: Value,
        right: Value,
    ) -> Option<Value> {
        let ty = self.function.type_of(left);
        if left == right && matches!(operator, Subtract | Xor) {
            return Some(self.function.integer(ty, 0));
        }
        if self.goal == Goal::Interpreter {
            return None;
        }
        if operator == Subtract
            && let Some(divisor) = self.divisor_of_rounded(left, right)
        {
            return Some(self.binary(Remainder, left, divisor));
        }
        // Constants are moved outwards to be combined: (a + 1) + (b + 2) becomes (a + b) + 3.
        let grouping = match operator {
            Add | Subtract => Add,
            Multiply => Multiply,
            _ => return None,
        };
        if let Some((variable, constant)) = self.constant_part(grouping, left) {
            let rest = self.binary(operator, variable, right);
            return Some(self.binary(grouping, rest, constant));
        }
        let (variable, constant) = self.constant_part(grouping, right)?;
        let rest = self.binary(operator, left, variable);
        Some(self.binary(operator, rest, constant))
    }

    /// Returns `x` and `c`, if `value` applies `grouping` to `x` and a constant `c`, and is used
    /// only once.
    fn constant_part(&self, grouping: BinaryOperator, value: Value) -> Option<(Value, Value)> {
        let &Operation::Binary(operator, variable, constant) = self.definition(value)? else {
            return None;
        };
        let matches = operator == grouping
            && self.function.as_integer(constant).is_some()
            && self.use_counts[value] <= 1;
        matches.then_some((variable, constant))
    }

    /// Returns `d` if `rounded` is `dividend / d * d`. That is how a program computes a remainder
    /// in a language without `%`.
    fn divisor_of_rounded(&self, dividend: Value, rounded: Value) -> Option<Value> {
        let &Operation::Binary(Multiply, left, right) = self.definition(rounded)? else {
            return None;
        };
        let is_quotient = |value, divisor| {
            self.definition(value) == Some(&Operation::Binary(Divide, dividend, divisor))
        };
        is_quotient(left, right).then_some(right).or(is_quotient(right, left).then_some(left))
    }

    fn comparison(&mut self, comparison: Comparison, left: Value, right: Value) -> Option<Value> {
        let ty = self.function.type_of(left);
        if left == right && ty != Type::Float {
            let is_reflexive = matches!(
                comparison,
                Comparison::Equal | Comparison::LessOrEqual | Comparison::GreaterOrEqual
            );
            return Some(self.function.constant(Constant::Bool(is_reflexive)));
        }
        let is_equal = comparison == Comparison::Equal;
        if !is_equal && comparison != Comparison::NotEqual {
            return None;
        }
        if let Some(truth) = self.function.as_bool(right) {
            return Some(self.negated_if(is_equal != truth, left));
        }
        match (self.definition(left)?, self.function.as_integer(right)?) {
            // If a bool is converted to an integer and compared with 0 or 1, the result is that
            // bool or its negation.
            (&Operation::Unary(UnaryOperator::FromBool, truth), number @ (0 | 1)) => {
                Some(self.negated_if(is_equal != (number == 1), truth))
            }
            // Whether a remainder by a power of two is zero does not depend on the sign.
            (&Operation::Binary(Remainder, dividend, divisor), 0) => {
                let power = self
                    .function
                    .as_integer(divisor)
                    .filter(|&divisor| divisor > 0 && divisor.count_ones() == 1)?;
                let mask = self.function.integer(ty, power - 1);
                let low_bits = self.binary(And, dividend, mask);
                Some(self.emit(Operation::Compare(comparison, low_bits, right), Type::Bool))
            }
            _ => None,
        }
    }

    fn unary(&mut self, operator: UnaryOperator, operand: Value) -> Option<Value> {
        use UnaryOperator::*;
        match (operator, self.definition(operand)?) {
            (Not, &Operation::Unary(Not, original))
            | (Negate, &Operation::Unary(Negate, original)) => Some(original),
            (Narrow, &Operation::Unary(Widen | WidenUnsigned, original)) => {
                (self.function.type_of(original) == Type::I32).then_some(original)
            }
            (Not, &Operation::Compare(comparison, left, right))
                if self.function.type_of(left) != Type::Float =>
            {
                Some(self.emit(Operation::Compare(comparison.negated()?, left, right), Type::Bool))
            }
            _ => None,
        }
    }

    fn negated_if(&mut self, negate: bool, truth: Value) -> Value {
        if negate {
            self.emit(Operation::Unary(UnaryOperator::Not, truth), Type::Bool)
        } else {
            truth
        }
    }

    fn binary(&mut self, operator: BinaryOperator, left: Value, right: Value) -> Value {
        self.emit(Operation::Binary(operator, left, right), self.function.type_of(left))
    }

    /// Folds two constants into one. Returns `None` if the target is an interpreter and the result
    /// does not fit in 32 bits.
    fn combine(
        &mut self,
        operator: BinaryOperator,
        ty: Type,
        left: i64,
        right: i64,
    ) -> Option<Value> {
        let combined = evaluate::integer(operator, ty, left, right)?;
        (self.goal == Goal::Machine || i32::try_from(combined).is_ok())
            .then(|| self.function.integer(ty, combined))
    }
}

/// Returns the reciprocal of `divisor` if it is exact, which requires a power of two. Multiplying
/// by an exact reciprocal rounds in the same way as dividing.
fn exact_reciprocal(divisor: f64) -> Option<f64> {
    // Shifting out the sign and the 11 exponent bits leaves the fraction, which is 0 for a power of
    // two.
    let is_power_of_two = divisor.is_normal() && divisor.to_bits() << 12 == 0;
    Some(1.0 / divisor).filter(|reciprocal| is_power_of_two && reciprocal.is_normal())
}

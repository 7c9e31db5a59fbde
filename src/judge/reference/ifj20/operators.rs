//! The operators of the IFJ20 reference interpreter.

use super::interpreter::Interpreter;
use super::value::{Halt, Value};
use super::{WIDE_INT, feature, has_subexpression};
use crate::lang::ifj20::ast::{Expression, ExpressionKind, Operator, Prefix};
use crate::lang::syntax::operators::Arithmetic;

/// Returns whether a float is a small multiple of 1/1024, and so is assumed not to be rounded.
fn is_exact(number: f64) -> bool {
    number.abs() < 1e6 && (number * 1024.0).fract() == 0.0
}

impl<'a> Interpreter<'a, '_> {
    pub fn int(&mut self, number: i64) -> Value {
        self.notes.unspecified_if(i32::try_from(number).is_err(), WIDE_INT);
        self.notes.add_if(number < 0, feature::NEGATIVE);
        Value::Int(number)
    }

    pub fn float(&mut self, number: f64) -> Value {
        let is_ordinary = number.is_normal() || number.to_bits() == 0;
        self.notes
            .unspecified_if(!is_ordinary, "an infinity, a NaN, a negative zero or an underflow");
        self.notes.add(feature::FLOAT);
        self.notes.add_if(number < 0.0, feature::NEGATIVE);
        Value::Float(number)
    }

    pub fn prefix(&mut self, operator: Prefix, operand: &Expression<'a>) -> Result<Value, Halt> {
        Ok(match (operator, self.value(operand)?) {
            (Prefix::Minus, Value::Int(number)) => self.int(number.wrapping_neg()),
            (Prefix::Minus, Value::Float(number)) => self.float(-number),
            (Prefix::Not, Value::Bool(truth)) => Value::Bool(!truth),
            (_, same) => same,
        })
    }

    pub fn binary(
        &mut self,
        operator: Operator,
        operands: &[Expression<'a>; 2],
    ) -> Result<Value, Halt> {
        if matches!(operator, Operator::And | Operator::Or) {
            return self.logic(operator == Operator::Or, operands).map(Value::Bool);
        }
        let [left, right] = <[Value; 2]>::try_from(self.values(operands)?).or(Err(Halt::GaveUp))?;
        if operator == Operator::DIVIDE {
            self.divisors.insert(operands[1].span.start);
            self.check_division(&left, &right)?;
        }
        Ok(match (operator, left, right) {
            (Operator::Compare(relation), left, right) => {
                self.notes.add_if(matches!(left, Value::String(_)), feature::STRING_COMPARISON);
                self.notes.add_if(matches!(left, Value::Float(_)), feature::FLOAT_COMPARISON);
                let is_inclusive =
                    relation.holds(&0, &0) && relation.holds(&0, &1) != relation.holds(&1, &0);
                self.notes.add_if(is_inclusive && left == right, feature::EQUAL_OPERANDS);
                Value::Bool(relation.holds(&left, &right))
            }
            (Operator::Arithmetic(operator), Value::Int(left), Value::Int(right)) => {
                // Truncating the exact result gives the wrapped result.
                let exact: i128 = operator.apply(left.into(), right.into());
                self.notes.unspecified_if(i32::try_from(exact).is_err(), WIDE_INT);
                self.int(exact as i64)
            }
            (Operator::Arithmetic(operator), Value::Float(left), Value::Float(right)) => {
                self.float_arithmetic(operator, [left, right], operands)
            }
            (_, Value::String(left), Value::String(right)) => {
                self.notes.add(feature::JOINING);
                let is_join = |kind: &ExpressionKind| matches!(kind, ExpressionKind::Binary(..));
                let is_nested = operands.iter().any(|operand| has_subexpression(operand, is_join));
                self.notes.add_if(is_nested, feature::NESTED_JOINING);
                self.spend(left.len() + right.len())?;
                Value::String([left, right].concat().into())
            }
            _ => return Err(Halt::GaveUp),
        })
    }

    /// Evaluates `&&` or `||`. `deciding` is the value of the left operand that short-circuits it.
    fn logic(&mut self, deciding: bool, [left, right]: &[Expression<'a>; 2]) -> Result<bool, Halt> {
        if self.holds(left)? != deciding {
            return self.holds(right);
        }
        let may_have_effects = has_subexpression(right, |kind| {
            matches!(kind, ExpressionKind::Call(_) | ExpressionKind::Binary(Operator::DIVIDE, _))
        });
        self.notes.unspecified_if(may_have_effects, "a short circuit that could skip side effects");
        Ok(deciding)
    }

    fn check_division(&mut self, dividend: &Value, divisor: &Value) -> Result<(), Halt> {
        let is_float = matches!(divisor, Value::Float(_));
        self.notes.add(if is_float { feature::FLOAT_DIVISION } else { feature::INT_DIVISION });
        if divisor.is_zero() {
            self.notes.add(feature::ZERO_DIVISOR);
            self.notes.add_if(is_float, feature::FLOAT_ZERO_DIVISOR);
            return Err(Halt::ZeroDivisor);
        }
        let is_negative = |value: &Value| matches!(value, Value::Int(..0));
        self.notes
            .add_if(is_negative(dividend) || is_negative(divisor), feature::NEGATIVE_DIVISION);
        self.notes.add_if(dividend.is_zero(), feature::ZERO_DIVIDEND);
        Ok(())
    }

    fn float_arithmetic(
        &mut self,
        operator: Arithmetic,
        [left, right]: [f64; 2],
        operands: &[Expression; 2],
    ) -> Value {
        let result = operator.apply(left, right);
        // Go computes with constants exactly, and rounds only once, so its result may differ.
        let varies = |operand| {
            has_subexpression(operand, |kind| {
                matches!(kind, ExpressionKind::Name(_) | ExpressionKind::Call(_))
            })
        };
        let may_round = ![left, right, result].into_iter().all(is_exact);
        self.notes.unspecified_if(
            may_round && !operands.iter().any(varies),
            "rounding in a constant expression",
        );
        self.float(result)
    }
}

//! The expressions of the UDF reference interpreter.

use super::feature;
use super::interpreter::Interpreter;
use super::memory::{Address, GaveUp, Value};
use crate::lang::syntax::descend;
use crate::lang::syntax::operators::{Arithmetic, Relation};
use crate::lang::udf::typed::{Expression, ExpressionKind, Place, SymbolIndex};
use crate::lang::udf::types::Type;

type Operand<'a> = &'a Expression<'a>;

const ORDER_IS_SHOWN: &str = "side effects that show the order of evaluation";

fn is_literal(expression: &Expression) -> bool {
    matches!(
        expression.kind,
        ExpressionKind::Int(_) | ExpressionKind::Real(_) | ExpressionKind::String(_)
    )
}

impl<'a> Interpreter<'a, '_> {
    /// Evaluates an expression whose value is used. An unset value is recorded as unspecified
    /// behaviour, and is replaced by zero.
    pub fn value(&mut self, expression: Operand<'a>) -> Result<Value<'a>, GaveUp> {
        let value = self.evaluate(expression)?;
        let value = match (value, expression.ty) {
            (Value::Unset, ty) => {
                self.notes.unspecified("a value that was never set");
                self.zero(ty)?
            }
            (Value::Int(_), Type::Int) | (Value::Real(_), Type::Real) => value,
            // The value was stored through a pointer of another type.
            (Value::Int(_) | Value::Real(_), _) | (_, Type::Int | Type::Real) => {
                return Err(GaveUp);
            }
            _ => value,
        };
        Ok(value)
    }

    pub fn zero(&mut self, ty: Type<'a>) -> Result<Value<'a>, GaveUp> {
        Ok(match ty {
            Type::Int => Value::Int(0),
            Type::Real => Value::Real(0.0),
            Type::Tensor(shape) => self.zeros(shape)?,
            _ => Value::Null,
        })
    }

    /// Runs `work`, and also returns whether it had visible side effects: whether it printed, or
    /// wrote to a memory block that existed before it started.
    fn watching_effects<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, GaveUp>,
    ) -> Result<(T, bool), GaveUp> {
        let first_own_block = self.memory.next_block();
        let earlier = std::mem::replace(&mut self.oldest_change, usize::MAX);
        let outcome = work(self)?;
        let has_effects = self.oldest_change < first_own_block;
        self.oldest_change = self.oldest_change.min(earlier);
        Ok((outcome, has_effects))
    }

    /// Evaluates operands whose order of evaluation the course does not specify.
    pub fn operands(&mut self, operands: &[Operand<'a>]) -> Result<Vec<Value<'a>>, GaveUp> {
        let can_interfere = operands.iter().filter(|operand| !is_literal(operand)).count() > 1;
        let mut values = Vec::new();
        for operand in operands {
            let (value, has_effects) =
                self.watching_effects(|interpreter| interpreter.value(operand))?;
            self.notes.unspecified_if(has_effects && can_interfere, ORDER_IS_SHOWN);
            values.push(value);
        }
        Ok(values)
    }

    pub fn pair(
        &mut self,
        left: Operand<'a>,
        right: Operand<'a>,
    ) -> Result<[Value<'a>; 2], GaveUp> {
        self.operands(&[left, right])?.try_into().or(Err(GaveUp))
    }

    pub fn evaluate(&mut self, expression: Operand<'a>) -> Result<Value<'a>, GaveUp> {
        self.spend(1)?;
        descend(|| self.evaluate_kind(expression))
    }

    fn evaluate_kind(&mut self, expression: Operand<'a>) -> Result<Value<'a>, GaveUp> {
        use ExpressionKind::*;
        let source_text = expression.span.of(self.text);
        Ok(match &expression.kind {
            Int(number) => Value::Int(*number),
            Real(number) => self.real_literal(*number, source_text),
            String(bytes) => Value::String(bytes),
            // `Zero` is either `nullptr`, or the value of a declaration without an initialiser. In
            // the second case its span is the variable's name, and only a tensor gets a value.
            Zero if !expression.ty.is_tensor() && !source_text.ends_with(b"nullptr") => {
                Value::Unset
            }
            Zero => self.zero(expression.ty)?,
            Input | ToInt(_) => return Err(GaveUp),
            Load(place) => {
                let address = self.address(place)?;
                *self.memory.at(address)?
            }
            AddressOf(place) => Value::Address(self.address(place)?),
            Assign(place, value) => self.assign(place, value)?,
            Call(function, arguments) => self.call(*function, arguments, expression.ty)?,
            ToReal(operand) => {
                self.notes.add(feature::CONVERSION);
                Value::Real(self.value(operand)?.int()?.into())
            }
            Negate(operand) => match self.value(operand)? {
                Value::Int(number) => self.int(-i64::from(number)),
                Value::Real(number) => {
                    self.notes.add(feature::REAL_NEGATION);
                    Value::Real(-number)
                }
                tensor => self.negated_tensor(tensor)?,
            },
            Arithmetic(operator, left, right) => self.arithmetic(*operator, left, right)?,
            Compare(relation, left, right) => {
                Value::Int(self.compare(*relation, left, right)?.into())
            }
            Not(operand) => Value::Int((self.value(operand)?.int()? == 0).into()),
            And(left, right) => Value::Int(self.logic(false, left, right)?.into()),
            Or(left, right) => Value::Int(self.logic(true, left, right)?.into()),
            PointerArithmetic(operator, left, right) => {
                self.pointer_arithmetic(*operator, left, right)?
            }
            Objects(count) => {
                let count = u32::try_from(self.value(count)?.int()?).or(Err(GaveUp))?;
                self.spend(count.into())?;
                self.notes
                    .unspecified_if(expression.ty == Type::Generic, "`objects` without a type");
                let array = self.memory.allocate(vec![Value::Unset; count as usize]);
                self.frame.push(array);
                Value::Address(array)
            }
            Tensor(_) | Contract(..) | Copy(_) | Dimensions(_) | Dimension(..)
            | ShapeConstant(..) => self.tensor_operation(expression)?,
        })
    }

    /// Evaluates a real literal, which may be an int literal that the checker has converted.
    fn real_literal(&mut self, number: f64, source_text: &[u8]) -> Value<'a> {
        let rounded_to_six_digits = format!("{number:.5e}").parse();
        self.notes
            .unspecified_if(rounded_to_six_digits != Ok(number), "a real of more than 6 digits");
        self.notes.add_if(source_text.iter().all(u8::is_ascii_digit), feature::CONVERSION);
        Value::Real(number)
    }

    fn int(&mut self, exact: i64) -> Value<'a> {
        self.notes.unspecified_if(i32::try_from(exact).is_err(), "overflow");
        Value::Int(exact as i32)
    }

    pub fn real(&mut self, number: f64) -> Value<'a> {
        self.notes.unspecified_if(!number.is_finite(), "an infinity or a NaN");
        Value::Real(number)
    }

    fn address(&mut self, place: &'a Place<'a>) -> Result<Address, GaveUp> {
        match *place {
            Place::Local(local) => Ok(self.frame[local]),
            Place::Global(symbol) => Ok(self.globals[symbol]),
            Place::Element { pointer, index } => {
                self.notes.add_if(pointer.ty == Type::Pointer(&Type::Real), feature::REAL_ELEMENT);
                let [pointer, index] = self.pair(pointer, index)?;
                Ok(pointer.address()?.moved(index.int()?.into()))
            }
            Place::Cell { tensor, coordinates } => self.cell(tensor, coordinates),
        }
    }

    fn assign(&mut self, place: &'a Place<'a>, source: Operand<'a>) -> Result<Value<'a>, GaveUp> {
        let is_zero_value = matches!(source.kind, ExpressionKind::Zero);
        let (value, value_has_effects) = self.watching_effects(|interpreter| {
            if is_zero_value { interpreter.evaluate(source) } else { interpreter.value(source) }
        })?;
        let (address, place_has_effects) =
            self.watching_effects(|interpreter| interpreter.address(place))?;
        let is_computed = matches!(place, Place::Element { .. } | Place::Cell { .. });
        self.notes.unspecified_if(
            (value_has_effects && is_computed) || place_has_effects,
            ORDER_IS_SHOWN,
        );

        let may_share_tensor = source.ty.is_tensor()
            && matches!(
                source.kind,
                ExpressionKind::Load(_) | ExpressionKind::Assign(..) | ExpressionKind::Call(..)
            );
        if may_share_tensor {
            self.shared.insert(value.address()?.block);
        }
        let is_shared = self.shared.contains(&address.block);
        self.notes.unspecified_if(is_shared, "changing a tensor that two variables share");
        self.oldest_change = self.oldest_change.min(address.block);
        *self.memory.at(address)? = value;
        Ok(value)
    }

    fn call(
        &mut self,
        function: SymbolIndex,
        arguments: &'a [Expression<'a>],
        result: Type,
    ) -> Result<Value<'a>, GaveUp> {
        self.notes.add_if(result == Type::Real, feature::REAL_RESULT);
        for argument in arguments {
            self.notes.add_if(argument.ty == Type::Real, feature::REAL_ARGUMENT);
            self.notes.add_if(argument.ty.is_tensor(), feature::TENSOR_ARGUMENT);
        }
        let mut values = self.operands(&arguments.iter().rev().collect::<Vec<_>>())?;
        values.reverse();
        self.invoke(function, &values)
    }

    fn arithmetic(
        &mut self,
        operator: Arithmetic,
        left: Operand<'a>,
        right: Operand<'a>,
    ) -> Result<Value<'a>, GaveUp> {
        let is_division = matches!(operator, Arithmetic::Divide | Arithmetic::Remainder);
        match self.pair(left, right)? {
            [_, Value::Int(0)] if is_division => Err(GaveUp),
            [Value::Int(left), Value::Int(right)] => {
                self.notes.unspecified_if(
                    is_division && (left < 0 || right < 0),
                    "dividing with a negative int",
                );
                Ok(self.int(operator.apply(left.into(), right.into())))
            }
            [Value::Real(left), Value::Real(right)] => {
                self.notes.add(feature::REAL_ARITHMETIC);
                Ok(self.real(operator.apply(left, right)))
            }
            operands => self.cellwise(operator, operands),
        }
    }

    fn compare(
        &mut self,
        relation: Relation,
        left: Operand<'a>,
        right: Operand<'a>,
    ) -> Result<bool, GaveUp> {
        Ok(match self.pair(left, right)? {
            [Value::Int(left), Value::Int(right)] => relation.holds(&left, &right),
            [Value::Real(left), Value::Real(right)] => {
                self.notes.add(feature::REAL_COMPARISON);
                relation.holds(&left, &right)
            }
            [first, second] if left.ty.is_tensor() => {
                self.notes.add(feature::TENSOR_EQUALITY);
                self.notes
                    .unspecified_if(left.ty != right.ty, "comparing tensors of different shapes");
                let are_equal = left.ty == right.ty
                    && self.memory.cells(first)? == self.memory.cells(second)?;
                relation.holds(&are_equal, &true)
            }
            [first, second] => relation.holds(&(first == second), &true),
        })
    }

    /// Evaluates `&&` or `||`. `deciding` is the value of the left operand that short-circuits it.
    fn logic(
        &mut self,
        deciding: bool,
        left: Operand<'a>,
        right: Operand<'a>,
    ) -> Result<bool, GaveUp> {
        self.notes.add_if(right.has_effects, feature::SHORT_CIRCUIT);
        let mut truth = |operand| {
            let number = self.value(operand)?.int()?;
            // Students' compilers use bitwise operations here, and the course's tests allow that.
            self.notes.unspecified_if(
                !matches!(number, 0 | 1),
                "`&&` or `||` on values other than 0 and 1",
            );
            Ok(number != 0)
        };
        if truth(left)? == deciding { Ok(deciding) } else { truth(right) }
    }

    fn pointer_arithmetic(
        &mut self,
        operator: Arithmetic,
        left: Operand<'a>,
        right: Operand<'a>,
    ) -> Result<Value<'a>, GaveUp> {
        // Arithmetic on `ptr<auto>` counts bytes, which this memory model does not have.
        if left.ty == Type::Generic || right.ty == Type::Generic {
            return Err(GaveUp);
        }
        match self.pair(left, right)? {
            [Value::Address(first), Value::Address(second)] if first.block == second.block => {
                self.notes.add(feature::POINTER_DIFFERENCE);
                Ok(self.int(first.offset.saturating_sub(second.offset)))
            }
            [Value::Address(address), Value::Int(count)]
            | [Value::Int(count), Value::Address(address)] => {
                self.notes.add(feature::POINTER_ARITHMETIC);
                Ok(Value::Address(address.moved(operator.apply(0, count.into()))))
            }
            _ => Err(GaveUp),
        }
    }
}

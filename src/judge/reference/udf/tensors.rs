//! The tensor operations of the UDF reference interpreter.

use super::feature;
use super::interpreter::Interpreter;
use super::memory::{Address, GaveUp, Value};
use crate::lang::syntax::operators::Arithmetic;
use crate::lang::udf::typed::{Expression, ExpressionKind};
use crate::lang::udf::types::cell_count;

/// The size of the largest safe tensor. With a larger one, the course's allocator corrupts memory.
const MAX_SAFE_CELLS: usize = 2046;

impl<'a> Interpreter<'a, '_> {
    fn tensor(&mut self, cells: Vec<f64>) -> Result<Value<'a>, GaveUp> {
        self.spend(cells.len() as u64)?;
        self.notes.unspecified_if(cells.len() > MAX_SAFE_CELLS, "a tensor of more than 2046 cells");
        let cells = cells.into_iter().map(|cell| self.real(cell)).collect();
        Ok(Value::Address(self.memory.allocate(cells)))
    }

    pub fn zeros(&mut self, shape: &[u32]) -> Result<Value<'a>, GaveUp> {
        self.notes.add(feature::ZERO_TENSOR);
        self.notes.add_if(shape.len() > 1, feature::MATRIX);
        // The step limit is checked before allocating, since a shape can be huge.
        self.spend(cell_count(shape))?;
        self.tensor(vec![0.0; cell_count(shape) as usize])
    }

    pub fn cell(
        &mut self,
        tensor: &'a Expression<'a>,
        coordinates: &'a [Expression<'a>],
    ) -> Result<Address, GaveUp> {
        let values = self.operands(&[tensor].into_iter().chain(coordinates).collect::<Vec<_>>())?;
        let mut offset = 0;
        for (coordinate, &size) in values[1..].iter().zip(tensor.shape()) {
            let coordinate =
                u32::try_from(coordinate.int()?).ok().filter(|&coordinate| coordinate < size);
            offset = offset * i64::from(size) + i64::from(coordinate.ok_or(GaveUp)?);
        }
        Ok(values[0].address()?.moved(offset))
    }

    pub fn negated_tensor(&mut self, tensor: Value<'a>) -> Result<Value<'a>, GaveUp> {
        self.notes.add(feature::TENSOR_NEGATION);
        self.tensor(self.memory.cells(tensor)?.into_iter().map(|cell| -cell).collect())
    }

    /// Applies an operator cell by cell. At least one operand must be a tensor.
    pub fn cellwise(
        &mut self,
        operator: Arithmetic,
        operands: [Value<'a>; 2],
    ) -> Result<Value<'a>, GaveUp> {
        let [is_left_scalar, is_right_scalar] = operands.map(|operand| operand.real().is_ok());
        self.notes.add(if is_left_scalar || is_right_scalar {
            feature::SCALAR
        } else {
            feature::CELLWISE
        });
        self.notes.add_if(is_left_scalar, feature::SCALAR_ON_LEFT);
        let cells_of = |operand: Value| match operand {
            Value::Real(number) => Ok(vec![number]),
            tensor => self.memory.cells(tensor),
        };
        let left = cells_of(operands[0])?;
        let right = cells_of(operands[1])?;
        let pairs = left.iter().cycle().zip(right.iter().cycle()).take(left.len().max(right.len()));
        self.tensor(pairs.map(|(&left, &right)| operator.apply(left, right)).collect())
    }

    pub fn tensor_operation(
        &mut self,
        expression: &'a Expression<'a>,
    ) -> Result<Value<'a>, GaveUp> {
        self.notes.add_if(expression.shape().len() > 1, feature::MATRIX);
        match expression.kind {
            ExpressionKind::Tensor(cells) => {
                let cells = self.operands(&cells.iter().collect::<Vec<_>>())?;
                self.tensor(cells.into_iter().map(Value::real).collect::<Result<_, _>>()?)
            }
            ExpressionKind::Contract(left, right) => {
                self.notes.unspecified_if(expression.shape().is_empty(), "a tensor of rank 0");
                self.contraction(left, right)
            }
            ExpressionKind::Copy(tensor) => {
                let tensor = self.value(tensor)?;
                self.tensor(self.memory.cells(tensor)?)
            }
            ExpressionKind::Dimensions(tensor) => {
                self.value(tensor)?;
                let sizes = tensor.shape().iter().map(|&size| Value::Int(size as i32));
                Ok(Value::Address(self.memory.allocate(sizes.collect())))
            }
            ExpressionKind::Dimension(tensor, index) => {
                let [_, index] = self.pair(tensor, index)?;
                let size =
                    usize::try_from(index.int()?).ok().and_then(|index| tensor.shape().get(index));
                self.notes.unspecified_if(size.is_none(), "`dim` out of range");
                Ok(Value::Int(size.map_or(-1, |&size| size as i32)))
            }
            ExpressionKind::ShapeConstant(tensor, number) => {
                // A compiler may compute this from the type, without evaluating the tensor.
                self.notes.unspecified_if(
                    tensor.has_effects,
                    "side effects in a tensor whose size or rank is all that is used",
                );
                self.value(tensor).map(|_| Value::Int(number))
            }
            _ => Err(GaveUp),
        }
    }

    fn contraction(
        &mut self,
        left: &'a Expression<'a>,
        right: &'a Expression<'a>,
    ) -> Result<Value<'a>, GaveUp> {
        let depth = *right.shape().first().ok_or(GaveUp)? as usize;
        let [left, right] = self.pair(left, right)?;
        let left = self.memory.cells(left)?;
        let right = self.memory.cells(right)?;
        let columns = right.len() / depth;
        self.spend(left.len() as u64 * columns as u64)?;
        let mut cells = Vec::new();
        for row in left.chunks(depth) {
            for column in 0..columns {
                let terms = row.iter().zip(right[column..].iter().step_by(columns));
                cells.push(terms.fold(0.0, |sum, (left, right)| sum + left * right));
            }
        }
        self.tensor(cells)
    }
}

//! Constants and SSA values.

use std::sync::Arc;

use cranelift_entity::{SecondaryMap, entity_impl, packed_option::PackedOption};

use super::Type;

/// An SSA value of one function: a constant, a block parameter or an instruction's result.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Value(u32);
entity_impl!(Value, "v");

/// Shared bytes behind a thin pointer, which keeps [`Constant`] small.
pub(crate) type Bytes = Arc<Vec<u8>>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Constant {
    Bool(bool),
    I8(i8),
    I16(i16),
    I32(i32),
    I64(i64),
    /// The bits of a float, so that NaN equals itself and the two zeros differ.
    Float(u64),
    Null,
    Text(Bytes),
    /// The address of read-only bytes, aligned to 8.
    Data(Bytes),
}

impl Constant {
    /// Returns `value` as a constant, wrapped to the width of `integer_type`.
    pub fn integer(integer_type: Type, value: i64) -> Self {
        match integer_type {
            Type::I8 => Constant::I8(value as i8),
            Type::I16 => Constant::I16(value as i16),
            Type::I32 => Constant::I32(value as i32),
            _ => Constant::I64(value),
        }
    }

    pub fn float(value: f64) -> Self {
        Constant::Float(value.to_bits())
    }

    pub fn text(bytes: impl Into<Vec<u8>>) -> Self {
        Constant::Text(Arc::new(bytes.into()))
    }

    pub fn data(bytes: impl Into<Vec<u8>>) -> Self {
        Constant::Data(Arc::new(bytes.into()))
    }

    /// Returns the zero value of a type that a variable can have.
    pub fn zero(ty: Type) -> Self {
        match ty {
            Type::Bool => Constant::Bool(false),
            Type::I8 | Type::I16 | Type::I32 | Type::I64 => Constant::integer(ty, 0),
            Type::Float => Constant::float(0.0),
            Type::Vector(lane) => Constant::zero(lane.scalar()),
            Type::Pointer => Constant::Null,
            Type::Text => Constant::text([]),
        }
    }

    pub fn type_of(&self) -> Type {
        match self {
            Constant::Bool(_) => Type::Bool,
            Constant::I8(_) => Type::I8,
            Constant::I16(_) => Type::I16,
            Constant::I32(_) => Type::I32,
            Constant::I64(_) => Type::I64,
            Constant::Float(_) => Type::Float,
            Constant::Null | Constant::Data(_) => Type::Pointer,
            Constant::Text(_) => Type::Text,
        }
    }

    pub fn as_integer(&self) -> Option<i64> {
        match *self {
            Constant::I8(value) => Some(value.into()),
            Constant::I16(value) => Some(value.into()),
            Constant::I32(value) => Some(value.into()),
            Constant::I64(value) => Some(value),
            _ => None,
        }
    }

    pub fn as_float(&self) -> Option<f64> {
        match *self {
            Constant::Float(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }
}

/// A union-find structure that maps each value that a pass has replaced to its replacement.
#[derive(Default)]
pub(crate) struct Substitution {
    replacements: SecondaryMap<Value, PackedOption<Value>>,
}

impl Substitution {
    pub fn replace(&mut self, old: Value, new: Value) {
        let new = self.resolve(new);
        if new != old {
            self.replacements[old] = new.into();
        }
    }

    /// Follows the chain of replacements to its end, compressing the path for later calls.
    pub fn resolve(&mut self, mut value: Value) -> Value {
        while let Some(next) = self.replacements[value].expand() {
            if self.replacements[next].is_some() {
                self.replacements[value] = self.replacements[next];
            }
            value = next;
        }
        value
    }
}

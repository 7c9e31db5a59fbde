//! UDF's types, which the syntax tree and the typed tree share.

use std::fmt::{self, Display, Formatter};

use bumpalo::Bump;

use crate::mir;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Type<'a> {
    Int,
    Real,
    String,
    Void,
    /// The generic pointer `ptr<auto>`. `ptr<ptr<auto>>`, nested to any depth, is the same type.
    Generic,
    Pointer(&'a Type<'a>),
    Tensor(&'a [u32]),
}

/// The maximum number of cells in a tensor, which is limited because `.capacity` is an `int`.
pub(crate) const MAX_CELLS: u64 = i32::MAX as u64;

/// The bytes that `objects` allocates for each element when the element type is unknown.
pub(crate) const UNTYPED_ELEMENT_SIZE: u32 = 8;

/// Returns the number of cells in a shape. The product saturates, so a huge shape stays too large.
pub(crate) fn cell_count(shape: &[u32]) -> u64 {
    shape.iter().fold(1, |count: u64, &size| count.saturating_mul(size.into()))
}

impl<'a> Type<'a> {
    pub fn pointer(self, arena: &'a Bump) -> Self {
        if matches!(self, Type::Void | Type::Generic) {
            Type::Generic
        } else {
            Type::Pointer(arena.alloc(self))
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Type::Int | Type::Real)
    }

    pub fn is_pointer(self) -> bool {
        matches!(self, Type::Generic | Type::Pointer(_))
    }

    pub fn is_tensor(self) -> bool {
        matches!(self, Type::Tensor(_))
    }

    /// Returns whether both types are pointers, and one converts to the other.
    pub fn is_compatible_pointer(self, other: Self) -> bool {
        self.is_pointer()
            && other.is_pointer()
            && (self == other || self == Type::Generic || other == Type::Generic)
    }

    /// Returns the size in bytes of this pointer type's element on the host: 1 for `ptr<auto>`.
    pub fn stride(self) -> u32 {
        if let Type::Pointer(element) = self { element.machine_type().size() } else { 1 }
    }

    pub fn machine_type(self) -> mir::Type {
        match self {
            Type::Int | Type::Void => mir::Type::I32,
            Type::Real => mir::Type::Float,
            Type::String | Type::Generic | Type::Pointer(_) | Type::Tensor(_) => mir::Type::Pointer,
        }
    }
}

impl Display for Type<'_> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Type::Int => formatter.write_str("int"),
            Type::Real => formatter.write_str("real"),
            Type::String => formatter.write_str("string"),
            Type::Void => formatter.write_str("void"),
            Type::Generic => formatter.write_str("ptr<auto>"),
            Type::Pointer(element) => write!(formatter, "ptr<{element}>"),
            Type::Tensor(shape) => write!(
                formatter,
                "tensor<{}>",
                shape.iter().map(u32::to_string).collect::<Vec<_>>().join(",")
            ),
        }
    }
}

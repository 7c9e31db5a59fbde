//! The types of values.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    Bool,
    I8,
    I16,
    I32,
    I64,
    Float,
    /// A vector with as many lanes as fit in [`VECTOR_SIZE`].
    Vector(Lane),
    Pointer,
    /// An immutable string of bytes, called "a text". Front ends read its contents only through
    /// built-ins and comparisons.
    Text,
}

/// The size of a vector in bytes. Cranelift has no wider vectors, even if the processor does.
pub(crate) const VECTOR_SIZE: u32 = 16;

/// The type of a vector's elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Lane {
    I8,
    I16,
    I32,
    I64,
    Float,
}

impl Lane {
    pub const ALL: [Lane; 5] = [Lane::I8, Lane::I16, Lane::I32, Lane::I64, Lane::Float];

    pub fn of(scalar: Type) -> Option<Self> {
        Self::ALL.into_iter().find(|lane| lane.scalar() == scalar)
    }

    pub fn scalar(self) -> Type {
        match self {
            Lane::I8 => Type::I8,
            Lane::I16 => Type::I16,
            Lane::I32 => Type::I32,
            Lane::I64 => Type::I64,
            Lane::Float => Type::Float,
        }
    }

    pub fn size(self) -> u32 {
        self.scalar().size()
    }

    pub fn per_vector(self) -> u32 {
        VECTOR_SIZE / self.size()
    }

    /// Returns the integer lane of the same size, which a comparison fills with ones or zeros.
    pub fn mask(self) -> Self {
        if self == Lane::Float { Lane::I64 } else { self }
    }

    /// Returns the integer lane of twice the size, but no wider than `I64`.
    pub fn wider(self) -> Self {
        match self {
            Lane::I8 => Lane::I16,
            Lane::I16 => Lane::I32,
            _ => Lane::I64,
        }
    }

    /// Returns the integer lane of half the size, but no narrower than `I8`.
    pub fn narrower(self) -> Self {
        match self {
            Lane::I64 | Lane::Float => Lane::I32,
            Lane::I32 => Lane::I16,
            _ => Lane::I8,
        }
    }
}

impl Type {
    /// Returns the lane type, or `None` if this is not a vector.
    pub fn lane(self) -> Option<Lane> {
        if let Type::Vector(lane) = self { Some(lane) } else { None }
    }

    pub fn is_vector(self) -> bool {
        self.lane().is_some()
    }

    /// Returns the type of a vector's lanes, or the type itself if it is not a vector.
    pub fn scalar(self) -> Type {
        self.lane().map_or(self, Lane::scalar)
    }

    /// Returns the result type of a comparison on this type, which a select takes as its condition.
    pub fn condition(self) -> Type {
        self.lane().map_or(Type::Bool, |lane| Type::Vector(lane.mask()))
    }

    /// Returns the vector type with lanes of this type, or the type itself if there is none.
    pub fn vector(self) -> Type {
        Lane::of(self).map_or(self, Type::Vector)
    }

    /// Returns whether this is a scalar integer type.
    pub fn is_integer(self) -> bool {
        matches!(self, Type::I8 | Type::I16 | Type::I32 | Type::I64)
    }

    /// Returns the size in bits.
    pub fn width(self) -> u32 {
        self.size() * 8
    }

    /// Returns the size in memory, in bytes.
    pub fn size(self) -> u32 {
        match self {
            Type::Bool | Type::I8 => 1,
            Type::I16 => 2,
            Type::I32 => 4,
            Type::I64 | Type::Float | Type::Pointer | Type::Text => 8,
            Type::Vector(_) => VECTOR_SIZE,
        }
    }
}

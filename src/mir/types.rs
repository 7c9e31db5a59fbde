//! The types of values.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    Bool,
    I8,
    I16,
    I32,
    I64,
    Float,
    /// As many equal lanes as fill [`VECTOR_SIZE`].
    Vector(Lane),
    Pointer,
    /// An immutable string of bytes that only built-ins can look into.
    Text,
}

/// In bytes. Cranelift has no wider vectors, whatever the processor has.
pub(crate) const VECTOR_SIZE: u32 = 16;

/// What a vector is made of.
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

    /// The integer lane of the same size. A comparison fills it with ones or with zeros.
    pub fn mask(self) -> Self {
        if self == Lane::Float { Lane::I64 } else { self }
    }

    /// The integer lane of twice the size, as far as there is one.
    pub fn wider(self) -> Self {
        match self {
            Lane::I8 => Lane::I16,
            Lane::I16 => Lane::I32,
            _ => Lane::I64,
        }
    }

    /// The integer lane of half the size, as far as there is one.
    pub fn narrower(self) -> Self {
        match self {
            Lane::I64 | Lane::Float => Lane::I32,
            Lane::I32 => Lane::I16,
            _ => Lane::I8,
        }
    }
}

impl Type {
    /// `None` unless this is a vector.
    pub fn lane(self) -> Option<Lane> {
        if let Type::Vector(lane) = self { Some(lane) } else { None }
    }

    pub fn is_vector(self) -> bool {
        self.lane().is_some()
    }

    /// The type of a vector's lanes, or any other type itself.
    pub fn scalar(self) -> Type {
        self.lane().map_or(self, Lane::scalar)
    }

    /// The type that comparing two of these gives, and that selects between two.
    pub fn condition(self) -> Type {
        self.lane().map_or(Type::Bool, |lane| Type::Vector(lane.mask()))
    }

    /// A vector of these, if there is such a type.
    pub fn vector(self) -> Type {
        Lane::of(self).map_or(self, Type::Vector)
    }

    /// Not true of vectors.
    pub fn is_integer(self) -> bool {
        matches!(self, Type::I8 | Type::I16 | Type::I32 | Type::I64)
    }

    /// In bits.
    pub fn width(self) -> u32 {
        self.size() * 8
    }

    /// The size in memory, in bytes.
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

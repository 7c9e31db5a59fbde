//! Instructions. [`super::evaluate`] defines what the operators compute.
//!
//! On vectors, an operator works lane by lane. A comparison gives a mask, whose lanes are all ones
//! or all zeros, and a select takes one.

use cranelift_entity::EntityRef;

use super::{Builtin, FunctionId, Global, Lane, Origin, Slot, TrapId, Type, Value};

#[derive(Clone, PartialEq)]
pub(crate) struct Instruction {
    pub operation: Operation,
    pub results: Results,
    pub origin: Origin,
}

impl Instruction {
    pub fn without_result(operation: Operation, origin: Origin) -> Self {
        Self { operation, results: Results::default(), origin }
    }
}

/// The values that an instruction defines. They have consecutive numbers.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Results {
    first: u32,
    count: u32,
}

impl Results {
    pub fn new(numbers: std::ops::Range<usize>) -> Self {
        Self { first: numbers.start as u32, count: numbers.len() as u32 }
    }

    pub fn iter(self) -> impl ExactSizeIterator<Item = Value> {
        (self.first..self.first + self.count).map(Value::from_u32)
    }

    /// The result, if there is exactly one.
    pub fn single(self) -> Option<Value> {
        (self.count == 1).then(|| self.first())
    }

    /// The result of an operation that is known to have one.
    pub fn first(self) -> Value {
        Value::from_u32(self.first)
    }
}

impl From<Value> for Results {
    fn from(value: Value) -> Self {
        Self::new(value.index()..value.index() + 1)
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    Unary(UnaryOperator, Value),
    Binary(BinaryOperator, Value, Value),
    Compare(Comparison, Value, Value),
    /// The second operand if the first is true, otherwise the third.
    Select(Value, Value, Value),
    Load(Place),
    Store(Place, Value),
    /// The address of a slot or a global.
    AddressOf(Place),
    Call(Callee, Box<[Value]>),
    /// Stops the program unless `condition` holds. The report shows `detail`, an `i32`.
    Check {
        condition: Value,
        trap: TrapId,
        detail: Value,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum UnaryOperator {
    Negate,
    /// Flips every bit of an integer, or a bool.
    Not,
    CountOnes,
    /// These two give the width for 0.
    LeadingZeros,
    TrailingZeros,
    SwapBytes,
    ReverseBits,
    /// A narrower integer to `i64`, keeping the sign.
    Widen,
    /// The same, with zeros above.
    WidenUnsigned,
    /// The low 32 bits of an `i64`.
    Narrow,
    NarrowToI16,
    NarrowToI8,
    /// A bool as the `i32` 0 or 1.
    FromBool,
    ToFloat,
    /// A float to `i64`, toward zero. NaN and values out of range give the smallest `i64`.
    ToInteger,
    /// A pointer as an `i64`.
    Address,
    /// A vector with the operand in every lane.
    Splat,
    /// A vector of 0, 1, 2 and so on, times an integer constant.
    Ramp,
    ReverseLanes,
    /// Half the lanes of a vector of integers, at twice their width and with their signs.
    WidenLowLanes,
    WidenHighLanes,
    /// Whether some lane of a mask is set.
    AnyLane,
}

impl UnaryOperator {
    pub fn result_type(self, operand: Type) -> Type {
        match self {
            Self::Negate
            | Self::Not
            | Self::CountOnes
            | Self::LeadingZeros
            | Self::TrailingZeros
            | Self::SwapBytes
            | Self::ReverseBits
            | Self::ReverseLanes => operand,
            Self::Widen | Self::WidenUnsigned | Self::ToInteger | Self::Address => Type::I64,
            Self::Narrow | Self::FromBool => Type::I32,
            Self::NarrowToI16 => Type::I16,
            Self::NarrowToI8 => Type::I8,
            Self::ToFloat if operand.is_vector() => Type::Vector(Lane::Float),
            Self::ToFloat => Type::Float,
            Self::Splat | Self::Ramp => operand.vector(),
            Self::WidenLowLanes | Self::WidenHighLanes => {
                operand.lane().map_or(operand, |lane| Type::Vector(lane.wider()))
            }
            Self::AnyLane => Type::Bool,
        }
    }
}

/// Unless an operator says otherwise, both operands and the result have one type. But a vector of
/// integers is shifted or rotated by one count for all lanes, and divided by one constant.
///
/// An integer divisor is never zero: whoever emits a division checks that first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum BinaryOperator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    DivideUnsigned,
    RemainderUnsigned,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    ShiftRightUnsigned,
    RotateLeft,
    RotateRight,
    /// These two are of signed integers.
    Minimum,
    Maximum,
    /// A pointer moved by an `i64` number of bytes.
    Offset,
    /// The lane of a vector that an `i32` constant numbers.
    Extract,
    /// The lanes of two vectors of integers in one, each cut to its low half.
    Pack,
}

impl BinaryOperator {
    pub fn result_type(self, left: Type) -> Type {
        match (self, left) {
            (Self::Extract, _) => left.scalar(),
            (Self::Pack, Type::Vector(lane)) => Type::Vector(lane.narrower()),
            _ => left,
        }
    }

    /// Whether the right operand is a number of bits.
    pub fn is_shift(self) -> bool {
        matches!(
            self,
            Self::ShiftLeft
                | Self::ShiftRight
                | Self::ShiftRightUnsigned
                | Self::RotateLeft
                | Self::RotateRight
        )
    }

    pub fn is_division(self) -> bool {
        matches!(
            self,
            Self::Divide | Self::Remainder | Self::DivideUnsigned | Self::RemainderUnsigned
        )
    }

    pub fn is_commutative(self) -> bool {
        matches!(self, Self::Add | Self::Multiply | Self::And | Self::Or | Self::Xor)
    }
}

/// Integers compare as signed. With a NaN, only `NotEqual` holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    /// Unsigned less-than, which tests both bounds of an index at once.
    Below,
}

impl Comparison {
    /// The comparison that holds when this one does not. For floats there is none.
    pub fn negated(self) -> Option<Self> {
        Some(match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::GreaterOrEqual,
            Self::LessOrEqual => Self::Greater,
            Self::Greater => Self::LessOrEqual,
            Self::GreaterOrEqual => Self::Less,
            Self::Below => return None,
        })
    }

    /// The same comparison with its operands exchanged.
    pub fn mirrored(self) -> Option<Self> {
        Some(match self {
            Self::Equal | Self::NotEqual => self,
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Below => return None,
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Place {
    Slot(Slot),
    Global(Global),
    Memory { address: Value, offset: i32, access: Access },
}

impl Place {
    /// Whether the system may refuse the access.
    pub fn may_trap(self) -> bool {
        matches!(self, Self::Memory { access: Access::Cell | Access::Unchecked, .. })
    }

    /// Whether both are the same address, however each is accessed.
    pub fn is_same_as(self, other: Self) -> bool {
        match (self, other) {
            (
                Self::Memory { address, offset, .. },
                Self::Memory { address: other_address, offset: other_offset, .. },
            ) => (address, offset) == (other_address, other_offset),
            _ => self == other,
        }
    }
}

/// What is known about the memory behind an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Access {
    /// Valid, aligned, and never written once it can be read.
    Immutable,
    /// One unsigned byte of immutable memory, read as an `i64`.
    ImmutableByte,
    /// A tensor's floats, which cannot overlap a slot or a global. The tensor may have come through
    /// a pointer or from C, and so be null or wild.
    Cell,
    /// The same of a tensor that was just made, and so is valid.
    FreshCell,
    /// Anything that the program's own pointer may point to, or nothing.
    Unchecked,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Callee {
    Function(FunctionId),
    Builtin(Builtin),
}

/// One traversal for both shared and exclusive references.
macro_rules! visit_operands {
    ($operation:expr, $visit:ident) => {
        match $operation {
            Operation::Unary(_, operand) => $visit(operand),
            Operation::Binary(_, left, right)
            | Operation::Compare(_, left, right)
            | Operation::Store(Place::Memory { address: left, .. }, right)
            | Operation::Check { condition: left, detail: right, .. } => {
                [left, right].into_iter().for_each($visit)
            }
            Operation::Select(condition, left, right) => {
                [condition, left, right].into_iter().for_each($visit)
            }
            Operation::Load(Place::Memory { address: operand, .. })
            | Operation::Store(_, operand) => $visit(operand),
            Operation::Load(_) | Operation::AddressOf(_) => {}
            Operation::Call(_, arguments) => IntoIterator::into_iter(arguments).for_each($visit),
        }
    };
}

impl Operation {
    pub fn for_each_operand(&self, mut visit: impl FnMut(Value)) {
        let mut visit = |operand: &Value| visit(*operand);
        visit_operands!(self, visit)
    }

    pub fn map_operands(&mut self, mut replace: impl FnMut(Value) -> Value) {
        let mut visit = |operand: &mut Value| *operand = replace(*operand);
        visit_operands!(self, visit)
    }

    pub fn has_operand(&self, mut is_wanted: impl FnMut(Value) -> bool) -> bool {
        let mut is_found = false;
        self.for_each_operand(|operand| is_found |= is_wanted(operand));
        is_found
    }

    /// The program's own function that this calls, if it calls one.
    pub fn called_function(&self) -> Option<FunctionId> {
        if let Self::Call(Callee::Function(callee), _) = *self { Some(callee) } else { None }
    }

    pub fn place_mut(&mut self) -> Option<&mut Place> {
        match self {
            Self::Load(place) | Self::Store(place, _) | Self::AddressOf(place) => Some(place),
            _ => None,
        }
    }

    /// Whether the same operands always give the same result, and nothing else happens.
    pub fn is_pure(&self) -> bool {
        match self {
            Self::Unary(..)
            | Self::Binary(..)
            | Self::Compare(..)
            | Self::Select(..)
            | Self::AddressOf(_) => true,
            Self::Call(Callee::Builtin(builtin), _) => builtin.is_pure(),
            Self::Load(Place::Memory { access, .. }) => {
                matches!(access, Access::Immutable | Access::ImmutableByte)
            }
            Self::Load(_) | Self::Store(..) | Self::Call(..) | Self::Check { .. } => false,
        }
    }

    /// Whether it may be left out when its results are not used.
    pub fn is_removable(&self) -> bool {
        match self {
            Self::Load(place) => !place.may_trap(),
            _ => self.is_pure(),
        }
    }
}

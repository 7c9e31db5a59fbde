//! The IR's instructions. [`super::evaluate`] defines what the operators compute.
//!
//! On vectors, an operator works lane by lane. A vector comparison returns a mask, in which each
//! lane is all ones or all zeros, and a vector select takes a mask as its condition.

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

    /// Returns the result, if there is exactly one.
    pub fn single(self) -> Option<Value> {
        (self.count == 1).then(|| self.first())
    }

    /// Returns the first result. The value is meaningless if the instruction has no results.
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
    /// Returns the second operand if the first is true, and otherwise the third.
    Select(Value, Value, Value),
    Load(Place),
    Store(Place, Value),
    /// Returns the address of a slot or a global.
    AddressOf(Place),
    Call(Callee, Box<[Value]>),
    /// Traps unless `condition` is true. `detail` is an `i32` that the error message may show.
    Check {
        condition: Value,
        trap: TrapId,
        detail: Value,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum UnaryOperator {
    Negate,
    /// Flips every bit of an integer, or negates a bool.
    Not,
    CountOnes,
    /// Counts leading zero bits. Like `TrailingZeros`, it returns the type's width for 0.
    LeadingZeros,
    TrailingZeros,
    SwapBytes,
    ReverseBits,
    /// Sign-extends a narrower integer to `i64`.
    Widen,
    /// Zero-extends a narrower integer to `i64`.
    WidenUnsigned,
    /// Truncates an `i64` to `i32`.
    Narrow,
    NarrowToI16,
    NarrowToI8,
    /// Converts a bool to the `i32` 0 or 1.
    FromBool,
    ToFloat,
    /// Converts a float to `i64`, rounding toward zero. NaN and values out of range become
    /// `i64::MIN`.
    ToInteger,
    /// Converts a pointer to `i64`.
    Address,
    /// Returns a vector with the operand in every lane.
    Splat,
    /// Returns the vector `[0, c, 2c, ...]`, where the operand `c` is an integer constant.
    Ramp,
    ReverseLanes,
    /// Sign-extends the low half of an integer vector's lanes to twice their width.
    WidenLowLanes,
    WidenHighLanes,
    /// Returns whether any lane of a mask is set.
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

/// An operator whose operands and result all have the same type, unless its variant says otherwise.
/// One exception is that shifting or rotating an integer vector takes a scalar count, and dividing
/// one takes a scalar constant.
///
/// An integer divisor is never zero: the code that emits a division must emit a check first.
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
    /// Returns the smaller of two integers. Like `Maximum`, it compares them as signed.
    Minimum,
    Maximum,
    /// Adds an `i64` number of bytes to a pointer.
    Offset,
    /// Returns one lane of a vector. The lane's index is an `i32` constant.
    Extract,
    /// Truncates the lanes of two integer vectors to half their width, and concatenates them.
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

    /// Returns whether this is a shift or a rotation, whose right operand is a number of bits.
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

/// A comparison, which is signed for integers. If an operand is NaN, only `NotEqual` is true.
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
    /// Returns the opposite comparison. The result is not valid for floats, because of NaN.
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

    /// Returns the equivalent comparison for swapped operands.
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
    /// Returns whether accessing the place may cause a segmentation fault.
    pub fn may_trap(self) -> bool {
        matches!(self, Self::Memory { access: Access::Cell | Access::Unchecked, .. })
    }

    /// Returns whether both places have the same address, ignoring their kinds of access.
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
    /// Memory that is valid, aligned for scalars, and never written once the program can read it.
    Immutable,
    /// One unsigned byte of immutable memory, read as an `i64`.
    ImmutableByte,
    /// A tensor's floats, which cannot overlap a slot or a global. The tensor may have come through
    /// a pointer or from C, so its address may be null or otherwise invalid.
    Cell,
    /// The floats of a newly allocated tensor: like `Cell`, but the address is known to be valid.
    FreshCell,
    /// Memory reached through a pointer of the source program. It may alias anything or be invalid.
    Unchecked,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Callee {
    Function(FunctionId),
    Builtin(Builtin),
}

/// Visits an operation's operands. As a macro, it works for both shared and mutable references.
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

    /// Returns the callee, if this is a call of a function rather than of a built-in.
    pub fn called_function(&self) -> Option<FunctionId> {
        if let Self::Call(Callee::Function(callee), _) = *self { Some(callee) } else { None }
    }

    pub fn place_mut(&mut self) -> Option<&mut Place> {
        match self {
            Self::Load(place) | Self::Store(place, _) | Self::AddressOf(place) => Some(place),
            _ => None,
        }
    }

    /// Returns whether the result depends only on the operands, and there are no side effects.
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

    /// Returns whether the operation may be deleted when its results are unused.
    pub fn is_removable(&self) -> bool {
        match self {
            Self::Load(place) => !place.may_trap(),
            _ => self.is_pure(),
        }
    }
}

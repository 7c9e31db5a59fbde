//! The operators that the languages take from C.

use std::ops::{Add, Div, Mul, Rem, Sub};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Arithmetic(Arithmetic),
    Compare(Relation),
    And,
    Or,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Arithmetic {
    /// Applies the operator. The caller must rule out overflow and integer division by zero.
    pub fn apply<Number>(self, left: Number, right: Number) -> Number
    where
        Number: Add<Output = Number> + Sub<Output = Number> + Mul<Output = Number>,
        Number: Div<Output = Number> + Rem<Output = Number>,
    {
        match self {
            Arithmetic::Add => left + right,
            Arithmetic::Subtract => left - right,
            Arithmetic::Multiply => left * right,
            Arithmetic::Divide => left / right,
            Arithmetic::Remainder => left % right,
        }
    }
}

impl Relation {
    pub fn holds<T: PartialOrd>(self, left: &T, right: &T) -> bool {
        match self {
            Relation::Equal => left == right,
            Relation::NotEqual => left != right,
            Relation::Less => left < right,
            Relation::LessOrEqual => left <= right,
            Relation::Greater => left > right,
            Relation::GreaterOrEqual => left >= right,
        }
    }
}

impl Operator {
    pub const ADD: Self = Self::Arithmetic(Arithmetic::Add);
    pub const SUBTRACT: Self = Self::Arithmetic(Arithmetic::Subtract);
    pub const MULTIPLY: Self = Self::Arithmetic(Arithmetic::Multiply);
    pub const DIVIDE: Self = Self::Arithmetic(Arithmetic::Divide);
    pub const REMAINDER: Self = Self::Arithmetic(Arithmetic::Remainder);

    pub fn symbol(self) -> &'static str {
        match self {
            Self::ADD => "+",
            Self::SUBTRACT => "-",
            Self::MULTIPLY => "*",
            Self::DIVIDE => "/",
            Self::REMAINDER => "%",
            Self::Compare(Relation::Equal) => "==",
            Self::Compare(Relation::NotEqual) => "!=",
            Self::Compare(Relation::Less) => "<",
            Self::Compare(Relation::LessOrEqual) => "<=",
            Self::Compare(Relation::Greater) => ">",
            Self::Compare(Relation::GreaterOrEqual) => ">=",
            Self::And => "&&",
            Self::Or => "||",
        }
    }

    pub fn is_equality(self) -> bool {
        matches!(self, Self::Compare(Relation::Equal | Relation::NotEqual))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Prefix {
    Plus,
    Minus,
    Not,
}

impl Prefix {
    /// Returns the operator's symbol. `not` is the language's symbol for logical negation.
    pub fn symbol(self, not: &'static str) -> &'static str {
        match self {
            Prefix::Plus => "+",
            Prefix::Minus => "-",
            Prefix::Not => not,
        }
    }
}

//! The operators that IFJ20 and UDF both take from C.

use crate::mir::{BinaryOperator, Comparison};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Arithmetic(BinaryOperator),
    Compare(Comparison),
    And,
    Or,
}

impl Operator {
    pub const ADD: Self = Self::Arithmetic(BinaryOperator::Add);
    pub const SUBTRACT: Self = Self::Arithmetic(BinaryOperator::Subtract);
    pub const MULTIPLY: Self = Self::Arithmetic(BinaryOperator::Multiply);
    pub const DIVIDE: Self = Self::Arithmetic(BinaryOperator::Divide);
    pub const REMAINDER: Self = Self::Arithmetic(BinaryOperator::Remainder);

    pub fn symbol(self) -> &'static str {
        match self {
            Self::ADD => "+",
            Self::SUBTRACT => "-",
            Self::MULTIPLY => "*",
            Self::DIVIDE => "/",
            Self::Arithmetic(_) => "%",
            Self::Compare(Comparison::Equal) => "==",
            Self::Compare(Comparison::NotEqual) => "!=",
            Self::Compare(Comparison::Less | Comparison::Below) => "<",
            Self::Compare(Comparison::LessOrEqual) => "<=",
            Self::Compare(Comparison::Greater) => ">",
            Self::Compare(Comparison::GreaterOrEqual) => ">=",
            Self::And => "&&",
            Self::Or => "||",
        }
    }

    pub fn is_equality(self) -> bool {
        matches!(self, Self::Compare(Comparison::Equal | Comparison::NotEqual))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Prefix {
    Plus,
    Minus,
    Not,
}

impl Prefix {
    /// The two languages spell logical negation differently.
    pub fn symbol(self, not: &'static str) -> &'static str {
        match self {
            Prefix::Plus => "+",
            Prefix::Minus => "-",
            Prefix::Not => not,
        }
    }
}

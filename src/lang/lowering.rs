//! What the lowerings of IFJ20 and UDF share.

use super::syntax::operators::{Arithmetic, Relation};
use crate::mir::{BinaryOperator, Comparison};

impl From<Arithmetic> for BinaryOperator {
    fn from(operator: Arithmetic) -> Self {
        match operator {
            Arithmetic::Add => Self::Add,
            Arithmetic::Subtract => Self::Subtract,
            Arithmetic::Multiply => Self::Multiply,
            Arithmetic::Divide => Self::Divide,
            Arithmetic::Remainder => Self::Remainder,
        }
    }
}

impl From<Relation> for Comparison {
    fn from(relation: Relation) -> Self {
        match relation {
            Relation::Equal => Self::Equal,
            Relation::NotEqual => Self::NotEqual,
            Relation::Less => Self::Less,
            Relation::LessOrEqual => Self::LessOrEqual,
            Relation::Greater => Self::Greater,
            Relation::GreaterOrEqual => Self::GreaterOrEqual,
        }
    }
}

//! The typed tree. The listing, the lowering, the editor and the prompt all read this one tree.

use std::ops::Deref;

use super::IntegerType;
use super::output::Answer;
use crate::lang::syntax::descend;
use crate::lang::syntax::operators::Relation;
use crate::mir::{BinaryOperator, UnaryOperator};
use crate::source::Span;

/// Variables are numbered from 0, in the order in which the checker learns of them.
pub(super) type Variable = u32;

#[derive(Clone, Copy)]
pub(super) struct Statement<'a> {
    pub action: Action,
    pub expression: Expression<'a>,
}

/// What a statement does with the value of its expression.
#[derive(Clone, Copy)]
pub(super) enum Action {
    Assign {
        variable: Variable,
        name: Span,
        is_first: bool,
    },
    /// In `bits`, the value may also be assigned to `ans`.
    Print {
        last_value: Option<Variable>,
    },
    /// The statement has an error. `name` is the variable that it was meant to assign.
    Invalid {
        name: Option<Span>,
    },
}

/// A node together with the arena that holds its operands. It dereferences to the node.
#[derive(Clone, Copy)]
pub(super) struct Expression<'a> {
    pub node: &'a Node,
    pub arena: &'a Arena,
}

/// The nodes of one statement. The operands of each node lie side by side, and the root comes last.
pub(super) type Arena = Vec<Node>;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Node {
    pub kind: Kind,
    pub span: Span,
    /// No syntax mixes types yet, but every later stage takes a node's type from here.
    pub of: IntegerType,
    /// `None` if it depends on an input, on a division by zero, or on something that has an error.
    /// So one error causes no further diagnostics about values.
    pub value: Option<i64>,
    /// For a [`Kind::Variable`], the variable. Otherwise the place of the first operand in the
    /// arena.
    pub index: u32,
    pub operand_count: u8,
}

/// What a node computes. `a << 3` and `ls(a, 3)` are of one kind.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Literal,
    Variable,
    /// A name that was never assigned, which AdvCalc reads as 0.
    Unassigned,
    /// Parentheses compute nothing, but an editor and a diagnostic can point at them.
    Parentheses,
    Unary(UnaryOperator),
    /// The operator is the signed or the unsigned form, whichever suits the operands' type.
    Binary(BinaryOperator),
    /// Wraps a divisor that may be zero when the program runs.
    CheckNonzero,
    Absolute,
    /// The left operand if the relation holds, and otherwise the right: `min` and `max`.
    Choose(Relation),
    /// Its operands are a value, and the highest and the lowest of the bits to take from it.
    Slice,
    /// A comparison gives 0 or 1, as the logical operations do.
    Compare(Relation),
    LogicalNot,
    /// `&&` and `||` evaluate their right operand only if the left one does not decide the result.
    LogicalAnd,
    LogicalOr,
    /// `?:` evaluates its first operand, and then one of the other two.
    Conditional,
    /// Something with an error. Its operands are the parts of it that could still be checked.
    Invalid,
    /// Text that was not checked, because its statement has a syntax error or assigns to a
    /// function.
    Unchecked,
}

impl Statement<'_> {
    /// The name before `=`.
    pub fn target(&self) -> Option<Span> {
        match self.action {
            Action::Assign { name, .. } => Some(name),
            Action::Print { .. } => None,
            Action::Invalid { name } => name,
        }
    }

    /// The variable that gets the value.
    pub fn assigned(&self) -> Option<Variable> {
        match self.action {
            Action::Assign { variable, .. } => Some(variable),
            Action::Print { last_value } => last_value,
            Action::Invalid { .. } => None,
        }
    }

    pub fn span(&self) -> Span {
        self.target().unwrap_or(self.expression.span).to(self.expression.span)
    }

    /// What it prints, if no input decides that.
    pub fn answer(&self) -> Option<Answer> {
        match self.action {
            Action::Assign { .. } => None,
            Action::Print { .. } => self.expression.value.map(Answer::Value),
            Action::Invalid { .. } => Some(Answer::Error),
        }
    }
}

impl Deref for Expression<'_> {
    type Target = Node;

    fn deref(&self) -> &Node {
        self.node
    }
}

impl<'a> Expression<'a> {
    pub fn root_of(arena: &'a Arena) -> Self {
        Self { node: &arena[arena.len() - 1], arena }
    }

    /// The first `N` operands. The node's kind says how many there are.
    pub fn operands<const N: usize>(self) -> [Self; N] {
        std::array::from_fn(|position| self.operand(position))
    }

    pub fn all_operands(self) -> impl Iterator<Item = Self> {
        (0..self.operand_count.into()).map(move |position| self.operand(position))
    }

    pub fn operand(self, position: usize) -> Self {
        debug_assert!(position < self.operand_count.into());
        Self { node: &self.arena[self.index as usize + position], ..self }
    }

    /// Visits each node of the tree after its operands, which is the order of evaluation.
    pub fn walk(self, visit: &mut impl FnMut(Self)) {
        descend(|| self.all_operands().for_each(|operand| operand.walk(visit)));
        visit(self);
    }
}

impl Node {
    pub fn variable(&self) -> Variable {
        debug_assert_eq!(self.kind, Kind::Variable);
        self.index
    }

    /// The value of a literal, or of any node of a valid program in AdvCalc++ or AdvCalc.
    pub fn known(&self) -> i64 {
        self.value.expect("the checker has computed this value")
    }

    /// The number that the value stands for in the node's type.
    pub fn number(&self) -> Option<i128> {
        Some(self.of.number(self.value?))
    }
}

/// A slice shifts its operand right by the low bound, and then applies this mask.
pub(super) fn slice_mask(of: IntegerType, high: &Node, low: &Node) -> i64 {
    of.wrap((u64::MAX >> (63 - (high.known() - low.known()))) as i64)
}

//! The typed tree. The LLVM listing, the lowering, the language server and the prompt all read it.

use std::ops::Deref;

use super::IntegerType;
use super::output::Answer;
use crate::lang::syntax::descend;
use crate::lang::syntax::operators::Relation;
use crate::mir::{BinaryOperator, UnaryOperator};
use crate::source::Span;

/// The index of a variable. Variables are numbered from 0, in the order in which they are defined.
pub(crate) type Variable = u32;

#[derive(Clone, Copy)]
pub(crate) struct Statement<'a> {
    pub action: Action,
    pub expression: Expression<'a>,
}

/// What a statement does with the value of its expression.
#[derive(Clone, Copy)]
pub(crate) enum Action {
    Assign {
        variable: Variable,
        name: Span,
        is_first: bool,
    },
    /// Prints the value. `last_value` is the variable `ans`, if the value is also assigned to it.
    Print {
        last_value: Option<Variable>,
    },
    /// Defines a function. Each call has its own copy of the body, so this runs no code.
    Define,
    /// Marks a statement that has an error. `name` is the variable that it was meant to assign.
    Invalid {
        name: Option<Span>,
    },
}

/// A node, together with the arena that contains its operands. It dereferences to the node.
#[derive(Clone, Copy)]
pub(crate) struct Expression<'a> {
    pub node: &'a Node,
    pub arena: &'a Arena,
}

/// The nodes of one statement. The operands of each node are adjacent, and the root is last.
pub(crate) type Arena = Vec<Node>;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Node {
    pub kind: Kind,
    pub span: Span,
    pub ty: IntegerType,
    /// The node's value, or `None` if it depends on an input, a division by zero or invalid code.
    /// One error therefore causes no further diagnostics about values.
    pub value: Option<i64>,
    /// The arena index of the first operand, or the number of a variable or a local.
    pub index: u32,
    pub operand_count: u8,
}

/// The operation that a node performs. `a << 3` and `ls(a, 3)` have the same kind.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Literal,
    Variable,
    /// A name that was never assigned, which AdvCalc reads as 0.
    Unassigned,
    /// Parentheses, which compute nothing, but which an editor or a diagnostic can point at.
    Parentheses,
    /// A conversion of the operand to the node's type. It is extended by its own signedness.
    Convert,
    Unary(UnaryOperator),
    /// A binary operation, in its signed or unsigned form. Both operands have the node's type,
    /// except for the count of a shift or a rotation, which may have any type.
    Binary(BinaryOperator),
    /// `**`, which wraps around. The exponent may have any type.
    Power,
    /// The high half of the product of the operands, by the type's signedness.
    MultiplyHigh,
    /// Sign-extends the first operand from the number of bits that the second gives.
    SignExtend,
    /// Evaluates its first operand once, and then the second, in which a [`Kind::Local`] reads it.
    Let,
    /// The value of the enclosing [`Kind::Let`] whose first operand has the same [`Node::index`].
    Local,
    /// A run-time check that its operand, a divisor, is not zero.
    CheckNonzero,
    Absolute,
    /// `min` or `max`. The result is the left operand if the relation holds, or else the right one.
    Choose(Relation),
    /// A bit slice. Its operands are the value, the high bound and the low bound.
    Slice,
    /// A comparison. Its result is 0 or 1, like the results of the logical operations.
    Compare(Relation),
    LogicalNot,
    /// `&&` and `||` evaluate their right operand only if the left one does not decide the result.
    LogicalAnd,
    LogicalOr,
    /// `?:` evaluates its first operand, and then one of the other two.
    Conditional,
    /// An expression with an error. Its operands are the parts that could still be checked.
    Invalid,
    /// Unchecked text, such as a statement that has a syntax error, or the definition of a
    /// function.
    Unchecked,
}

impl Kind {
    /// Returns whether the second operand is a count, which is not converted to the first's type.
    pub fn has_count(self) -> bool {
        use BinaryOperator::{RotateLeft, RotateRight, ShiftLeft, ShiftRight, ShiftRightUnsigned};
        matches!(
            self,
            Self::Power
                | Self::SignExtend
                | Self::Binary(
                    ShiftLeft | ShiftRight | ShiftRightUnsigned | RotateLeft | RotateRight
                )
        )
    }
}

impl Statement<'_> {
    /// Returns the span of the name before `=`, if there is one.
    pub fn target(&self) -> Option<Span> {
        match self.action {
            Action::Assign { name, .. } => Some(name),
            Action::Print { .. } | Action::Define => None,
            Action::Invalid { name } => name,
        }
    }

    /// Returns the variable in which the statement stores its value, if there is one.
    pub fn assigned(&self) -> Option<Variable> {
        match self.action {
            Action::Assign { variable, .. } => Some(variable),
            Action::Print { last_value } => last_value,
            Action::Define | Action::Invalid { .. } => None,
        }
    }

    pub fn span(&self) -> Span {
        self.target().unwrap_or(self.expression.span).to(self.expression.span)
    }

    /// Returns what the statement prints, or `None` if it prints nothing or the value is unknown.
    pub(super) fn answer(&self) -> Option<Answer> {
        match self.action {
            Action::Assign { .. } | Action::Define => None,
            Action::Print { .. } => {
                let Node { ty, value, span, .. } = *self.expression;
                Some(Answer::Value { ty, value: value?, span })
            }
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

    /// Returns the first `N` operands. The node's kind determines how many operands it has.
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

    /// Returns the value, which must be known. It is known for a literal, and for every node of a
    /// valid AdvCalc++ or AdvCalc program.
    pub fn known(&self) -> i64 {
        self.value.expect("the checker has computed this value")
    }

    /// Returns the value as a signed or an unsigned number, according to the node's type.
    pub fn number(&self) -> Option<i128> {
        Some(self.ty.number(self.value?))
    }
}

/// Returns the mask that a slice applies after it has shifted its operand right by the low bound.
pub(crate) fn slice_mask(ty: IntegerType, high: &Node, low: &Node) -> i64 {
    ty.wrap((u64::MAX >> (63 - (high.known() - low.known()))) as i64)
}

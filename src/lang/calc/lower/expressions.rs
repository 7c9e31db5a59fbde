//! The instructions that compute an expression.

use crate::lang::calc::IntegerType;
use crate::lang::calc::typed::{Expression, Kind, Node, slice_mask};
use crate::lang::syntax::descend;
use crate::lang::syntax::operators::Relation;
use crate::mir::{
    BinaryOperator, Builder, Comparison, Edge, Terminator, Type, UnaryOperator, Value,
};
use crate::source::Span;

/// A program and a [formula](crate::lang::calc::CheckedFormula) differ in where their variables
/// live and in what a zero divisor does. Each implements the first four methods, and shares the
/// others.
pub(super) trait LowerExpression {
    fn builder(&mut self) -> &mut Builder;

    /// Makes `span` the origin of the instructions that follow.
    fn come_from(&mut self, span: Span);

    /// `is_conditional` says that these instructions may be skipped, so later code cannot reuse
    /// them.
    fn read(&mut self, variable: &Node, is_conditional: bool) -> Value;

    /// Goes on only if `is_nonzero` holds.
    fn check_divisor(&mut self, is_nonzero: Value);

    /// The value of a statement's expression.
    fn value(&mut self, expression: Expression) -> Value {
        let value = self.lower(expression, false);
        as_integer(self.builder(), value, expression.of)
    }

    /// The code does every operation, and so takes only the literals' values from the tree. The
    /// result of a comparison stays a bool until it is used as an integer.
    fn lower(&mut self, node: Expression, is_conditional: bool) -> Value {
        match node.kind {
            Kind::Variable => self.read(&node, is_conditional),
            Kind::Literal | Kind::Unassigned => {
                self.builder().integer(node.of.in_ir(), node.known())
            }
            _ => descend(|| self.operation(node, is_conditional)),
        }
    }

    fn operation(&mut self, node: Expression, is_conditional: bool) -> Value {
        let left = node.operand(0);
        let first = self.lower(left, is_conditional);
        let second = match node.kind {
            Kind::Parentheses => return first,
            Kind::LogicalAnd | Kind::LogicalOr | Kind::Conditional => {
                return self.branch(node, first);
            }
            Kind::Binary(_) | Kind::Compare(_) | Kind::Choose(_) | Kind::Slice => {
                let right = node.operand(usize::from(node.operand_count) - 1);
                Some((self.lower(right, is_conditional), right.of))
            }
            _ => None,
        };
        self.come_from(node.span);
        let builder = self.builder();
        if node.kind == Kind::LogicalNot {
            let truth = as_bool(builder, first);
            return builder.unary(UnaryOperator::Not, truth);
        }
        let second = second.map(|(value, of)| as_integer(builder, value, of));
        let of = left.of;
        let first = as_integer(builder, first, of);
        match (node.kind, second) {
            (Kind::Unary(operator), _) => builder.unary(operator, first),
            (Kind::Binary(operator), Some(second)) => builder.binary(operator, first, second),
            (Kind::Compare(relation), Some(second)) => {
                compare(builder, relation, first, second, of)
            }
            (Kind::Choose(relation), Some(second)) => {
                let holds = compare(builder, relation, first, second, of);
                builder.select(holds, first, second)
            }
            (Kind::Absolute, _) => {
                let zero = builder.zero(of.in_ir());
                let is_negative = compare(builder, Relation::Less, first, zero, of);
                let negated = builder.unary(UnaryOperator::Negate, first);
                builder.select(is_negative, negated, first)
            }
            (Kind::Slice, Some(shift)) => {
                let [_, high, low] = node.operands();
                let shifted = builder.binary(BinaryOperator::ShiftRightUnsigned, first, shift);
                let mask = builder.integer(of.in_ir(), slice_mask(of, &high, &low));
                builder.binary(BinaryOperator::And, shifted, mask)
            }
            (Kind::CheckNonzero, _) => {
                let is_nonzero = as_bool(builder, first);
                self.check_divisor(is_nonzero);
                first
            }
            (other, _) => unreachable!("a valid statement has no {other:?} here"),
        }
    }

    /// `&&`, `||` or `?:`, whose first operand has been computed.
    fn branch(&mut self, node: Expression, first: Value) -> Value {
        self.come_from(node.span);
        let builder = self.builder();
        let condition = as_bool(builder, first);
        let [second, join] = builder.new_blocks();
        let third = (node.kind == Kind::Conditional).then(|| builder.new_block());
        // If `&&` or `||` skips its right operand, the left one is the result.
        let skip = third.map_or(Edge { target: join, arguments: vec![condition] }, Edge::from);
        let mut edges = [second.into(), skip];
        if node.kind == Kind::LogicalOr {
            edges.reverse();
        }
        builder.terminate(Terminator::Branch(condition, edges));
        let result = builder.new_parameter(join, third.map_or(Type::Bool, |_| node.of.in_ir()));
        for (block, operand) in [second].into_iter().chain(third).zip(node.all_operands().skip(1)) {
            self.builder().switch_to(block);
            let value = self.lower(operand, true);
            self.come_from(node.span);
            let builder = self.builder();
            let value = if third.is_some() {
                as_integer(builder, value, node.of)
            } else {
                as_bool(builder, value)
            };
            builder.jump(join, &[value]);
        }
        self.builder().switch_to(join);
        result
    }
}

/// The IR has one unsigned comparison, and the other three are made from it.
fn compare(
    builder: &mut Builder,
    relation: Relation,
    left: Value,
    right: Value,
    of: IntegerType,
) -> Value {
    if of.is_signed() || matches!(relation, Relation::Equal | Relation::NotEqual) {
        return builder.compare(relation.into(), left, right);
    }
    let is_below = match relation {
        Relation::Less | Relation::GreaterOrEqual => {
            builder.compare(Comparison::Below, left, right)
        }
        _ => builder.compare(Comparison::Below, right, left),
    };
    match relation {
        Relation::Less | Relation::Greater => is_below,
        _ => builder.unary(UnaryOperator::Not, is_below),
    }
}

fn as_integer(builder: &mut Builder, value: Value, of: IntegerType) -> Value {
    if builder.function().type_of(value) != Type::Bool {
        return value;
    }
    let [one, zero] = [1, 0].map(|number| builder.integer(of.in_ir(), number));
    builder.select(value, one, zero)
}

fn as_bool(builder: &mut Builder, value: Value) -> Value {
    if builder.function().type_of(value) == Type::Bool {
        return value;
    }
    builder.compare_with_zero(Comparison::NotEqual, value)
}

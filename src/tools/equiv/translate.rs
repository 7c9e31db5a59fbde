//! Translates the typed trees of the two sides and the condition into a [`Query`].

use rustc_hash::FxHashMap;

use super::query::Query;
use super::term::{Operator, Sign, Term, Terms, all_ones};
use crate::IntegerType;
use crate::driver::FormulaComparison;
use crate::lang::calc::typed::{Action, Expression, Kind, slice_mask};
use crate::lang::calc::{CheckedFormula, InitialValue};
use crate::lang::syntax::descend;
use crate::lang::syntax::operators::Relation;
use crate::mir::{BinaryOperator, UnaryOperator};

pub(super) fn query(comparison: &FormulaComparison) -> Query {
    let mut terms = Terms::default();
    let width = comparison.integer.width();
    let numbers = 0..comparison.names.len();
    let inputs = Vec::from_iter(numbers.map(|n| terms.add(Operator::Input(n), &[], width)));
    let by_name = comparison.names.iter().map(String::as_str).zip(inputs.iter().copied()).collect();

    let mut condition = terms.truth(true);
    if let Some(formula) = &comparison.condition {
        let (value, fails) = translate(formula, formula.result_type, &by_name, &mut terms);
        let is_zero = terms.with_constant(Operator::Equal, value, 0);
        let is_excluded = terms.either(fails, is_zero);
        condition = terms.not(is_excluded);
    }
    let [(first, first_fails), (second, second_fails)] = (comparison.sides.each_ref())
        .map(|side| translate(side, comparison.result_type, &by_name, &mut terms));
    let only_one_fails = terms.binary(Operator::Xor, first_fails, second_fails);
    let any_fails = terms.either(first_fails, second_fails);
    let values_agree = terms.binary(Operator::Equal, first, second);
    let values_do_not_matter = terms.either(any_fails, values_agree);
    let values_differ = terms.not(values_do_not_matter);
    let goal = terms.either(only_one_fails, values_differ);
    Query { terms, inputs, input_sign: sign(comparison.integer), condition, goal }
}

/// Returns the formula's value in `ty`, and whether it divides by zero. These are separate terms,
/// so that a division by zero is not lost when its quotient cancels out.
fn translate(
    formula: &CheckedFormula,
    ty: IntegerType,
    inputs: &FxHashMap<&str, Term>,
    terms: &mut Terms,
) -> (Term, Term) {
    let [no, yes] = [false, true].map(|truth| terms.truth(truth));
    let variables = formula.initial_values().into_iter().map(|initial| match initial {
        InitialValue::Input(name) => inputs[name],
        InitialValue::Constant(ty, value) => terms.constant(value as u64, ty.width()),
        InitialValue::Unassigned => no,
    });
    let variables = variables.collect();
    let mut translator =
        Translator { terms, variables, locals: FxHashMap::default(), is_reached: yes, fails: no };
    let mut result = no;
    formula.for_each_statement(|statement| {
        if !matches!(statement.action, Action::Define) {
            result = translator.term(statement.expression);
        }
        if let Some(variable) = statement.assigned() {
            translator.variables[variable as usize] = result;
        }
    });
    (translator.convert(result, formula.result_type, ty), translator.fails)
}

fn sign(ty: IntegerType) -> Sign {
    if ty.is_signed() { Sign::Signed } else { Sign::Unsigned }
}

struct Translator<'a> {
    terms: &'a mut Terms,
    variables: Vec<Term>,
    locals: FxHashMap<u32, Term>,
    /// Whether the current node is evaluated, and not skipped by `&&`, `||` or `?:`.
    is_reached: Term,
    /// Whether any of the divisions so far is reached with a zero divisor.
    fails: Term,
}

impl Translator<'_> {
    fn term(&mut self, node: Expression) -> Term {
        let term = match node.kind {
            Kind::Variable => self.variables[node.variable() as usize],
            Kind::Local => self.locals[&node.index],
            Kind::Literal => self.terms.constant(node.known() as u64, node.ty.width()),
            Kind::Let | Kind::LogicalAnd | Kind::LogicalOr | Kind::Conditional => {
                descend(|| self.control_flow(node))
            }
            _ => descend(|| {
                let operands = Vec::from_iter(node.all_operands().map(|each| self.term(each)));
                self.operation(node, operands[0], operands[operands.len() - 1])
            }),
        };
        // This widens a truth value to the node's type, and changes no other term.
        self.terms.add(Operator::Resize(Sign::Unsigned), &[term], node.ty.width())
    }

    fn control_flow(&mut self, node: Expression) -> Term {
        let first = self.term(node.operand(0));
        if node.kind == Kind::Let {
            self.locals.insert(node.operand(0).index, first);
            return self.term(node.operand(1));
        }
        let is_false = self.is_zero(first);
        let is_true = self.terms.not(is_false);
        let is_or = node.kind == Kind::LogicalOr;
        let second = self.term_if(if is_or { is_false } else { is_true }, node.operand(1));
        if node.kind == Kind::Conditional {
            let third = self.term_if(is_false, node.operand(2));
            return self.terms.select(is_true, second, third);
        }
        let second_is_false = self.is_zero(second);
        let second_is_true = self.terms.not(second_is_false);
        match is_or {
            true => self.terms.either(is_true, second_is_true),
            false => self.terms.binary(Operator::And, is_true, second_is_true),
        }
    }

    /// Translates an operand that is evaluated only if `guard` is true.
    fn term_if(&mut self, guard: Term, node: Expression) -> Term {
        let outer = self.is_reached;
        self.is_reached = self.terms.binary(Operator::And, outer, guard);
        let term = self.term(node);
        self.is_reached = outer;
        term
    }

    /// Translates an operation, given the terms of its first and last operands.
    fn operation(&mut self, node: Expression, left: Term, mut right: Term) -> Term {
        let ty = node.operand(0).ty;
        if node.kind.has_count() && node.kind != Kind::Power {
            right = self.convert(right, node.operand(1).ty, ty);
        }
        match node.kind {
            Kind::Parentheses => left,
            Kind::Convert => self.convert(left, ty, node.ty),
            Kind::Unary(operator) => self.unary(operator, left),
            Kind::Binary(operator) => self.binary(operator, left, right),
            Kind::Power => self.power(left, right, ty, node.operand(1).ty),
            Kind::MultiplyHigh => self.terms.binary(Operator::MultiplyHigh(sign(ty)), left, right),
            Kind::SignExtend => {
                let count = self.negate(right);
                let at_top = self.terms.shift(Operator::ShiftLeft, left, count);
                self.terms.shift(Operator::ShiftRight(Sign::Signed), at_top, count)
            }
            Kind::CheckNonzero => {
                let is_zero = self.is_zero(left);
                let fails_here = self.terms.binary(Operator::And, self.is_reached, is_zero);
                self.fails = self.terms.either(self.fails, fails_here);
                left
            }
            Kind::Absolute => self.absolute(left, ty),
            Kind::Choose(relation) => {
                let holds = self.compare(relation, left, right, ty);
                self.terms.select(holds, left, right)
            }
            Kind::Slice => {
                let [_, high, low] = node.operands();
                let shift = Operator::ShiftRight(Sign::Unsigned);
                let shifted = self.terms.with_constant(shift, left, low.known() as u64);
                self.terms.with_constant(Operator::And, shifted, slice_mask(ty, &high, &low) as u64)
            }
            Kind::Compare(relation) => self.compare(relation, left, right, ty),
            Kind::LogicalNot => self.is_zero(left),
            other => unreachable!("a valid formula has no {other:?} here"),
        }
    }

    fn unary(&mut self, operator: UnaryOperator, value: Term) -> Term {
        let width = self.terms[value].width;
        match operator {
            UnaryOperator::Negate => self.negate(value),
            UnaryOperator::Not => self.terms.not(value),
            UnaryOperator::CountOnes => self.terms.add(Operator::CountOnes, &[value], width),
            UnaryOperator::LeadingZeros => self.terms.add(Operator::LeadingZeros, &[value], width),
            UnaryOperator::TrailingZeros => {
                let reversed = self.reverse(value, 1);
                self.terms.add(Operator::LeadingZeros, &[reversed], width)
            }
            UnaryOperator::SwapBytes => self.reverse(value, 8),
            UnaryOperator::ReverseBits => self.reverse(value, 1),
            other => unreachable!("`bits` has no {other:?}"),
        }
    }

    fn binary(&mut self, operator: BinaryOperator, left: Term, right: Term) -> Term {
        use Sign::{Signed, Unsigned};
        let operator = match operator {
            BinaryOperator::Add => Operator::Add,
            BinaryOperator::Subtract => Operator::Subtract,
            BinaryOperator::Multiply => Operator::Multiply,
            BinaryOperator::Divide => Operator::Divide(Signed),
            BinaryOperator::DivideUnsigned => Operator::Divide(Unsigned),
            BinaryOperator::Remainder => Operator::Remainder(Signed),
            BinaryOperator::RemainderUnsigned => Operator::Remainder(Unsigned),
            BinaryOperator::And => Operator::And,
            BinaryOperator::Or => Operator::Or,
            BinaryOperator::Xor => Operator::Xor,
            BinaryOperator::ShiftLeft => Operator::ShiftLeft,
            BinaryOperator::ShiftRight => Operator::ShiftRight(Signed),
            BinaryOperator::ShiftRightUnsigned => Operator::ShiftRight(Unsigned),
            BinaryOperator::RotateLeft | BinaryOperator::RotateRight => {
                let mut counts = [right, self.negate(right)];
                counts.rotate_left(usize::from(operator == BinaryOperator::RotateRight));
                let high = self.terms.shift(Operator::ShiftLeft, left, counts[0]);
                let low = self.terms.shift(Operator::ShiftRight(Unsigned), left, counts[1]);
                return self.terms.binary(Operator::Or, high, low);
            }
            other => unreachable!("`bits` has no {other:?}"),
        };
        match operator {
            Operator::ShiftLeft | Operator::ShiftRight(_) => {
                self.terms.shift(operator, left, right)
            }
            _ => self.terms.binary(operator, left, right),
        }
    }

    fn compare(&mut self, relation: Relation, left: Term, right: Term, ty: IntegerType) -> Term {
        use Relation::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
        let test = match relation {
            Equal | NotEqual => self.terms.binary(Operator::Equal, left, right),
            Less | GreaterOrEqual => self.terms.binary(Operator::Less(sign(ty)), left, right),
            Greater | LessOrEqual => self.terms.binary(Operator::Less(sign(ty)), right, left),
        };
        if matches!(relation, Equal | Less | Greater) { test } else { self.terms.not(test) }
    }

    /// Reverses the order of the groups of `group_width` bits, by swapping ever larger neighbours.
    fn reverse(&mut self, mut value: Term, mut group_width: u32) -> Term {
        let terms = &mut *self.terms;
        while group_width < terms[value].width {
            let even_groups = u64::MAX / (all_ones(group_width) + 2);
            let count = group_width.into();
            let low = terms.with_constant(Operator::And, value, even_groups);
            let raised = terms.with_constant(Operator::ShiftLeft, low, count);
            let high = terms.with_constant(Operator::ShiftRight(Sign::Unsigned), value, count);
            let lowered = terms.with_constant(Operator::And, high, even_groups);
            value = terms.binary(Operator::Or, raised, lowered);
            group_width *= 2;
        }
        value
    }

    /// Builds `base ** exponent` by repeated squaring.
    fn power(&mut self, base: Term, exponent: Term, ty: IntegerType, of: IntegerType) -> Term {
        let [zero, one] = [0, 1].map(|number| self.terms.constant(number, ty.width()));
        let (mut power, mut square) = (one, base);
        for position in 0..of.width() {
            let bit = self.terms.with_constant(Operator::And, exponent, 1 << position);
            let is_clear = self.is_zero(bit);
            let product = self.terms.binary(Operator::Multiply, power, square);
            power = self.terms.select(is_clear, power, product);
            square = self.terms.binary(Operator::Multiply, square, square);
        }
        // A negative exponent gives a fraction, which is truncated to 0 unless the base is 1 or -1.
        let is_negative = self.is_negative(exponent, of);
        let magnitude = self.absolute(base, ty);
        let is_unit = self.terms.binary(Operator::Equal, magnitude, one);
        let fraction = self.terms.select(is_unit, power, zero);
        self.terms.select(is_negative, fraction, power)
    }

    fn absolute(&mut self, value: Term, ty: IntegerType) -> Term {
        let (is_negative, negated) = (self.is_negative(value, ty), self.negate(value));
        self.terms.select(is_negative, negated, value)
    }

    fn negate(&mut self, value: Term) -> Term {
        let zero = self.terms.constant(0, self.terms[value].width);
        self.terms.binary(Operator::Subtract, zero, value)
    }

    fn is_zero(&mut self, value: Term) -> Term {
        self.terms.with_constant(Operator::Equal, value, 0)
    }

    fn is_negative(&mut self, value: Term, ty: IntegerType) -> Term {
        match ty.is_signed() {
            true => self.terms.with_constant(Operator::Less(Sign::Signed), value, 0),
            false => self.terms.truth(false),
        }
    }

    fn convert(&mut self, value: Term, from: IntegerType, to: IntegerType) -> Term {
        self.terms.add(Operator::Resize(sign(from)), &[value], to.width())
    }
}

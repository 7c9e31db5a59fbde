//! Evaluates valid lines in exact arithmetic, to find the operand values of each operation.
//!
//! After unspecified behaviour the values may be wrong. That is harmless, because the expected
//! output comes from the front end.

use rustc_hash::{FxHashMap, FxHashSet};

use super::feature;
use crate::judge::reference::Notes;
use crate::lang::calc::Dialect;
use crate::lang::calc::ast::ExpressionKind::{Binary, Call, Name, Number, Parentheses};
use crate::lang::calc::ast::{Expression, Operator};
use crate::lang::syntax::descend;
use crate::source::Span;

pub(super) struct Evaluator<'a> {
    text: &'a [u8],
    width: u32,
    /// Whether the dialect is translated to LLVM IR, and not interpreted.
    is_translated: bool,
    statement_count: usize,
    has_printed: bool,
    notes: &'a mut Notes,
    variables: FxHashMap<&'a [u8], i128>,
    /// The variables that the current line has read.
    read: FxHashSet<&'a [u8]>,
    calls_seen: usize,
}

impl<'a> Evaluator<'a> {
    pub fn new(text: &'a [u8], dialect: Dialect, notes: &'a mut Notes) -> Self {
        let width = dialect.width();
        let (variables, read) = Default::default();
        let is_translated = dialect == Dialect::ADVCALC_PLUS_PLUS;
        let (statement_count, has_printed, calls_seen) = Default::default();
        Self {
            text,
            width,
            is_translated,
            statement_count,
            has_printed,
            notes,
            variables,
            read,
            calls_seen,
        }
    }

    pub fn statement(&mut self, target: Option<Span>, expression: &Expression) {
        self.read.clear();
        self.statement_count += 1;
        self.notes.add_if(self.statement_count > 1, feature::SEVERAL_LINES);
        self.notes.add_if(
            self.has_printed,
            if self.is_translated { feature::AFTER_PRINTF } else { feature::AFTER_PRINT },
        );
        self.has_printed |= target.is_none();
        let value = self.expression(expression);
        let is_variable = matches!(expression.kind, Name);
        let Some(name) = target.map(|target| target.of(self.text)) else {
            self.notes.add_if(matches!(expression.kind, Number), feature::LONE_NUMBER);
            return self.notes.add_if(is_variable, feature::LONE_VARIABLE);
        };
        let old_value = self.variables.insert(name, value);
        self.notes.add(feature::ASSIGNMENT);
        self.notes.add_if(is_variable, feature::COPY);
        self.notes.add_if(old_value.is_some(), feature::REASSIGNMENT);
        self.notes.add_if(self.read.contains(name), feature::OWN_VALUE);
        self.notes.add_if(is_variable && self.read.contains(name), feature::SELF_ASSIGNMENT);
    }

    fn check_range(&mut self, value: i128) -> i128 {
        let half = 1 << (self.width - 1);
        let fits = (-half..half).contains(&value);
        self.notes.unspecified_if(!fits, "overflow");
        self.notes.add_if(value == 0, feature::ZERO);
        self.notes.add_if(value < 0, feature::NEGATIVE);
        let bits = i128::BITS - if value < 0 { !value } else { value }.leading_zeros();
        self.notes.add_size(feature::VALUE_WIDTH, bits as usize + 1, 15);
        if fits { value } else { 0 }
    }

    fn expression(&mut self, &Expression { kind, span }: &Expression) -> i128 {
        let value = descend(|| match kind {
            Name => self.variable(span.of(self.text)),
            Parentheses(inner) => {
                self.notes.add(feature::PARENTHESES);
                self.notes.add_if(precedence(inner).is_none(), feature::NEEDLESS_PARENTHESES);
                self.expression(inner)
            }
            Binary(operator, left, right) => self.operation(operator, left, right),
            Call { name, arguments } => self.call(name.of(self.text), arguments),
            _ => span.word(self.text).parse().unwrap_or(i128::MAX),
        });
        self.check_range(value)
    }

    fn variable(&mut self, name: &'a [u8]) -> i128 {
        let value = self.variables.get(name).copied();
        self.notes.add(if value.is_some() { feature::VARIABLE } else { feature::UNASSIGNED });
        self.notes.add_if(value.is_some_and(i128::is_negative), feature::NEGATIVE_VARIABLE);
        self.notes.add_if(!self.read.insert(name), feature::READ_TWICE);
        value.unwrap_or(0)
    }

    fn operation(&mut self, operator: Operator, left: &Expression, right: &Expression) -> i128 {
        let [first, second] = [left, right].map(|operand| self.expression(operand));
        let (feature, value) = match operator {
            Operator::Or => (feature::OR, first | second),
            Operator::And => (feature::AND, first & second),
            Operator::Add => (feature::SUM, first + second),
            Operator::Subtract => (feature::DIFFERENCE, first - second),
            Operator::Multiply => (feature::PRODUCT, first * second),
            Operator::Divide => (feature::QUOTIENT, first.checked_div(second).unwrap_or(0)),
            _ => (feature::REMAINDER, first.checked_rem(second).unwrap_or(0)),
        };
        self.notes.add(feature);
        if first < 0 || second < 0 {
            match operator {
                Operator::Or | Operator::And => self.notes.add(feature::NEGATIVE_BITS),
                Operator::Multiply => self.notes.add(feature::NEGATIVE_FACTOR),
                Operator::Divide => self.notes.add(feature::NEGATIVE_QUOTIENT),
                // A remainder of 0 has no sign, so all the conventions agree on it.
                Operator::Remainder if value == 0 && second > 0 => {
                    self.notes.add(feature::NEGATIVE_REMAINDER)
                }
                Operator::Remainder => self.notes.unspecified("the sign of a remainder"),
                _ => {}
            }
        }
        let follows_difference = matches!(left.kind, Binary(Operator::Subtract, ..));
        let is_additive = matches!(operator, Operator::Add | Operator::Subtract);
        self.notes.add_if(follows_difference && is_additive, feature::DIFFERENCE_CHAIN);
        for operand in [left, right] {
            self.notes.add_precedence_pair(operator_precedence(operator), precedence(operand));
            self.notes.add_if(matches!(operand.kind, Call { .. }), feature::CALL_AS_OPERAND);
            self.notes.add_if(matches!(operand.kind, Parentheses(_)), feature::GROUP_AS_OPERAND);
            match (operator, precedence(operand)) {
                (Operator::Or, Some(2)) => self.notes.add(feature::AND_BEFORE_OR),
                (Operator::Or | Operator::And, Some(3..)) => {
                    self.notes.add(feature::ARITHMETIC_BEFORE_BITS)
                }
                _ => {}
            }
        }
        value
    }

    fn call(&mut self, name: &[u8], arguments: &[&Expression]) -> i128 {
        self.notes.add(feature::CALL);
        self.calls_seen += 1;
        let mut values = Vec::new();
        for (index, argument) in arguments.iter().enumerate() {
            let calls_before = self.calls_seen;
            values.push(self.expression(argument));
            let has_call = self.calls_seen > calls_before;
            self.notes.add_if(precedence(argument).is_some(), feature::OPERATOR_IN_ARGUMENT);
            self.notes
                .add_if(matches!(argument.kind, Parentheses(_)), feature::BRACKETS_IN_ARGUMENT);
            self.notes.add_if(has_call, feature::NESTED_CALL);
            self.notes.add_if(has_call && index > 0, feature::CALL_IN_SECOND_ARGUMENT);
        }
        match (name, &values[..]) {
            (b"xor", &[first, second]) => {
                self.notes.add(feature::XOR);
                self.notes.add_if(first < 0 || second < 0, feature::NEGATIVE_BITS);
                first ^ second
            }
            (_, &[_, count]) if !(0..self.width.into()).contains(&count) => {
                self.notes.unspecified("a shift or rotation count outside the width of an int");
                0
            }
            (b"ls" | b"rs", &[value, count]) => self.shift(name, value, count as u32),
            (_, &[value, count]) => self.rotate(name, value, count as u32),
            _ => {
                self.notes.add(feature::NOT);
                !values.first().copied().unwrap_or(0)
            }
        }
    }

    fn shift(&mut self, name: &[u8], value: i128, count: u32) -> i128 {
        self.notes.add_if(count == 0, feature::SHIFT_BY_ZERO);
        if name == b"ls" {
            self.notes.add(feature::SHIFT_LEFT);
            self.notes.add_if(value < 0, feature::NEGATIVE_BITS);
            return value << count;
        }
        self.notes.add(feature::SHIFT_RIGHT);
        self.notes.unspecified_if(value < 0, "`rs` of a negative value");
        value >> count
    }

    fn rotate(&mut self, name: &[u8], value: i128, count: u32) -> i128 {
        let is_left = name == b"lr";
        let mask = (1u128 << self.width) - 1;
        let bits = value as u128 & mask;
        let leftward = if is_left { count } else { self.width - count };
        let rotated = (bits << leftward | bits >> (self.width - leftward)) & mask;
        let shifted = if is_left { bits << count & mask } else { bits >> count };
        self.notes.add(feature::ROTATE);
        self.notes.add(if is_left { feature::ROTATE_LEFT } else { feature::ROTATE_RIGHT });
        self.notes.add_if(rotated != shifted, feature::ROTATE_WRAPS);
        self.notes.add_if(value < 0, feature::ROTATE_NEGATIVE);
        self.notes.add_if(count == 0, feature::ROTATE_BY_ZERO);
        // Sign-extend the result.
        let unused = u128::BITS - self.width;
        (rotated << unused) as i128 >> unused
    }
}

fn operator_precedence(operator: Operator) -> u8 {
    match operator {
        Operator::Or => 1,
        Operator::And => 2,
        Operator::Add | Operator::Subtract => 3,
        _ => 4,
    }
}

/// Returns the precedence of the expression's outermost operator, if it is a binary operation.
fn precedence(expression: &Expression) -> Option<u8> {
    if let Binary(operator, ..) = expression.kind {
        Some(operator_precedence(operator))
    } else {
        None
    }
}

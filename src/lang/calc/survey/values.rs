//! Evaluates sound lines in exact arithmetic, to see which values each operation meets.
//!
//! After an open point the values may be wrong, which is harmless: the output is the checker's.

use rustc_hash::{FxHashMap, FxHashSet};

use super::aspect;
use crate::lang::calc::Dialect;
use crate::lang::calc::ast::{Expression, ExpressionKind, Operator};
use crate::lang::survey::Notes;
use crate::lang::syntax::descend;
use crate::source::Span;

#[derive(Clone, Copy)]
struct Operand {
    value: i128,
    form: Form,
    has_call: bool,
}

/// What stands at the root of an expression.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Number,
    Variable,
    Parentheses,
    Call,
    Operation { precedence: u8 },
}

pub(super) struct Evaluator<'a> {
    text: &'a [u8],
    width: u32,
    notes: &'a mut Notes,
    variables: FxHashMap<&'a [u8], i128>,
    /// The variables that the current line has read.
    read: FxHashSet<&'a [u8]>,
}

impl<'a> Evaluator<'a> {
    pub fn new(text: &'a [u8], dialect: Dialect, notes: &'a mut Notes) -> Self {
        let width = dialect.width();
        Self { text, width, notes, variables: FxHashMap::default(), read: FxHashSet::default() }
    }

    pub fn statement(&mut self, target: Option<Span>, value: &Expression) {
        self.read.clear();
        let Operand { value, form, .. } = self.expression(value);
        let Some(name) = target.map(|target| target.of(self.text)) else {
            self.notes.see_if(form == Form::Number, aspect::LONE_NUMBER);
            return self.notes.see_if(form == Form::Variable, aspect::LONE_VARIABLE);
        };
        let old_value = self.variables.insert(name, value);
        self.notes.see(aspect::ASSIGNMENT);
        self.notes.see_if(form == Form::Variable, aspect::COPY);
        self.notes.see_if(old_value.is_some(), aspect::REASSIGNMENT);
        self.notes.see_if(self.read.contains(name), aspect::OWN_VALUE);
    }

    fn in_range(&mut self, value: i128) -> i128 {
        let half = 1 << (self.width - 1);
        let fits = (-half..half).contains(&value);
        self.notes.open_if(!fits, "overflow");
        self.notes.see_if(value == 0, aspect::ZERO);
        self.notes.see_if(value < 0, aspect::NEGATIVE);
        let bits = i128::BITS - if value < 0 { !value } else { value }.leading_zeros();
        self.notes.measure(aspect::VALUE_WIDTH, bits as usize + 1, 15);
        if fits { value } else { 0 }
    }

    fn expression(&mut self, &Expression { kind, span }: &Expression) -> Operand {
        let (value, form, has_call) = descend(|| match kind {
            ExpressionKind::Name => (self.variable(span.of(self.text)), Form::Variable, false),
            ExpressionKind::Parentheses(inner) => {
                let inner = self.expression(inner);
                self.notes.see(aspect::PARENTHESES);
                self.notes.see_if(inner.precedence().is_none(), aspect::NEEDLESS_PARENTHESES);
                (inner.value, Form::Parentheses, inner.has_call)
            }
            ExpressionKind::Binary(operator, left, right) => {
                let [left, right] = [left, right].map(|operand| self.expression(operand));
                let (value, form) = self.operation(operator, left, right);
                (value, form, left.has_call || right.has_call)
            }
            ExpressionKind::Call { name, arguments } => {
                let arguments = Vec::from_iter(arguments.iter().map(|each| self.expression(each)));
                (self.call(name.of(self.text), &arguments), Form::Call, true)
            }
            _ => (span.word(self.text).parse().unwrap_or(i128::MAX), Form::Number, false),
        });
        Operand { value: self.in_range(value), form, has_call }
    }

    fn variable(&mut self, name: &'a [u8]) -> i128 {
        let value = self.variables.get(name).copied();
        self.notes.see(if value.is_some() { aspect::VARIABLE } else { aspect::UNASSIGNED });
        self.notes.see_if(value.is_some_and(i128::is_negative), aspect::NEGATIVE_VARIABLE);
        self.notes.see_if(!self.read.insert(name), aspect::READ_TWICE);
        value.unwrap_or(0)
    }

    fn operation(&mut self, operator: Operator, left: Operand, right: Operand) -> (i128, Form) {
        let first = left.value;
        let second = right.value;
        let (aspect, precedence, value) = match operator {
            Operator::Or => (aspect::OR, 1, first | second),
            Operator::And => (aspect::AND, 2, first & second),
            Operator::Add => (aspect::SUM, 3, first + second),
            Operator::Subtract => (aspect::DIFFERENCE, 3, first - second),
            Operator::Multiply => (aspect::PRODUCT, 4, first * second),
            Operator::Divide => (aspect::QUOTIENT, 4, first.checked_div(second).unwrap_or(0)),
            _ => (aspect::REMAINDER, 4, first.checked_rem(second).unwrap_or(0)),
        };
        self.notes.see(aspect);
        if first < 0 || second < 0 {
            match operator {
                Operator::Or | Operator::And => self.notes.see(aspect::NEGATIVE_BITS),
                Operator::Multiply => self.notes.see(aspect::NEGATIVE_FACTOR),
                Operator::Divide => self.notes.see(aspect::NEGATIVE_QUOTIENT),
                Operator::Remainder => self.notes.open("the sign of a remainder"),
                _ => {}
            }
        }
        for operand in [left, right] {
            self.notes.precedences(precedence, operand.precedence());
            self.notes.see_if(operand.form == Form::Call, aspect::CALL_AS_OPERAND);
        }
        (value, Form::Operation { precedence })
    }

    fn call(&mut self, name: &[u8], arguments: &[Operand]) -> i128 {
        self.notes.see(aspect::CALL);
        for (index, argument) in arguments.iter().enumerate() {
            self.notes.see_if(argument.precedence().is_some(), aspect::OPERATOR_IN_ARGUMENT);
            self.notes.see_if(argument.form == Form::Parentheses, aspect::BRACKETS_IN_ARGUMENT);
            self.notes.see_if(argument.has_call, aspect::NESTED_CALL);
            self.notes.see_if(argument.has_call && index > 0, aspect::CALL_IN_SECOND_ARGUMENT);
        }
        let values: Vec<i128> = arguments.iter().map(|argument| argument.value).collect();
        match (name, &values[..]) {
            (b"xor", &[first, second]) => {
                self.notes.see(aspect::XOR);
                self.notes.see_if(first < 0 || second < 0, aspect::NEGATIVE_BITS);
                first ^ second
            }
            (_, &[_, count]) if !(0..self.width.into()).contains(&count) => {
                self.notes.open("a count outside the width of an int");
                0
            }
            (b"ls" | b"rs", &[value, count]) => self.shift(name, value, count as u32),
            (_, &[value, count]) => self.rotate(name, value, count as u32),
            _ => {
                self.notes.see(aspect::NOT);
                !values.first().copied().unwrap_or(0)
            }
        }
    }

    fn shift(&mut self, name: &[u8], value: i128, count: u32) -> i128 {
        self.notes.see_if(count == 0, aspect::SHIFT_BY_ZERO);
        if name == b"ls" {
            self.notes.see(aspect::SHIFT_LEFT);
            self.notes.see_if(value < 0, aspect::NEGATIVE_BITS);
            return value << count;
        }
        self.notes.see(aspect::SHIFT_RIGHT);
        self.notes.open_if(value < 0, "`rs` of a negative value");
        value >> count
    }

    fn rotate(&mut self, name: &[u8], value: i128, count: u32) -> i128 {
        let is_left = name == b"lr";
        let mask = (1u128 << self.width) - 1;
        let bits = value as u128 & mask;
        let leftward = if is_left { count } else { self.width - count };
        let rotated = (bits << leftward | bits >> (self.width - leftward)) & mask;
        let shifted = if is_left { bits << count & mask } else { bits >> count };
        self.notes.see(aspect::ROTATE);
        self.notes.see(if is_left { aspect::ROTATE_LEFT } else { aspect::ROTATE_RIGHT });
        self.notes.see_if(rotated != shifted, aspect::ROTATE_ROUND);
        self.notes.see_if(value < 0, aspect::ROTATE_NEGATIVE);
        self.notes.see_if(count == 0, aspect::ROTATE_BY_ZERO);
        // The top bit becomes the sign again.
        let unused = u128::BITS - self.width;
        (rotated << unused) as i128 >> unused
    }
}

impl Operand {
    fn precedence(self) -> Option<u8> {
        if let Form::Operation { precedence } = self.form { Some(precedence) } else { None }
    }
}

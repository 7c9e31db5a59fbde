//! This module defines `bits` expressions, and a reference evaluator that uses exact arithmetic and
//! lists of bits.

use std::collections::BTreeMap;

use advcalc::IntegerType;

pub type Values = BTreeMap<&'static str, i128>;

#[derive(Clone, Copy)]
pub struct Type {
    pub width: u32,
    pub is_signed: bool,
}

#[derive(Clone)]
pub enum Expression {
    /// A literal has its spelling and its value.
    Literal(String, i128),
    Name(&'static str),
    Prefix(&'static str, Box<Expression>),
    Infix(&'static str, Box<[Expression; 2]>),
    Call(&'static str, Vec<Expression>),
    Slice(Box<Expression>, u32, u32),
    Conditional(Box<[Expression; 3]>),
}

/// The binary operators are listed from the lowest precedence to the highest.
pub const LEVELS: [&[&str]; 9] = [
    &["||"],
    &["&&"],
    &["==", "!=", "<", "<=", ">", ">="],
    &["|"],
    &["^"],
    &["&"],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];
const CONDITIONAL: usize = 0;
const COMPARISON: usize = 3;
const PREFIX: usize = 10;
const ATOM: usize = 11;

impl Type {
    pub fn name(self) -> String {
        format!("{}{}", if self.is_signed { 'i' } else { 'u' }, self.width)
    }

    pub fn in_library(self) -> IntegerType {
        use IntegerType::{I8, I16, I32, I64, U8, U16, U32, U64};
        let by_width = if self.is_signed { [I8, I16, I32, I64] } else { [U8, U16, U32, U64] };
        by_width[(self.width / 8).ilog2() as usize]
    }

    pub fn wrap(self, exact: i128) -> i128 {
        let lowest = if self.is_signed { -(1 << (self.width - 1)) } else { 0 };
        exact.wrapping_sub(lowest).rem_euclid(1 << self.width) + lowest
    }

    /// Returns the bits of a value, with the least significant bit first.
    fn bits_of(self, value: i128) -> Vec<bool> {
        (0..self.width).map(|place| value >> place & 1 == 1).collect()
    }

    fn unary(self, name: &str, value: i128) -> i128 {
        let bits = || self.bits_of(value).into_iter();
        match name {
            "-" => -value,
            "~" | "not" => -1 - value,
            "!" => (value == 0).into(),
            "abs" => value.abs(),
            "popcount" => bits().filter(|&bit| bit).count() as i128,
            "clz" => bits().rev().take_while(|&bit| !bit).count() as i128,
            "ctz" => bits().take_while(|&bit| !bit).count() as i128,
            "reverse" => number_of(bits().rev()),
            "bswap" => number_of(self.bits_of(value).chunks(8).rev().flatten().copied()),
            _ => panic!("there is no {name}"),
        }
    }

    fn binary(self, name: &str, left: i128, right: i128) -> Option<i128> {
        let count = right.rem_euclid(self.width.into()) as usize;
        let starting_at = |place| {
            number_of(self.bits_of(left).into_iter().cycle().skip(place).take(self.width as usize))
        };
        Some(match name {
            "+" => left + right,
            "-" => left - right,
            "*" => left.wrapping_mul(right),
            "/" => left.checked_div(right)?,
            "%" => left.checked_rem(right)?,
            "&" => left & right,
            "|" => left | right,
            "^" | "xor" => left ^ right,
            "<<" | "ls" => left * (1 << count),
            ">>" | "rs" => left.div_euclid(1 << count),
            "lr" => starting_at(self.width as usize - count),
            "rr" => starting_at(count),
            "min" => left.min(right),
            "max" => left.max(right),
            "==" => (left == right).into(),
            "!=" => (left != right).into(),
            "<" => (left < right).into(),
            "<=" => (left <= right).into(),
            ">" => (left > right).into(),
            ">=" => (left >= right).into(),
            _ => panic!("there is no {name}"),
        })
    }
}

fn number_of(bits: impl Iterator<Item = bool>) -> i128 {
    bits.enumerate().map(|(place, bit)| i128::from(bit) << place).sum()
}

impl Expression {
    /// Returns the expression's value, or `None` if it divides by zero.
    pub fn value(&self, of: Type, values: &Values) -> Option<i128> {
        let value = |operand: &Expression| operand.value(of, values);
        Some(of.wrap(match self {
            Self::Literal(_, number) => *number,
            Self::Name(name) => values[name],
            Self::Prefix(symbol, operand) => of.unary(symbol, value(operand)?),
            Self::Infix("&&", both) => (value(&both[0])? != 0 && value(&both[1])? != 0).into(),
            Self::Infix("||", both) => (value(&both[0])? != 0 || value(&both[1])? != 0).into(),
            Self::Infix(symbol, both) => of.binary(symbol, value(&both[0])?, value(&both[1])?)?,
            Self::Call(name, arguments) => match &arguments[..] {
                [left, right] => of.binary(name, value(left)?, value(right)?)?,
                only => of.unary(name, value(&only[0])?),
            },
            Self::Slice(operand, high, low) => number_of(
                of.bits_of(value(operand)?)[*low as usize..=*high as usize].iter().copied(),
            ),
            Self::Conditional(parts) => value(&parts[if value(&parts[0])? != 0 { 1 } else { 2 }])?,
        }))
    }

    /// Returns the source text, with no more parentheses than it needs.
    pub fn text(&self) -> String {
        self.binding(CONDITIONAL)
    }

    fn binding(&self, needed: usize) -> String {
        let (level, text) = match self {
            Self::Literal(text, _) => (ATOM, text.clone()),
            Self::Name(name) => (ATOM, name.to_string()),
            Self::Prefix(symbol, operand) => {
                (PREFIX, format!("{symbol}{}", operand.binding(PREFIX)))
            }
            Self::Infix(symbol, both) => {
                let level = 1 + LEVELS.iter().position(|level| level.contains(symbol)).unwrap();
                let left = both[0].binding(level + usize::from(level == COMPARISON));
                (level, format!("{left} {symbol} {}", both[1].binding(level + 1)))
            }
            Self::Call(name, arguments) => (
                ATOM,
                format!("{name}({})", Vec::from_iter(arguments.iter().map(Self::text)).join(", ")),
            ),
            Self::Slice(operand, high, low) if high == low => {
                (ATOM, format!("{}[{low}]", operand.binding(ATOM)))
            }
            Self::Slice(operand, high, low) => {
                (ATOM, format!("{}[{high}:{low}]", operand.binding(ATOM)))
            }
            Self::Conditional(parts) => {
                let condition = parts[0].binding(CONDITIONAL + 1);
                (CONDITIONAL, format!("{condition} ? {} : {}", parts[1].text(), parts[2].text()))
            }
        };
        if level < needed { format!("({text})") } else { text }
    }
}

//! This module defines `bits` expressions, and a reference evaluator that uses exact arithmetic and
//! lists of bits.

use std::collections::BTreeMap;

use advcalc::IntegerType;

pub type Values = BTreeMap<&'static str, i128>;

/// The definition of the function `mix`, which must come before any expression.
pub const PRELUDE: &str = "mix(a, b) = (a ^ b) + a; ";

#[derive(Clone, Copy, PartialEq)]
pub struct Type {
    pub width: u32,
    pub is_signed: bool,
}

#[derive(Clone)]
pub enum Expression {
    /// A literal has its spelling and its value.
    Literal(String, i128),
    Name(&'static str, Type),
    Cast(Syntax, Type, Box<Expression>),
    Prefix(&'static str, Box<Expression>),
    Infix(&'static str, Box<[Expression; 2]>),
    Call(&'static str, Vec<Expression>),
    Slice(Box<Expression>, u32, u32),
    Bit(Box<[Expression; 2]>),
    /// An assignment to a field of a variable, which can only be a whole statement.
    Insert(Box<[Expression; 2]>, u32, u32),
    Conditional(Box<[Expression; 3]>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Syntax {
    C,
    Rust,
    Call,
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
const AS: usize = 10;
const PREFIX: usize = 11;
const POWER: usize = 12;
const ATOM: usize = 13;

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

    pub fn common(self, other: Self) -> Self {
        if self.width == other.width {
            Self { is_signed: self.is_signed && other.is_signed, ..self }
        } else if self.width > other.width {
            self
        } else {
            other
        }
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
            "log2" => bits().rposition(|bit| bit).map_or(-1, |place| place as i128),
            "bit" => 1 << value.rem_euclid(self.width.into()),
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
            "lr" | "rotl" => starting_at(self.width as usize - count),
            "rr" | "rotr" => starting_at(count),
            "mix" => (left ^ right) + left,
            "mulhi" if !self.is_signed => ((left as u128 * right as u128) >> self.width) as i128,
            "mulhi" => (left * right).div_euclid(1 << self.width),
            "align_down" => left - left.checked_rem_euclid(right)?,
            "align_up" => left + (-left).checked_rem_euclid(right)?,
            "sext" => {
                let low = Type {
                    width: (right - 1).rem_euclid(self.width.into()) as u32 + 1,
                    is_signed: true,
                };
                low.wrap(left)
            }
            "**" if right < 0 && left.abs() != 1 => 0,
            "**" => {
                let [high, low] = [32, 0].map(|shift| (right.unsigned_abs() >> shift) as u32);
                let high = left.wrapping_pow(high).wrapping_pow(1 << 16).wrapping_pow(1 << 16);
                high.wrapping_mul(left.wrapping_pow(low))
            }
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

/// The operations whose result has the type of their left operand.
const WITH_COUNT: [&str; 10] = ["<<", ">>", "ls", "rs", "lr", "rr", "rotl", "rotr", "sext", "**"];

impl Expression {
    /// Returns the number that is written, if this is a literal or a negated one.
    fn plain(&self) -> Option<i128> {
        match self {
            Self::Literal(_, number) => Some(*number),
            Self::Prefix("-", operand) if let Self::Literal(_, number) = **operand => Some(-number),
            _ => None,
        }
    }

    /// Returns the expression's type, in a program whose type is `of`.
    pub fn ty(&self, of: Type) -> Type {
        match self {
            Self::Name(_, ty) => *ty,
            Self::Cast(Syntax::C, ty, _) => ty.common(Type { width: 32, is_signed: true }),
            Self::Cast(_, ty, _) => *ty,
            Self::Literal(..) | Self::Prefix("!", _) => of,
            Self::Prefix(_, operand) | Self::Slice(operand, ..) => operand.ty(of),
            Self::Bit(both) | Self::Insert(both, ..) => both[0].ty(of),
            Self::Infix(symbol, _) if LEVELS[..3].iter().any(|level| level.contains(symbol)) => of,
            Self::Infix(symbol, both) => operation_type(symbol, &both[..], of).0,
            Self::Call("popcount" | "clz" | "ctz" | "log2" | "bit", _) => of,
            Self::Call(name, arguments) => operation_type(name, arguments, of).0,
            Self::Conditional(parts) => operation_type("?", &parts[1..], of).0,
        }
    }

    /// Returns the expression's value, or `None` if it divides by zero.
    pub fn value(&self, of: Type, values: &Values) -> Option<i128> {
        let value = |operand: &Expression| operand.value(of, values);
        let operand = |ty: Type, takes_type: bool, operand: &Expression| {
            Some(ty.wrap(if takes_type { operand.plain()? } else { value(operand)? }))
        };
        let binary = |name: &str, both: &[Expression]| {
            let (ty, takes_type) = operation_type(name, both, of);
            let left = operand(ty, takes_type[0], &both[0])?;
            let right = if WITH_COUNT.contains(&name) {
                value(&both[1])
            } else {
                operand(ty, takes_type[1], &both[1])
            };
            ty.binary(name, left, right?)
        };
        Some(
            self.ty(of).wrap(match self {
                Self::Literal(_, number) => *number,
                Self::Name(name, _) => values[name],
                Self::Cast(_, ty, operand) => ty.wrap(operand.plain().or_else(|| value(operand))?),
                Self::Prefix(symbol, operand) => operand.ty(of).unary(symbol, value(operand)?),
                Self::Infix("&&", both) => (value(&both[0])? != 0 && value(&both[1])? != 0).into(),
                Self::Infix("||", both) => (value(&both[0])? != 0 || value(&both[1])? != 0).into(),
                Self::Infix(symbol, both) => binary(symbol, &both[..])?,
                Self::Call(name, both) if both.len() == 2 => binary(name, both)?,
                Self::Call("bit", only) => of.unary("bit", value(&only[0])?),
                Self::Call(name, only) => only[0].ty(of).unary(name, value(&only[0])?),
                Self::Slice(operand, high, low) => number_of(
                    operand.ty(of).bits_of(value(operand)?)[*low as usize..=*high as usize]
                        .iter()
                        .copied(),
                ),
                Self::Bit(both) => {
                    both[0].ty(of).binary(">>", value(&both[0])?, value(&both[1])?)? & 1
                }
                Self::Insert(both, high, low) => {
                    let ty = both[0].ty(of);
                    let field = ty.bits_of(both[1].plain().or_else(|| value(&both[1]))?);
                    let mut bits = ty.bits_of(value(&both[0])?);
                    bits[*low as usize..=*high as usize]
                        .copy_from_slice(&field[..=(high - low) as usize]);
                    number_of(bits.into_iter())
                }
                Self::Conditional(parts) => {
                    let (ty, takes_type) = operation_type("?", &parts[1..], of);
                    let arm = usize::from(value(&parts[0])? == 0);
                    operand(ty, takes_type[arm], &parts[1 + arm])?
                }
            }),
        )
    }

    /// Returns the source text, with no more parentheses than it needs.
    pub fn text(&self) -> String {
        self.binding(CONDITIONAL)
    }

    fn binding(&self, needed: usize) -> String {
        let (level, text) = match self {
            Self::Literal(text, _) => (ATOM, text.clone()),
            Self::Name(name, _) => (ATOM, name.to_string()),
            Self::Cast(Syntax::Call, ty, operand) => {
                (ATOM, format!("{}({})", ty.name(), operand.text()))
            }
            Self::Cast(Syntax::Rust, ty, operand) => {
                (AS, format!("{} as {}", operand.binding(AS), ty.name()))
            }
            Self::Cast(Syntax::C, ty, operand) => {
                (PREFIX, format!("({}){}", ty.name(), operand.binding(ATOM)))
            }
            Self::Bit(both) => (ATOM, format!("{}[({})]", both[0].binding(ATOM), both[1].text())),
            Self::Insert(both, high, low) => {
                (ATOM, format!("{}[{high}:{low}] = {}", both[0].text(), both[1].text()))
            }
            Self::Infix("**", both) => {
                (POWER, format!("{} ** {}", both[0].binding(ATOM), both[1].binding(POWER)))
            }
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

/// Returns the type of an operation, and which operands are plain literals that take the other's.
fn operation_type(name: &str, operands: &[Expression], of: Type) -> (Type, [bool; 2]) {
    if operands.len() == 1 || WITH_COUNT.contains(&name) {
        return (operands[0].ty(of), [false; 2]);
    }
    let types = [0, 1].map(|position| operands[position].ty(of));
    let fits = |position: usize| move |number| types[1 - position].wrap(number) == number;
    let takes_type = [0, 1]
        .map(|position| name != "mix" && operands[position].plain().is_some_and(fits(position)));
    let [left, right] = [0, 1].map(|position| types[position ^ usize::from(takes_type[position])]);
    (left.common(right), takes_type)
}

//! This module generates random `bits` expressions and programs.

use std::collections::BTreeMap;

use super::expression::{Expression, LEVELS, PRELUDE, Syntax, Type, Values};

/// Two of these names are also the names of functions.
const VARIABLES: [&str; 5] = ["a", "r0", "_high_byte", "min", "clz"];
const UNARY_FUNCTIONS: [&str; 9] =
    ["log2", "bit", "not", "popcount", "clz", "ctz", "bswap", "reverse", "abs"];
const BINARY_FUNCTIONS: [&str; 14] = [
    "mix",
    "mulhi",
    "sext",
    "align_up",
    "align_down",
    "rotl",
    "rotr",
    "xor",
    "ls",
    "rs",
    "lr",
    "rr",
    "min",
    "max",
];

pub struct Generator {
    pub random: fastrand::Rng,
    pub of: Type,
    /// An expression may read these variables.
    names: BTreeMap<&'static str, Type>,
    /// Whether expressions have casts. A third of the programs use only their own type.
    mixes_types: bool,
}

impl Generator {
    /// Any eight consecutive seeds cover the eight integer types.
    pub fn new(seed: u64, inputs: &[&'static str]) -> Self {
        Self::in_width(seed, inputs, 8 << (seed / 2 % 4))
    }

    pub fn in_width(seed: u64, inputs: &[&'static str], width: u32) -> Self {
        let of = Type { width, is_signed: seed.is_multiple_of(2) };
        let names = inputs.iter().map(|&name| (name, of)).collect();
        Self { random: fastrand::Rng::with_seed(seed), of, names, mixes_types: seed % 3 != 1 }
    }

    /// Returns the bit pattern of a random value, which is often a boundary value.
    pub fn bits(&mut self) -> i128 {
        let width = i128::from(self.of.width);
        let half = 1 << (width - 1);
        let boundaries = [
            0,
            1,
            2,
            3,
            7,
            width - 1,
            width,
            width + 1,
            half - 1,
            half,
            half + 1,
            2 * half - 2,
            2 * half - 1,
        ];
        match self.random.u8(..5) {
            0 => self.random.i128(0..2 * half),
            1 => self.random.i128(0..2 * half) >> self.random.u32(..self.of.width),
            _ => self.random.choice(boundaries).unwrap(),
        }
    }

    pub fn spelling(&mut self, bits: i128) -> String {
        match self.random.u8(..7) {
            0 => format!("{bits:#x}"),
            1 => format!("0X{bits:X}"),
            2 => format!("{bits:#o}"),
            3 => format!("0b{:b}_{:04b}", bits >> 4, bits & 15),
            _ => bits.to_string(),
        }
    }

    pub fn expression(&mut self, depth: u32) -> Expression {
        if depth == 0 || self.random.u8(..6) == 0 {
            if self.random.u8(..3) > 0
                && let Some((name, &ty)) = self.random.choice(&self.names)
            {
                return Expression::Name(name, ty);
            }
            let bits = self.bits();
            return Expression::Literal(self.spelling(bits), bits);
        }
        let [first, second] = [(); 2].map(|()| self.expression(depth - 1));
        match self.random.u8(..if self.mixes_types { 24 } else { 18 }) {
            18.. => {
                let syntax = self.random.choice([Syntax::C, Syntax::Rust, Syntax::Call]).unwrap();
                let ty = Type { width: 8 << self.random.u32(..4), is_signed: self.random.bool() };
                Expression::Cast(syntax, ty, first.into())
            }
            17 => Expression::Infix("**", [first, second].into()),
            16 => Expression::Bit([first, second].into()),
            0 | 1 => Expression::Prefix(self.random.choice(["-", "~", "!"]).unwrap(), first.into()),
            2 | 3 => Expression::Call(self.random.choice(UNARY_FUNCTIONS).unwrap(), vec![first]),
            4 | 5 => {
                Expression::Call(self.random.choice(BINARY_FUNCTIONS).unwrap(), vec![first, second])
            }
            6 => {
                let high = self.random.u32(..first.ty(self.of).width);
                Expression::Slice(first.into(), high, self.random.u32(..=high))
            }
            7 => Expression::Conditional([self.expression(depth - 1), first, second].into()),
            _ => {
                let level = self.random.choice([&LEVELS[..], &LEVELS[6..]].concat()).unwrap();
                Expression::Infix(self.random.choice(level).unwrap(), [first, second].into())
            }
        }
    }

    /// Returns a program that does not divide by zero in any of the rows, and the values that it
    /// prints for each row.
    pub fn program(
        &mut self,
        statements: usize,
        mut rows: Vec<Values>,
    ) -> (String, Vec<Vec<i128>>) {
        let mut text = String::from(PRELUDE);
        let mut printed = vec![Vec::new(); rows.len()];
        for _ in 0..statements {
            let (target, written, expression) = self.statement();
            let values = rows.iter().map(|row| expression.value(self.of, row));
            let Some(values) = values.collect::<Option<Vec<_>>>() else { continue };
            for ((row, printed), value) in rows.iter_mut().zip(&mut printed).zip(values) {
                row.insert(target, value);
                printed.extend((target == "ans").then_some(value));
            }
            self.names.insert(target, expression.ty(self.of));
            text += &written;
            text += self
                .random
                .choice(["\n", "\n", "; ", " # a remark; 1\n", "; // another\n"])
                .unwrap();
        }
        (text, printed)
    }

    /// Returns the variable that a random statement sets, the statement's text, and its expression.
    /// A statement that prints sets `ans`.
    fn statement(&mut self) -> (&'static str, String, Expression) {
        let expression = self.expression(4);
        let text = expression.text();
        let name = self.random.choice(VARIABLES).unwrap();
        match self.random.u8(..6) {
            0 => (name, format!("{name} = {text}"), expression),
            1 if let Some(&ty) = self.names.get(name) => {
                let symbol = self.random.choice(LEVELS[3..].concat()).unwrap();
                let updated =
                    Expression::Infix(symbol, [Expression::Name(name, ty), expression].into());
                (name, format!("{name} {symbol}= {text}"), updated)
            }
            2 if let Some(&ty) = self.names.get(name) => {
                let high = self.random.u32(..ty.width);
                let low = self.random.u32(..=high);
                let insert =
                    Expression::Insert([Expression::Name(name, ty), expression].into(), high, low);
                (name, insert.text(), insert)
            }
            _ => ("ans", text, expression),
        }
    }
}

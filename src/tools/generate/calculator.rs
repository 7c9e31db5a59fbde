//! Calculator programs with their output, worked out in exact arithmetic.

use std::collections::BTreeMap;
use std::fmt::Write;

struct Generator {
    random: fastrand::Rng,
    width: u32,
    variables: BTreeMap<char, i128>,
}

struct Expression {
    text: String,
    value: i128,
    precedence: u8,
}

const ATOM: u8 = 5;

pub fn generate(seed: u64, width: u32, lines: usize) -> (String, String) {
    let mut generator =
        Generator { random: fastrand::Rng::with_seed(seed), width, variables: BTreeMap::new() };
    let mut program = String::new();
    let mut output = String::new();
    for _ in 0..lines {
        let Expression { text, value, .. } = generator.expression(4);
        if generator.random.u8(..3) == 0 {
            let name = generator.random.char('a'..='h');
            generator.variables.insert(name, value);
            writeln!(program, "{name} = {text}").unwrap();
        } else {
            writeln!(program, "{text}").unwrap();
            writeln!(output, "{value}").unwrap();
        }
    }
    (program, output)
}

impl Expression {
    fn binding(&self, precedence: u8) -> String {
        if self.precedence < precedence { format!("({})", self.text) } else { self.text.clone() }
    }
}

impl Generator {
    fn signed(&self, exact: i128) -> i128 {
        let half = 1 << (self.width - 1);
        (exact + half).rem_euclid(2 * half) - half
    }

    fn leaf(&mut self) -> Expression {
        let width = i128::from(self.width);
        let half = 1i128 << (self.width - 1);
        let boundaries = [
            0,
            1,
            2,
            7,
            width - 1,
            width,
            width + 1,
            2 * width,
            half - 1,
            half,
            half + 1,
            2 * half - 1,
        ];
        let literal = match self.random.u8(..6) {
            0 | 1 if let Some((name, &value)) = self.random.choice(&self.variables) => {
                return Expression { text: name.to_string(), value, precedence: ATOM };
            }
            2 => self.random.i128(0..2 * half),
            _ => self.random.choice(boundaries).unwrap(),
        };
        Expression { text: literal.to_string(), value: self.signed(literal), precedence: ATOM }
    }

    fn expression(&mut self, depth: u32) -> Expression {
        if depth == 0 || self.random.u8(..4) == 0 {
            return self.leaf();
        }
        let left = self.expression(depth - 1);
        let right = self.expression(depth - 1);
        let first = left.value;
        let second = right.value;
        let width = i128::from(self.width);
        let count = second.rem_euclid(width);
        let bits = first.rem_euclid(1 << width);
        let rotated_left =
            |count: i128| (bits % (1 << (width - count))) << count | bits >> (width - count);
        let may_divide = width == 32 && second != 0;
        let (symbol, precedence, exact) = match self.random.u8(..13) {
            0 => ("|", 1, first | second),
            1 => ("&", 2, first & second),
            2 => ("+", 3, first + second),
            3 => ("*", 4, first * second),
            4 if may_divide => ("/", 4, first / second),
            5 if may_divide => ("%", 4, first % second),
            6 => ("xor", ATOM, first ^ second),
            7 => ("ls", ATOM, first * (1 << count)),
            8 => ("rs", ATOM, first.div_euclid(1 << count)),
            9 => ("lr", ATOM, rotated_left(count)),
            10 => ("rr", ATOM, rotated_left((width - count) % width)),
            11 => ("not", ATOM, -1 - first),
            _ => ("-", 3, first - second),
        };
        let text = match (symbol, precedence) {
            ("not", _) => format!("not({})", left.text),
            (_, ATOM) => format!("{symbol}({}, {})", left.text, right.text),
            _ => format!("{} {symbol} {}", left.binding(precedence), right.binding(precedence + 1)),
        };
        Expression { text, value: self.signed(exact), precedence }
    }
}

//! Random IFJ20 expressions.

use super::Generator;
use super::ValueKind::{self, Bool, Float, Int, Text};
use crate::judge::generate::choices::MakesChoices;
use crate::judge::generate::context::COMPARISONS;
use crate::judge::generate::oracle::{ATOM, WithOracle, joined, paired, plain, same};
use crate::judge::generate::swarm::SwarmFeature;

/// The int literals. Here and in `FLOATS`, zero comes first and the large numbers last.
const INTS: [i64; 17] =
    [0, 0, 1, 1, 2, 2, 3, 4, 7, 10, 97, 255, 256, 65536, 1 << 31, 1 << 32, i64::MAX];
const FLOATS: [&str; 12] =
    ["0.0", "1.0", "0.5", "3.0", "4.0", "11.0", "2.5e2", "25E-2", "0.1", "1e16", "1e308", "5e-324"];
/// The string literals, of which those with escapes come last.
const TEXTS: [&str; 11] = [
    "a",
    "",
    "b",
    "ab",
    "a b",
    "the quick brown fox jumps",
    "#1",
    r"\n",
    r#"\"\t"#,
    r"\x00#\\ \n",
    r"\xff\x80",
];

const SUM: u8 = 4;
const PREFIX: u8 = 6;

fn precedence(operator: &str) -> u8 {
    match operator {
        "||" => 1,
        "&&" => 2,
        "+" | "-" => SUM,
        "*" | "/" => 5,
        _ => 3,
    }
}

pub(super) fn infix(left: WithOracle, operator: &str, right: WithOracle) -> WithOracle {
    let precedence = precedence(operator);
    // A chain of comparisons is unspecified, so the left one gets parentheses.
    let left = left.operand_of(precedence + u8::from(COMPARISONS.contains(&operator)));
    let own = format!("$0 {operator} $1");
    let oracle = if operator == "/" { "divide($0, $1)".into() } else { format!("({own})") };
    paired(&own, &oracle, &[&left, &right.operand_of(precedence + 1)]).with_precedence(precedence)
}

fn prefix(operator: &str, operand: WithOracle) -> WithOracle {
    paired("$0$1", "($0$1)", &[&plain(operator), &operand.operand_of(ATOM)]).with_precedence(PREFIX)
}

pub(super) fn natural(value: i64) -> WithOracle {
    paired("$0", "id($0)", &[&plain(value)])
}

impl Generator {
    pub(super) fn integer(&mut self, value: i64) -> WithOracle {
        if value < 0 { self.negated(Int, natural(-value)) } else { natural(value) }
    }

    fn negated(&mut self, kind: ValueKind, value: WithOracle) -> WithOracle {
        if self.context.has(SwarmFeature::Signs) {
            return prefix("-", value);
        }
        infix(plain(if kind == Int { "0" } else { "0.0" }), "-", value)
    }

    pub(super) fn expressions(&mut self, kinds: &[ValueKind], depth: usize) -> WithOracle {
        joined(kinds.iter().map(|&kind| self.expression(kind, depth)), ", ")
    }

    pub(super) fn literal(&mut self, kind: ValueKind) -> WithOracle {
        self.literal_after(0, kind)
    }

    /// Picks a literal. A `skipped` of 2 excludes the zeros at the start of the tables of numbers.
    fn literal_after(&mut self, skipped: usize, kind: ValueKind) -> WithOracle {
        let is_large = usize::from(self.context.has(SwarmFeature::LargeNumbers));
        match kind {
            Int => {
                let value = self
                    .context
                    .pick(&INTS[skipped..self.context.by_profile(11 + 3 * is_large, 17)]);
                let mut literal = natural(value);
                if self.context.sometimes(SwarmFeature::Bases, 2) {
                    let spellings =
                        [format!("{value:#x}"), format!("{value:#o}"), format!("{value:#b}")];
                    literal.own = spellings[self.context.below(3)].clone();
                }
                literal
            }
            Float => {
                let digits = self
                    .context
                    .pick(&FLOATS[skipped / 2..self.context.by_profile(8 + 2 * is_large, 12)]);
                paired("$0", "id[float64]($0)", &[&plain(digits)])
            }
            Text => {
                let count = if self.context.has(SwarmFeature::Escapes) { TEXTS.len() } else { 6 };
                plain(format!("\"{}\"", self.context.pick(&TEXTS[..count])))
            }
            Bool => plain(self.context.one_in(2)),
        }
    }

    /// Generates a variable or a literal.
    pub(super) fn term(&mut self, kind: ValueKind) -> WithOracle {
        self.part("term", |generator| {
            let variable = generator.context.usually(4).then(|| generator.context.variable(kind));
            variable.flatten().unwrap_or_else(|| generator.literal(kind))
        })
    }

    /// Generates a term, which is sometimes negated.
    pub(super) fn leaf(&mut self, kind: ValueKind) -> WithOracle {
        let term = self.term(kind);
        let is_negative =
            self.context.sometimes(SwarmFeature::Negatives, 6) && matches!(kind, Int | Float);
        if is_negative { self.negated(kind, term) } else { term }
    }

    pub(super) fn expression(&mut self, kind: ValueKind, depth: usize) -> WithOracle {
        self.part("expression", |generator| {
            let depth = depth.min(generator.context.max_expression_depth);
            let operation = (generator.context.usually(5) && depth > 0)
                .then(|| generator.operation(kind, depth - 1));
            let expression = operation.flatten().unwrap_or_else(|| generator.leaf(kind));
            generator.context.maybe_parenthesised(expression)
        })
    }

    fn operation(&mut self, kind: ValueKind, depth: usize) -> Option<WithOracle> {
        use SwarmFeature::{Division, Products, Signs, Sums};
        if self.context.sometimes(SwarmFeature::NestedCalls, 3)
            && let Some(call) = self.call_with_result(kind, depth)
        {
            return Some(call);
        }
        let operator = match (
            kind,
            self.context
                .feature(&[Sums, Sums, Sums, Products, Products, Division, Division, Signs]),
        ) {
            (Bool, _) => return Some(self.logic(depth)),
            (Text, _) => "+",
            (_, Some(Division)) => return Some(self.division(kind, depth)),
            (_, Some(Signs)) => {
                return Some(prefix(
                    self.context.pick(&["-", "-", "+"]),
                    self.expression(kind, depth),
                ));
            }
            (_, Some(Products)) => "*",
            _ => self.context.pick(&["+", "-"]),
        };
        let result = infix(self.expression(kind, depth), operator, self.expression(kind, depth));
        // In a long run, a string could keep doubling until memory is full, so it is truncated.
        Some(if kind == Text && self.context.is_differential() {
            same("§cut($0)", &[&result])
        } else {
            result
        })
    }

    fn call_with_result(&mut self, kind: ValueKind, depth: usize) -> Option<WithOracle> {
        match (self.context.below(4), kind) {
            (2, Int | Float) => Some(self.conversion(kind, depth).text),
            (3, Int | Text) if self.context.is_differential() => {
                let call = self.fallible_builtin(kind, depth).text;
                Some(same(if kind == Int { "§code($0)" } else { "§first($0)" }, &[&call]))
            }
            _ => {
                let index =
                    self.callee().filter(|&index| self.signatures[index].results == [kind])?;
                self.call_of(index)
                    .filter(|call| call.preparation.own.is_empty())
                    .map(|call| call.text)
            }
        }
    }

    pub(super) fn condition(&mut self, depth: usize) -> WithOracle {
        if self.context.has(SwarmFeature::Logic) {
            self.expression(Bool, depth)
        } else {
            self.comparison(depth - 1)
        }
    }

    fn comparison(&mut self, depth: usize) -> WithOracle {
        let compared = self.kind();
        let operator = self.context.pick(&COMPARISONS[..if compared == Bool { 2 } else { 6 }]);
        infix(self.expression(compared, depth), operator, self.expression(compared, depth))
    }

    fn logic(&mut self, depth: usize) -> WithOracle {
        match self.context.below(10) {
            4 => prefix("!", self.expression(Bool, depth)),
            5 => infix(self.expression(Bool, depth), "&&", self.expression(Bool, depth)),
            6 => infix(self.expression(Bool, depth), "||", self.expression(Bool, depth)),
            7 => {
                let power = natural(self.context.pick(&[2, 4, 256]));
                infix(remainder(self.leaf(Int), power), "==", natural(0))
            }
            8 | 9 => self.related_comparisons(),
            _ => self.comparison(depth),
        }
    }

    /// Generates two comparisons of the same operands, so that the first may determine the second.
    fn related_comparisons(&mut self) -> WithOracle {
        let kind = self.context.pick(&[Int, Float, Text]);
        let mut operands = [self.leaf(kind), self.leaf(kind)];
        let [first, second] = [(); 2].map(|()| {
            let [left, right] = operands.clone();
            operands.rotate_left(self.context.below(2));
            infix(left, self.context.pick(&COMPARISONS), right)
        });
        infix(first, self.context.pick(&["&&", "||"]), second)
    }

    /// Generates a division. The divisor is seldom zero, since that ends the program.
    fn division(&mut self, kind: ValueKind, depth: usize) -> WithOracle {
        let divisor = match (self.context.below(30), self.context.variable(kind)) {
            (29, Some(variable)) => variable,
            (18.., Some(variable)) if !self.context.is_differential() => variable,
            (18.., Some(variable)) if kind == Int => {
                infix(infix(variable, "*", natural(2)), "+", natural(1))
            }
            (14..18, _) if self.context.has(SwarmFeature::Negatives) => {
                let positive = self.literal_after(2, kind);
                self.negated(kind, positive)
            }
            _ => self.literal_after(2, kind),
        };
        if kind == Int && self.context.one_in(3) {
            return remainder(self.leaf(Int), divisor);
        }
        infix(self.expression(kind, depth), "/", divisor)
    }
}

/// Builds `a - a / b * b`, since IFJ20 has no remainder operator.
pub(super) fn remainder(dividend: WithOracle, divisor: WithOracle) -> WithOracle {
    let quotient = infix(dividend.clone(), "/", divisor.clone());
    infix(dividend, "-", infix(quotient, "*", divisor))
}

//! Generates random calculator programs, and computes their output. Each operation is computed
//! exactly, and then wrapped to the width of an int.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::choices::{Choices, MakesChoices};
use super::swarm::{Profile, Swarm, SwarmFeature};

const NAMES: [&str; 16] = [
    "a", "b", "c", "d", "x", "y", "A", "ab", "ba", "abc", "Total", "lsb", "note", "xora", "main",
    "tmp",
];
/// The number of ordinary names at the start of `NAMES`. The others are easy to confuse.
const PLAIN_NAME_COUNT: usize = 6;
const ATOM: u8 = 5;

pub(super) struct Generator {
    pub choices: Choices,
    features: Swarm,
    /// The width of an int: 32 for AdvCalc++, and 64 for AdvCalc.
    width: u32,
    /// The value of each variable, keyed by its index in `NAMES`.
    variables: BTreeMap<u64, i128>,
    /// The whitespace around an operator, and after a comma.
    gap: &'static str,
    pub output: String,
}

struct Expression {
    text: String,
    value: i128,
    precedence: u8,
}

impl Expression {
    fn atom(text: String, value: i128) -> Self {
        Self { text, value, precedence: ATOM }
    }

    fn operand_of(&self, precedence: u8) -> String {
        if self.precedence < precedence { format!("({})", self.text) } else { self.text.clone() }
    }
}

impl MakesChoices for Generator {
    fn choices(&mut self) -> &mut Choices {
        &mut self.choices
    }
}

impl Generator {
    pub fn new(profile: Profile, width: u32, mut choices: Choices) -> Self {
        let features = Swarm::new(profile, &mut choices);
        let gap = choices.pick(&[" ", " ", ""]);
        Self { choices, features, width, variables: BTreeMap::new(), gap, output: String::new() }
    }

    pub fn program(&mut self, line_count: RangeInclusive<u32>) -> String {
        let depth = if self.is_differential() { 4 } else { 1 + self.choices.below(4) as u32 };
        let mut text = self.list("line", line_count, |generator| generator.line(depth)).concat();
        // The course's published test files have no final line feed.
        if self.sometimes(SwarmFeature::Layout, 3) {
            text.pop();
        }
        text
    }

    fn is_differential(&self) -> bool {
        self.features.profile == Profile::Differential
    }

    fn has(&mut self, feature: SwarmFeature) -> bool {
        self.features.has(feature, &mut self.choices)
    }

    fn sometimes(&mut self, feature: SwarmFeature, one_in: u64) -> bool {
        self.has(feature) & self.choices.one_in(one_in)
    }

    fn line(&mut self, depth: u32) -> String {
        let Expression { mut text, value, .. } = self.expression(depth);
        let may_assign = self.has(SwarmFeature::Assignments) || self.is_differential();
        if self.choices.one_in(3) && may_assign {
            let count = if self.has(SwarmFeature::ConfusableNames) {
                NAMES.len()
            } else {
                PLAIN_NAME_COUNT
            };
            let index = self.choices.below(count);
            self.variables.insert(index as u64, value);
            text = [NAMES[index], "=", &text].join(self.gap);
        } else {
            self.output += &format!("{value}\n");
        }
        if !self.sometimes(SwarmFeature::Layout, 3) {
            return text + "\n";
        }
        let surroundings =
            [("\n", ""), (" ", ""), ("", " "), ("  \n", ""), ("", " % (1 +"), ("% a\n", "")];
        // Only AdvCalc has comments. The differential tests also run its programs in the language
        // `bits`, which has no comments.
        let has_comments = self.width == 64 && !self.is_differential();
        let (before, after) = self.choices.pick(&surroundings[..if has_comments { 6 } else { 4 }]);
        format!("{before}{text}{after}\n")
    }

    fn wrapped(&self, exact: i128) -> i128 {
        let half = 1 << (self.width - 1);
        (exact + half).rem_euclid(2 * half) - half
    }

    fn number(&self, literal: i128) -> Expression {
        Expression::atom(literal.to_string(), self.wrapped(literal))
    }

    fn leaf(&mut self) -> Expression {
        let keys: Vec<u64> = self.variables.keys().copied().collect();
        if self.choices.one_in(if self.is_differential() { 3 } else { 2 })
            && let Some(index) = self.choices.among(&keys)
        {
            let key = keys[index];
            return Expression::atom(NAMES[key as usize].into(), self.variables[&key]);
        }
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
        let largest = (if self.is_differential() { 2 * half } else { half } - 1) as u64;
        let literal = match (self.has(SwarmFeature::LargeNumbers), self.choices.below(4)) {
            (true, 3) if self.is_differential() => self.choices.up_to(largest).into(),
            (true, 3) => {
                (self.choices.up_to(largest) >> self.choices.below(self.width as usize)).into()
            }
            _ if self.is_differential() => self.choices.pick(&boundaries),
            (_, 0 | 1) => self.choices.pick(&[1, 2, 3, 4, 5, 7, 8, 0]),
            _ => self.choices.up_to(99).into(),
        };
        let number = self.number(literal);
        if self.sometimes(SwarmFeature::Negatives, 4) {
            self.operation("-", &self.number(0), &number)
        } else {
            number
        }
    }

    fn expression(&mut self, depth: u32) -> Expression {
        self.part("expression", |generator| {
            let expression = generator.bare_expression(depth);
            if !generator.sometimes(SwarmFeature::Brackets, 6) {
                return expression;
            }
            let inside = if generator.sometimes(SwarmFeature::Layout, 2) { " " } else { "" };
            Expression::atom(format!("({inside}{}{inside})", expression.text), expression.value)
        })
    }

    fn bare_expression(&mut self, depth: u32) -> Expression {
        use SwarmFeature::{Bits, Division, Products, Rotates, Shifts, Sums};
        let family = self
            .features
            .pick(&[Sums, Products, Division, Bits, Bits, Shifts, Rotates], &mut self.choices);
        if !self.choices.usually(4) || depth == 0 {
            return self.part("leaf", Self::leaf);
        }
        let symbol = self.choices.pick::<&str>(match family {
            Some(Products) => &["*"],
            Some(Division) if self.width == 32 => &["/", "%"],
            Some(Bits) => &["&", "|", "xor", "not"],
            Some(Shifts) => &["ls", "rs"],
            Some(Rotates) => &["lr", "rr"],
            _ => &["+", "-"],
        });
        let left = self.expression(depth - 1);
        let mut right = self.expression(depth - 1);
        if matches!(family, Some(Shifts | Rotates)) {
            let count = self.choices.below(self.width as usize) >> self.choices.below(4);
            if !self.is_differential() && !(0..self.width.into()).contains(&right.value) {
                right = self.number(count as i128);
            }
        }
        let is_undefined = matches!(symbol, "/" | "%") && right.value == 0;
        if is_undefined || (!self.is_differential() && self.is_unspecified(symbol, &left, &right)) {
            return left;
        }
        self.operation(symbol, &left, &right)
    }

    fn is_unspecified(&self, symbol: &str, left: &Expression, right: &Expression) -> bool {
        match symbol {
            "%" => left.value < 0 || right.value < 0,
            "rs" => left.value < 0,
            "lr" | "rr" => false,
            _ => {
                let exact = self.exact(symbol, left.value, right.value);
                exact != self.wrapped(exact)
            }
        }
    }

    fn exact(&self, symbol: &str, first: i128, second: i128) -> i128 {
        let width = i128::from(self.width);
        let count = second.rem_euclid(width);
        let bits = first.rem_euclid(1 << width);
        let rotated_left =
            |count: i128| (bits % (1 << (width - count))) << count | bits >> (width - count);
        match symbol {
            "|" => first | second,
            "&" => first & second,
            "+" => first + second,
            "-" => first - second,
            "*" => first * second,
            "/" => first / second,
            "%" => first % second,
            "xor" => first ^ second,
            "ls" => first * (1 << count),
            "rs" => first.div_euclid(1 << count),
            "lr" => rotated_left(count),
            "rr" => rotated_left((width - count) % width),
            _ => -1 - first,
        }
    }

    fn operation(&self, symbol: &str, left: &Expression, right: &Expression) -> Expression {
        let precedence = match symbol {
            "|" => 1,
            "&" => 2,
            "+" | "-" => 3,
            "*" | "/" | "%" => 4,
            _ => ATOM,
        };
        let text = match (symbol, precedence) {
            ("not", _) => format!("not({})", left.text),
            (_, ATOM) => format!("{symbol}({},{}{})", left.text, self.gap, right.text),
            _ => [&left.operand_of(precedence), symbol, &right.operand_of(precedence + 1)]
                .join(self.gap),
        };
        Expression {
            text,
            value: self.wrapped(self.exact(symbol, left.value, right.value)),
            precedence,
        }
    }
}

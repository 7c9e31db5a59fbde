//! Random pairs of expressions that are equal, or nearly so.

use fastrand::Rng;

use crate::IntegerType;

const IDENTITIES: &str = include_str!("identities.txt");
const OPERATORS: [&str; 18] = [
    "+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>", "<", "<=", ">", ">=", "==", "!=", "&&",
    "||",
];
const UNARY: [&str; 10] =
    ["-", "~", "!", "abs", "popcount", "clz", "ctz", "bswap", "reverse", "log2"];
const BINARY: [&str; 8] = ["min", "max", "mulhi", "rotl", "rotr", "sext", "align_up", "align_down"];

#[derive(Debug)]
pub(in crate::tools::equiv) struct Pair {
    pub ty: IntegerType,
    /// The two sides, and perhaps a condition.
    pub texts: Vec<String>,
}

/// An even seed gives a true identity. An odd one gives a *near miss*, in which one constant or
/// operator has been changed.
pub(super) fn pair(seed: u64, width: u32) -> Pair {
    let mut random = Rng::with_seed(seed);
    let lines = Vec::from_iter(IDENTITIES.lines().filter(|line| !line.starts_with('#')));
    let line = random.choice(lines).unwrap();
    let (is_signed, line) = match line.split_at(2) {
        (prefix @ ("i:" | "u:"), rest) => (prefix == "i:", rest),
        _ => (random.bool(), line),
    };
    let is_wanted = |ty: &IntegerType| ty.width() == width && ty.is_signed() == is_signed;
    let ty = IntegerType::ALL.into_iter().find(is_wanted).unwrap();
    let mut generator = Generator { random, ty };
    let mut texts = Vec::from_iter(generator.instance(line).split(" ; ").map(String::from));
    if generator.random.u8(..4) == 0 {
        let (operator, operand) = (generator.operator(), generator.expression(1));
        texts[..2].iter_mut().for_each(|side| *side = format!("({side}) {operator} {operand}"));
    }
    if generator.random.u8(..3) == 0 {
        let condition = generator.condition();
        let old = texts.get(2).map_or("1", String::as_str);
        texts.splice(2.., [format!("({old}) && {condition}")]);
    }
    if seed % 2 == 1 {
        generator.mutate(&mut texts);
    }
    Pair { ty, texts }
}

struct Generator {
    random: Rng,
    ty: IntegerType,
}

impl Generator {
    /// Replaces the capital letters of an identity.
    fn instance(&mut self, identity: &str) -> String {
        let width = self.ty.width();
        let divisor = 3 + (u128::from(self.random.u64(..)) >> self.random.u32(66 - width..64));
        let odd = divisor as u64 | 1;
        let newton = |v: u64, _| v.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(v)));
        let length = (divisor - 1).ilog2() + 1;
        let numbers = [
            ('W', width.into()),
            ('H', (width / 2).into()),
            ('K', self.random.u64(1..width.into())),
            ('D', divisor as u64),
            ('E', odd),
            ('I', self.ty.bits((0..5).fold(odd, newton) as i64)),
            ('M', ((((1 << length) - divisor) << width) / divisor + 1) as u64),
            ('S', (length - 1).into()),
        ];
        let mut text = identity.to_owned();
        for (letter, number) in numbers {
            text = text.replace(letter, &number.to_string());
        }
        // A third input makes brute force 256 times slower, so it is rare.
        let third = if self.random.u8(..16) == 0 { "z".into() } else { self.expression(1) };
        let has_narrow_ranges = self.random.u8(..4) == 0;
        for (letter, plain) in [('A', "x".into()), ('B', "y".into()), ('C', third)] {
            let depth = self.random.u32(1..3);
            let mut operand = if self.random.u8(..3) == 0 { self.expression(depth) } else { plain };
            // A mistake in a rule about ranges often shows only if the ranges do not start at zero.
            if has_narrow_ranges {
                let mask = (1 << self.random.u32(1..5)) - 1;
                operand = format!("(({operand} & {mask}) + {})", self.literal());
            }
            text = text.replace(letter, &operand);
        }
        text
    }

    fn operator(&mut self) -> &'static str {
        self.random.choice(OPERATORS).unwrap()
    }

    fn literal(&mut self) -> u64 {
        let power = 1i64 << self.random.u32(..self.ty.width());
        let any = self.random.i64(..);
        let choices = [any, any & power.wrapping_sub(1), any & 7, power, power.wrapping_sub(1), -1];
        self.ty.bits(self.random.choice(choices).unwrap())
    }

    /// Returns an expression of the program's type, which can be an operand of any operator.
    fn expression(&mut self, depth: u32) -> String {
        if depth == 0 {
            return match self.random.u8(..5) {
                0 | 1 => "x".into(),
                2 => "y".into(),
                _ => self.literal().to_string(),
            };
        }
        let [a, b, c] = [depth - 1, depth - 1, 0].map(|depth| self.expression(depth));
        let (own, operator) = (self.ty, self.operator());
        let other = self.random.choice(IntegerType::ALL).unwrap();
        match self.random.u8(..12) {
            0 | 1 => format!("({}({a}))", self.random.choice(UNARY).unwrap()),
            2 => format!("{}({a}, {b})", self.random.choice(BINARY).unwrap()),
            3 => format!("({a} ? {b} : {c})"),
            4 => format!("{own}({other}({a}) {operator} {b})"),
            5 => format!("{own}({other}({a}) * {other}({b}) >> {})", own.width() / 2),
            _ => format!("({a} {operator} {b})"),
        }
    }

    fn condition(&mut self) -> String {
        let name = self.random.choice(["x", "y"]).unwrap();
        let [a, b] = [(); 2].map(|()| self.literal());
        match self.random.u8(..7) {
            0 => format!("{name} <= {a}"),
            1 => format!("{name} >= {} && {name} <= {}", a.min(b), a.max(b)),
            2 => format!("{name} % {} == {}", a | 2, b % 3),
            3 => format!("({name} & {a}) == {}", a & b),
            4 => format!("x + {a} == y"),
            5 => format!("{} < {}", self.expression(1), self.expression(1)),
            _ => self.expression(2),
        }
    }

    fn mutate(&mut self, texts: &mut [String]) {
        let mut places = Vec::new();
        for (index, text) in texts.iter().enumerate() {
            let mut start = 0;
            for word in text.split([' ', '(', ')', ',', '[', ']', ':']) {
                if OPERATORS.contains(&word) || word.parse::<u64>().is_ok() {
                    places.push((index, start..start + word.len()));
                }
                start += word.len() + 1;
            }
        }
        let Some((index, place)) = self.random.choice(places) else { return };
        let replacement = match texts[index][place.clone()].parse::<u64>() {
            Ok(number) => {
                let flipped = number ^ 1 << self.random.u32(..self.ty.width());
                let near = [number.wrapping_add(1), number.wrapping_sub(1), flipped];
                self.ty.bits(self.random.choice(near).unwrap() as i64).to_string()
            }
            // Neighbours in the list are alike, so they give the nearest misses.
            Err(_) if self.random.bool() => {
                let old = OPERATORS.iter().position(|&each| *each == texts[index][place.clone()]);
                OPERATORS[old.unwrap() ^ 1].into()
            }
            Err(_) => self.operator().into(),
        };
        texts[index].replace_range(place, &replacement);
    }
}
